//! The exposure of many tiles to one viewer.

use glam::IVec2;

use super::cast::{FineLine, FineSweep, TargetLevels};
use super::scene::Scene;
use super::{Fov, ViewRequest};
use crate::map::{Bounds, TileMap, Walls, delta};
use crate::sight::Sight;
use crate::sight::exposure::{Sector, TargetSpan, exposure_of_seen};
use crate::sight::geometry::TargetTile;
use crate::sight::read::DynMap;

/// One step of the rays to a single target costs about as much as sweeping this many tiles.
const TILES_PER_STEP: u64 = 4;

impl Sight {
    /// Writes the [exposure](Self::exposure) of each tile of `area` to one viewer into `exposures`, row by
    /// row: a threat map. The tiles share their rays, so this is much faster than asking for each.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@.#..\n.....".parse()?;
    /// let mut exposures = [0; 10];
    /// Sight::new(8).read_exposures(&map, (0, 0), map.bounds(), &mut exposures);
    /// assert_eq!((exposures[1], exposures[4], exposures[9]), (255, 0, 128));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// # Panics
    /// If `exposures` does not have one element for each tile of `area`.
    #[track_caller]
    #[doc(alias = "threat_map")]
    pub fn read_exposures(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        area: Bounds,
        exposures: &mut [u8],
    ) {
        area.assert_len(exposures.len());
        self.read_exposures_on(
            &DynMap::new(&map).with_walls(Walls::AimedShots),
            viewer.into(),
            area,
            exposures,
        );
    }

    pub(crate) fn read_exposures_on(
        &self,
        map: &DynMap<'_>,
        viewer: IVec2,
        area: Bounds,
        values: &mut [u8],
    ) {
        values.fill(0);
        if self.is_unobstructed() {
            let view = Fov::cast(map, ViewRequest::new(self, viewer));
            return view.visit_runs(area, |run| {
                run.for_each(|tile| values[area.index_inside(tile)] = 255)
            });
        }
        let (eye_sight, mut sweep) = (self.with_body(1, 1), FineSweep::default());
        for eye in self.eyes(map, viewer) {
            let scene = Scene::new(eye_sight.rays_from(map, eye), &eye_sight);
            ExposureMap { sight: &eye_sight, scene: &scene, area, values }.add_eye(&mut sweep);
        }
    }
}

/// Raises each value to what one eye sees of its tile.
struct ExposureMap<'a> {
    /// The viewer's sight, with a body of one tile.
    sight: &'a Sight,
    scene: &'a Scene<'a>,
    area: Bounds,
    values: &'a mut [u8],
}

/// What the rays that have arrived so far show of one tile.
#[derive(Clone, Copy)]
struct TileSum {
    column: i32,
    /// The width of each sector, times the share of the target's height that it reaches.
    shown: u64,
    width: u64,
    is_seen: bool,
    is_opaque: bool,
}

impl ExposureMap<'_> {
    fn add_eye(&mut self, sweep: &mut FineSweep) {
        let (scene, terrain) = (self.scene, &self.scene.context.terrain);
        let targets = self.area.intersection(terrain.map.bounds);
        let places = self.places_on_way_to(targets).intersection(scene.viewport.extent);
        let depth = u64::from(places.width().max(places.height()));
        if targets.area() * depth * TILES_PER_STEP <= places.area() {
            return targets.tiles().for_each(|tile| self.ask_about(tile));
        }
        self.raise(terrain.frame.eye, u8::MAX);
        let (context, relief) = (&scene.context, scene.relief(places, u32::MAX));
        let levels = TargetLevels {
            lowest: context.eye_level + TargetSpan::new(context, relief.lowest_ground, 1).feet.rise,
            highest: context.arrival_level(relief.highest_ground()),
        };
        sweep.run(scene, places, levels, &mut |line| self.add_line(&line));
    }

    /// Bounds around the eye and the places of `targets`.
    fn places_on_way_to(&self, targets: Bounds) -> Bounds {
        let frame = &self.scene.context.terrain.frame;
        let radius = i64::from(self.sight.radius());
        if !frame.is_direct() {
            let steps = |tile| frame.tiling.lattice().steps(frame.tiling.offset(frame.eye, tile));
            let depth = targets.tiles().map(steps).max().unwrap_or(0);
            return Bounds::around((0, 0), depth.min(radius) as u32);
        }
        let place_of =
            |tile| IVec2::from(delta(frame.eye, tile).map(|way| way.clamp(-radius, radius) as i32));
        let corners = [targets.min(), targets.max().saturating_sub(IVec2::ONE)].map(place_of);
        Bounds::spanning(corners[0], corners[1]).hull(Bounds::around((0, 0), 0))
    }

    fn add_line(&mut self, line: &FineLine<'_>) {
        let (context, depth) = (&self.scene.context, line.depth);
        let mut open: Option<TileSum> = None;
        for arrival in line.arrivals {
            let span = TargetSpan::new(context, arrival.ground, depth);
            let (share, seen) =
                (span.share_shown(context, arrival.occlusion), arrival.columns_seen(depth));
            for column in arrival.first_column..=arrival.last_column {
                if let Some(done) = open.take_if(|sum| sum.column != column) {
                    self.finish_tile(line, done);
                }
                let sum = open.get_or_insert(TileSum {
                    column,
                    shown: 0,
                    width: 0,
                    is_seen: false,
                    is_opaque: arrival.is_opaque,
                });
                let width = arrival
                    .sector_in(&TargetTile { quadrant: line.quadrant, depth, column })
                    .width();
                sum.shown += width * share;
                sum.width += width;
                sum.is_seen |= seen.contains(&column);
            }
        }
        open.into_iter().for_each(|done| self.finish_tile(line, done));
    }

    #[inline]
    fn finish_tile(&mut self, line: &FineLine<'_>, sum: TileSum) {
        if !sum.is_seen || sum.column.abs() > line.half_width() {
            return;
        }
        let (terrain, place) =
            (&self.scene.context.terrain, line.quadrant.place(line.depth, sum.column));
        let Some((tile, offset)) = terrain.tile(place).zip(terrain.frame.offset_of(place)) else {
            return;
        };
        let lattice = terrain.frame.tiling.lattice();
        if !(terrain.frame.is_nearest(place) && self.sight.is_in_cone(lattice, offset)) {
            return;
        }
        // The sweep takes glass for a wall, which any ray shows. As a target, glass needs a lane, so it is asked
        // about on its own.
        let is_glass = sum.is_opaque
            && terrain.map.reader.walls == Walls::AimedShots
            && !terrain.map.reader.is_target_opaque(tile);
        if is_glass || (sum.width < Sector::WHOLE.width() && self.may_rays_leave_map(tile)) {
            return self.ask_about(tile);
        }
        self.raise(tile, exposure_of_seen(sum.shown / Sector::WHOLE.width()));
    }

    /// A map of hexagons has a ragged border. Rays that cross it do not count towards a target's width, and
    /// the sweep cannot tell those from rays that were stopped. A ray is nearest to the border at its ends.
    fn may_rays_leave_map(&self, target: IVec2) -> bool {
        let terrain = &self.scene.context.terrain;
        let inside = || terrain.map.bounds.expanded(-2);
        terrain.frame.is_hex()
            && !(inside().contains(terrain.frame.eye) && inside().contains(target))
    }

    fn ask_about(&mut self, tile: IVec2) {
        let terrain = &self.scene.context.terrain;
        if self.area.contains(tile) {
            self.raise(tile, self.sight.exposure_on(terrain.map, terrain.frame.eye, tile));
        }
    }

    #[inline]
    fn raise(&mut self, tile: IVec2, exposure: u8) {
        if self.area.contains(tile) {
            let value = &mut self.values[self.area.index_inside(tile)];
            *value = exposure.max(*value);
        }
    }
}
