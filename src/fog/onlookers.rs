//! The viewers who see for one team, and what they see together.
//!
//! Views are cast without regard to light. Darkness is taken out only as they are added up, once for the whole team. So a
//! torch that moves costs no viewer a new view.

use alloc::vec::Vec;

use glam::{IVec2, IVec3};

use super::exploration::Seeing;
use crate::bitmap::{BitChunk, Reach, Region};
use crate::bits::{Run, bits_between};
use crate::fov::Fov;
use crate::light::{LampLight, Lights, NightVision};
use crate::map::{Bounds, Tiling, delta};
use crate::sight::{Faces, Sight};
use crate::space::{KeptView, SharedSpace, Space};
use crate::watch::{Watcher, WatcherId, Watchers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FogViewer {
    pub cell: IVec3,
    pub sight: Sight,
    /// A `FogOfWar` has no light and ignores this. It only keeps the radius from an older save, for `Perception::from_parts`.
    pub dark_radius: Option<u32>,
    /// In a `Perception`, the slot of its actor.
    pub actor: u32,
    pub is_detector: bool,
    /// Whether the view's reach is widened to the viewer's whole range. A view by levels ends at a cliff, but a flyer shows behind one.
    pub looks_up: bool,
}

impl FogViewer {
    /// What the limit on a view is about, for its error.
    pub const LIMITED: &str = "the number of chunks of 64 by 64 tiles that the view reaches";

    pub fn new(cell: IVec3, sight: Sight) -> Self {
        Self { cell, sight, dark_radius: None, actor: 0, is_detector: false, looks_up: false }
    }

    fn body(&self) -> Bounds {
        self.sight.body_at(self.cell.truncate())
    }

    /// Areas of the map that hold all tiles within `radius` of the viewer's body. They are measured from the viewer's own tile,
    /// since a body that crosses a seam at the end of `i32` has no `Bounds`.
    fn surroundings(&self, tiling: Tiling, radius: u32) -> impl Iterator<Item = Bounds> {
        let beyond_tile = u32::from(self.sight.body[0].max(self.sight.body[1])) - 1;
        tiling.wrap_with_margin(Bounds::around(self.cell.truncate(), 0), radius + beyond_tile)
    }
}

impl Watcher for FogViewer {
    const MOST_CHUNKS: u64 = 1 << 17;

    #[inline]
    fn sight(&self) -> &Sight {
        &self.sight
    }

    #[inline]
    fn eye(&self, _: Tiling) -> Option<IVec3> {
        Some(self.cell)
    }

    #[inline]
    fn finish_view(&self, map: &Space<'_>, _: &mut KeptView, reach: &mut Reach) {
        if self.looks_up {
            let shape = map.shape();
            for area in self.surroundings(shape.tiling, self.sight.radius()) {
                shape.parts_of(Region { area, z: self.cell.z }).for_each(|part| reach.add(part));
            }
        }
    }
}

/// The viewers of a team and of those that share their sight with it.
#[derive(Clone, Copy)]
pub(crate) struct Onlookers<'a> {
    /// The viewers of every team, and the indices of those that count.
    pub all: &'a [Watchers<FogViewer>],
    pub teams: &'a [usize],
    /// `None` if nobody needs light.
    pub lights: Option<&'a Lights>,
}

impl<'a> Onlookers<'a> {
    fn groups(self) -> impl Iterator<Item = &'a Watchers<FogViewer>> {
        self.teams.iter().map(move |&team| &self.all[team])
    }

    /// The viewers whose reach touches `region`, which lies in one chunk.
    pub fn near(self, region: Region) -> impl Iterator<Item = (WatcherId, &'a FogViewer, &'a Fov)> {
        self.groups().flat_map(move |group| group.near(region))
    }

    /// The viewers that have a line of sight to a cell, whether or not it is lit.
    fn in_line_with(self, cell: IVec3) -> impl Iterator<Item = (WatcherId, &'a FogViewer)> {
        self.groups().flat_map(move |group| group.seeing(cell))
    }

    /// The viewers that see a cell.
    pub fn seeing(self, map: &Space<'_>, cell: IVec3) -> impl Iterator<Item = &'a FogViewer> {
        let viewers = self.in_line_with(cell).map(|(_, viewer)| viewer);
        viewers.filter(move |viewer| self.is_light_enough(map, viewer, &viewer.sight, cell))
    }

    pub fn is_light_enough(
        self,
        map: &Space<'_>,
        viewer: &FogViewer,
        sight: &Sight,
        cell: IVec3,
    ) -> bool {
        self.lights
            .is_none_or(|lights| lights.shows(map, sight, viewer.dark_radius, viewer.cell, cell))
    }

    /// `map` is needed only where there is light.
    pub fn read_counts(self, map: Option<&Space<'_>>, region: Region, counts: &mut [u32]) {
        counts.fill(0);
        for part in region.parts() {
            for (_, viewer, view) in self.near(part) {
                let is_seen = |tile: &IVec2| {
                    map.is_none_or(|map| {
                        self.is_light_enough(map, viewer, &viewer.sight, tile.extend(region.z))
                    })
                };
                view.visit_runs(part.area, |run| {
                    run.filter(is_seen)
                        .for_each(|tile| counts[region.area.index_inside(tile)] += 1);
                });
            }
        }
    }

    /// Whether any of them sees a target whose top is `height` above the ground.
    pub fn can_see_target(self, map: &Space<'_>, cell: IVec3, height: u16) -> bool {
        let standing_height = map.shape().standing_height;
        // A view's reach goes on behind hills and low haze, so it holds the cell whatever the height.
        self.near(Region::of(cell)).any(|(_, viewer, _)| {
            let sight = viewer.sight.with_heights_for(standing_height).with_target_height(height);
            map.can_see(&sight, viewer.cell, cell)
                && self.is_light_enough(map, viewer, &sight, cell)
        })
    }

    /// The faces of a wall that any of them sees.
    pub fn faces_seen(self, map: &Space<'_>, wall: IVec3) -> Faces {
        let faces = self
            .in_line_with(wall)
            .map(|(_, viewer)| map.faces_reached(&viewer.sight, viewer.cell, wall));
        faces.fold(Faces::NONE, Faces::union)
    }

    /// What `lights` give to a cell, as they see it.
    pub fn lamp_light(self, map: &Space<'_>, lights: &Lights, cell: IVec3) -> LampLight {
        lights.lamp_light_on(map, cell, || self.faces_seen(map, cell))
    }

    /// These viewers in the form that `Exploration::update` takes. If they have lights, `map` must be given.
    pub fn on_map(self, map: Option<&'a SharedSpace<'a>>) -> impl Seeing {
        OnMap { onlookers: self, map }
    }

    /// Adds what they see of `region` when some of it is dark.
    fn add_seen_by_light(
        self,
        map: &Space<'_>,
        lights: &Lights,
        region: Region,
        seen: &mut BitChunk,
    ) {
        let key = region.key();
        let night_vision =
            |viewer: &FogViewer| lights.sky.night_vision(&viewer.sight, viewer.dark_radius);
        let views = |needs_light: bool| {
            let viewers = self
                .near(region)
                .filter(move |(_, viewer, _)| night_vision(viewer).is_some() == needs_light);
            viewers.map(|(_, _, view)| view)
        };
        Fov::add_to_chunk(views(false), region.area, seen);

        // Of the tiles in line with a viewer who needs light, these are left to decide.
        let mut in_doubt = BitChunk::default();
        Fov::add_to_chunk(views(true), region.area, &mut in_doubt);
        in_doubt = in_doubt.intersection(&BitChunk::of_area(key, region.area)).without(seen);
        let tiles = lights.lit_tiles(map, key, &in_doubt);
        seen.add(&tiles.lit);

        let dark = Region { area: in_doubt.without(seen).hull(key), ..region };
        if dark.area.is_empty() {
            return;
        }
        for (_, viewer, view) in self.near(dark) {
            night_vision(viewer)
                .inspect(|near| add_within_dark_radius(map, viewer, near, view, dark, seen));
        }

        let mut lamps = Vec::new();
        for wall in tiles.sided.without(seen).cells(key) {
            let mut lit_wall = lights.lit_wall(map, wall, &mut lamps);
            if self
                .in_line_with(wall)
                .any(|(_, viewer)| lit_wall.is_lit_for(&viewer.sight, viewer.cell))
            {
                seen.insert(wall.truncate());
            }
        }
    }
}

struct OnMap<'a> {
    onlookers: Onlookers<'a>,
    map: Option<&'a SharedSpace<'a>>,
}

impl Seeing for OnMap<'_> {
    fn visit_regions(&self, are_all_wanted: bool, visit: &mut dyn FnMut(Region)) {
        for group in self.onlookers.groups() {
            if are_all_wanted {
                group.chunks_reached().for_each(|key| visit(key.region()));
            } else {
                group.stale_regions().for_each(&mut *visit);
            }
        }
    }

    fn add_seen(&self, region: Region, seen: &mut BitChunk) {
        let onlookers = self.onlookers;
        match onlookers.lights.filter(|lights| !lights.is_all_lit(region.key())).zip(self.map) {
            Some((lights, map)) => {
                map.lend(|map| onlookers.add_seen_by_light(map, lights, region, seen))
            }
            None => onlookers
                .groups()
                .for_each(|group| Fov::add_to_chunk(group.views_near(region), region.area, seen)),
        }
    }
}

/// Adds the tiles of a viewer's view that lie in `region`, and are too near to need light.
fn add_within_dark_radius(
    map: &Space<'_>,
    viewer: &FogViewer,
    near: &NightVision,
    view: &Fov,
    region: Region,
    seen: &mut BitChunk,
) {
    let (tiling, radius) = (map.tiling(), near.0.radius());
    if viewer.cell.z.abs_diff(region.z) > radius {
        return;
    }
    if !tiling.is_square_plane() {
        for part in viewer.surroundings(tiling, radius) {
            let is_near = |tile: &IVec2| near.reaches(map, viewer.cell, tile.extend(region.z));
            view.visit_runs(part.intersection(region.area), |run| {
                run.filter(is_near).for_each(|tile| seen.insert(tile))
            });
        }
        return;
    }
    let area = viewer.body().expanded(radius as i32).intersection(region.area);
    if !area.is_empty() {
        let origin = region.key().origin();
        view.visit_runs(area, |run| {
            let bits = bits_in_range(&near.0, viewer.cell.truncate(), run);
            if run.step == IVec2::X {
                seen.add_row(run.start - origin, bits);
            } else {
                Run { bits, ..run }.for_each(|tile| seen.insert(tile));
            }
        });
    }
}

/// On a plane of squares, the bits of a run that are in range of the viewer's body. The run's row or column must come within range.
#[inline]
fn bits_in_range(sight: &Sight, viewer: IVec2, run: Run) -> u64 {
    let along = usize::from(run.step != IVec2::X);
    let across =
        sight.offset_from_body(Tiling::SQUARE, viewer, run.start)[1 - along].unsigned_abs();
    let reach = sight.range.half_width(across as u32) as i32;
    let first_eye = delta(run.start, viewer)[along] as i32;
    run.bits & bits_between(first_eye - reach, first_eye + i32::from(sight.body[along]) - 1 + reach)
}
