//! How much of a target on another storey shows.
//!
//! Floors hide a target's head as well as its feet, so there is no one horizon as in 2D. The width of
//! the target is measured exactly, at each of a fixed number of heights.

use alloc::vec::Vec;
use core::convert::Infallible;

use glam::{IVec2, IVec3};

use super::Fov3d;
use super::map::TileMap3d;
use super::read::{DynStack, LocalStack};
use super::rule::{CellPassage, FINE, Profile, RayHeight, StackTerrain, StageVisitor};
use crate::bitmap::Region;
use crate::map::{Bounds, Walls};
use crate::sight::exposure::{Cover, Sector, TargetCoverage, WHOLE, exposure_of_seen};
use crate::sight::geometry::TargetTile;
use crate::sight::rule::{Occlusion, Pitch};
use crate::sight::{Corners, Sight};

/// A target is measured at the middles of this many slices. Those are whole levels even for a target that is half a
/// storey tall.
const SLICES: i64 = FINE / 4;

impl Sight {
    /// How much of the target a shot can hit, from 0 to 255; 0 exactly when the
    /// [line of fire](Self::line_of_fire_3d) is not clear.
    ///
    /// On one storey it is the 2D [`exposure`](Self::exposure). Between storeys the target's height is sampled in 32
    /// slices, so each edge that cuts across the target can make the result wrong by up to 4.
    ///
    /// ```
    /// use gridsight::{Bounds, Sight, TerrainMap3d};
    ///
    /// // The edge of a roof hides the legs of a sniper who stands back from it.
    /// let mut town = TerrainMap3d::new(Bounds::from_size(9, 1), 0..2, 30);
    /// town.set_floor((0, 0, 1), true);
    /// town.set_floor((1, 0, 1), true);
    /// let exposure = Sight::new(8).with_height(17).exposure_3d(&town, (8, 0, 0), (0, 0, 1));
    /// assert!((200..220).contains(&exposure));
    /// ```
    #[must_use]
    pub fn exposure_3d(
        &self,
        map: &(impl TileMap3d + ?Sized),
        viewer: impl Into<IVec3>,
        target: impl Into<IVec3>,
    ) -> u8 {
        let viewer = viewer.into();
        self.best_exposure_3d(
            &DynStack::new(&map, viewer.z).with_walls(Walls::AimedShots),
            &[viewer],
            &[target.into()],
        )
    }

    /// Writes the [exposure](Self::exposure_3d) of each cell of a rectangle on one storey into `exposures`, row by row: a threat
    /// map. It is much faster than asking for each cell, since it skips those that are not seen.
    ///
    /// # Panics
    /// If `exposures` does not have one element for each tile of the rectangle.
    #[track_caller]
    #[doc(alias = "threat_map")]
    pub fn read_exposures_3d(
        &self,
        map: &(impl TileMap3d + ?Sized),
        viewer: impl Into<IVec3>,
        (area, z): (Bounds, i32),
        exposures: &mut [u8],
    ) {
        area.assert_len(exposures.len());
        let viewer = viewer.into();
        self.read_exposures_of_storey(
            &DynStack::new(&map, viewer.z),
            viewer,
            Region { area, z },
            exposures,
        );
    }

    fn read_exposures_of_storey(
        &self,
        stack: &DynStack<'_>,
        viewer: IVec3,
        Region { area, z }: Region,
        exposures: &mut [u8],
    ) {
        let aimed = stack.with_walls(Walls::AimedShots);
        if z == viewer.z && stack.shape.has_storey(z) {
            return aimed.on_storey(z, |map| {
                self.read_exposures_on(map, viewer.truncate(), area, exposures)
            });
        }
        // What can be shot is seen. A view that is too large to hold says nothing.
        let mut view = Fov3d::default();
        view.refill(&stack.around(viewer.z, viewer.z.abs_diff(z).saturating_add(1)), self, viewer);
        for (tile, exposure) in area.tiles().zip(exposures) {
            let may_show = view.refused().is_some() || view.contains(tile.extend(z));
            *exposure = if may_show {
                self.best_exposure_3d(&aimed, &[viewer], &[tile.extend(z)])
            } else {
                0
            };
        }
    }

    /// The greatest mean share of `targets` that one eye of any of `viewers` sees.
    pub(crate) fn best_exposure_3d(
        &self,
        stack: &DynStack<'_>,
        viewers: &[IVec3],
        targets: &[IVec3],
    ) -> u8 {
        let targets = || targets.iter().filter(|&&target| stack.shape.contains(target));
        let exposure_to = |eye| {
            let shares = targets().filter_map(|&target| self.share_seen_3d(stack, eye, target));
            let sum = shares.reduce(|a, b| a + b)?;
            Some(exposure_of_seen(sum / targets().count() as u64))
        };
        let eyes = viewers.iter().flat_map(|&viewer| self.eyes_3d(stack, viewer));
        eyes.filter_map(exposure_to).max().unwrap_or(0)
    }

    /// The share of a target on the map that shows to one eye. `None` if it is not seen.
    fn share_seen_3d(&self, stack: &DynStack<'_>, eye: IVec3, target: IVec3) -> Option<u64> {
        if target.z == eye.z {
            return stack
                .on_storey(eye.z, |map| self.share_seen(map, eye.truncate(), target.truncate()));
        }
        if !self.does_eye_see_3d(stack, eye, target) {
            return None;
        }
        if self.is_unobstructed() {
            return Some(WHOLE);
        }
        let rays = LocalStack::new(stack, self, eye);
        let is_wall = stack.is_target_opaque(target);
        let is_seen =
            |&place: &IVec2| is_wall || rays.haze_of_lanes(place, target.z).next().is_some();
        let places = self.places_of_cell(stack, eye, target).filter(is_seen);
        places.map(|place| share_shown(&rays, place, target)).max()
    }
}

/// The share of the width times the height of a target that rays reach.
fn share_shown(rays: &LocalStack<'_>, place: IVec2, target: IVec3) -> u64 {
    let (ground, ends) = (rays.stack.elevation(target), &rays.ends);
    let mut fan = RaysAcrossTarget { rays, target: TargetTile::new(place), covered: Vec::new() };
    let mut sum = 0;
    // Slices that lie outside the storey are all at its top or its base, and are measured only once.
    let mut last: Option<(i64, u64)> = None;
    for slice in 0..SLICES {
        let level = ends.level(ground, ends.target_height * (2 * slice + 1) / (2 * SLICES));
        let share = match last {
            Some((last_level, share)) if last_level == level => share,
            _ => fan.width_reached(&Profile::new(ends, fan.target.depth, target.z, level)),
        };
        last = Some((level, share));
        sum += share;
    }
    sum / SLICES as u64
}

/// All the rays to one height of a target. They share a profile, and differ in their tiles.
struct RaysAcrossTarget<'a> {
    rays: &'a LocalStack<'a>,
    target: TargetTile,
    covered: Vec<(Sector, Cover)>,
}

const STOPPED: Occlusion = Occlusion { haze: 0, horizon: Pitch::UP };

impl RaysAcrossTarget<'_> {
    /// The share of them that get there.
    fn width_reached(&mut self, profile: &Profile) -> u64 {
        self.covered.clear();
        let Ok(()) = profile.follow(self);
        let (mut reached, mut width) = (0, 0);
        for (sector, cover) in TargetCoverage::adding_up(&self.covered).sectors() {
            if !cover.leaves_map {
                let Occlusion { haze, horizon } = cover.occlusion;
                let has_ended = horizon == Pitch::UP || self.rays.rule.is_too_hazy(haze);
                width += sector.width();
                reached += if has_ended { 0 } else { sector.width() };
            }
        }
        reached * WHOLE / width
    }

    /// Covers the rays in each tile at `depth` with what `occlusion_in` says of its place.
    fn cover_tiles(&mut self, depth: i32, occlusion_in: impl Fn(IVec2) -> Occlusion) {
        for (sector, place) in self.target.places_at(depth) {
            let occlusion = occlusion_in(place);
            if occlusion != Occlusion::NONE {
                let leaves_map = self.rays.tile(place).is_none();
                self.covered.push((sector, Cover { occlusion, leaves_map }));
            }
        }
    }
}

impl StageVisitor for RaysAcrossTarget<'_> {
    type End = Infallible;

    fn step(&mut self, depth: i32, altitude: RayHeight) -> Result<(), Infallible> {
        let Self { rays, target, covered } = self;
        let tiles = [target.tiles_at(depth - 1), target.tiles_at(depth)];
        target.visit_steps(depth, tiles, rays.rule.corners == Corners::Solid, |step| {
            let obstacle = rays.step(&rays.rule, altitude.z, [step.from, step.to], || step.order);
            if altitude.is_below(obstacle) {
                covered.push((step.sector, Cover { occlusion: STOPPED, leaves_map: false }));
            }
        });
        Ok(())
    }

    fn change_storey(&mut self, depth: i32, from: i32, to: i32) -> Result<(), Infallible> {
        let rays = self.rays;
        self.cover_tiles(depth, |place| {
            if rays.has_floor(from.max(to), place) { STOPPED } else { Occlusion::NONE }
        });
        Ok(())
    }

    fn pass(&mut self, passage: &CellPassage) -> Result<(), Infallible> {
        let rays = self.rays;
        self.cover_tiles(passage.depth, |place| {
            let haze = passage.meet(rays.passing(passage.z, place));
            haze.map_or(STOPPED, |haze| Occlusion { haze, ..Occlusion::NONE })
        });
        Ok(())
    }
}
