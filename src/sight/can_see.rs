//! Line of sight: whether a viewer sees one tile, in linear time and without allocating.
//!
//! The lower lane, which takes the lesser tile at each tie, settles most questions. Where it does not, a search tries
//! the other rays to the target. A large body looks from each of its tiles, its *eyes*, and rules out many of them at
//! once where one wall hides the target from them all.

use core::ops::RangeInclusive;

use glam::IVec2;

use super::geometry::{Farey, Ray, Side, Slope, TargetTile};
use super::read::{DynMap, LocalMap, Raster, SightWalls, SquareMap};
use super::rule::{Corners, LaneVerdict, RayContext, RayTerrain, Trajectory, shows, trace_plain};
use super::settings::Sight;
use crate::bits::low_bits;
use crate::line::Bresenham;
use crate::map::{Bounds, Lattice, TileMap, delta};

impl Sight {
    /// Whether a viewer at `viewer` sees `target`. Takes time in proportion to the distance, and
    /// does not allocate.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@.#.".parse()?;
    /// assert!(Sight::new(8).can_see(&map, (0, 0), (2, 0)));
    /// assert!(!Sight::new(8).can_see(&map, (0, 0), (3, 0)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[inline]
    #[must_use]
    #[doc(alias = "line_of_sight", alias = "los")]
    pub fn can_see(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> bool {
        let (viewer, target) = (viewer.into(), target.into());
        // Only the most common case is compiled with the map, where its loop stays short.
        let is_simple = !self.has_large_body() && self.corners() != Corners::Solid;
        if !(is_simple && map.tiling().is_square_plane()) {
            return self.does_body_see(&DynMap::new(&map), viewer, target);
        }
        let bounds = map.bounds();
        let is_on_map = bounds.contains(viewer) & bounds.contains(target);
        if !(self.covers(Lattice::Square, delta(viewer, target)) && is_on_map) {
            return false;
        }
        let place = target - viewer;
        let rule = self.rule(map.standing_height()).without_solid_corners();
        let context = RayContext::new(SquareMap { map, walls: SightWalls, eye: viewer }, rule);
        let trace = |lane| match map.packed().plain() {
            Some(opaque) => trace_plain(opaque, rule.corners, viewer, &lane, place),
            None => context.trace(lane, place),
        };
        match context.try_lower_lane(place, trace) {
            LaneVerdict::Seen => true,
            LaneVerdict::Hidden(_) => false,
            LaneVerdict::Undecided(_) => {
                self.does_other_ray_show(&DynMap::new(&map), viewer, place)
            }
        }
    }

    /// Whether any of `targets` is seen, as a large creature is.
    #[must_use]
    pub fn can_see_any(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        targets: impl IntoIterator<Item = impl Into<IVec2>>,
    ) -> bool {
        let viewer = viewer.into();
        targets.into_iter().any(|target| self.can_see(map, viewer, target))
    }

    /// Whether `target` is on the map and within the range and the cone, whatever lies between.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@#...".parse()?;
    /// assert!(Sight::new(3).has_in_range(&map, (0, 0), (3, 0)));
    /// assert!(!Sight::new(3).has_in_range(&map, (0, 0), (4, 0)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[must_use]
    pub fn has_in_range(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> bool {
        self.unobstructed().can_see(map, viewer, target)
    }
}

// The search for a ray that shows a target when its lower lane does not.
//
// The rays to one tile spread less than a tile wide, so at each depth they touch at most two.

impl Sight {
    /// Whether one eye on the map sees a tile.
    pub(crate) fn does_eye_see(&self, map: &DynMap<'_>, eye: IVec2, target: IVec2) -> bool {
        self.places_of(map, eye, target).any(|place| self.rays_from(map, eye).sees(place))
    }

    fn does_other_ray_show(&self, map: &DynMap<'_>, eye: IVec2, place: IVec2) -> bool {
        self.rays_from(map, eye).does_other_ray_show(place)
    }
}

impl RayContext<LocalMap<'_>> {
    /// Whether a place in range and on the map is seen.
    pub(crate) fn sees(&self, place: IVec2) -> bool {
        self.look_at(place).is_ok()
    }

    /// Like [`sees`](Self::sees). If the place is hidden, the error says where the lower lane ended.
    fn look_at(&self, place: IVec2) -> Result<(), IVec2> {
        match self.try_lower_lane(place, |lane| self.trace_on_map(lane, place)) {
            LaneVerdict::Seen => Ok(()),
            LaneVerdict::Undecided(_) if self.does_other_ray_show(place) => Ok(()),
            LaneVerdict::Undecided(end) | LaneVerdict::Hidden(end) => Err(end),
        }
    }

    #[inline]
    fn does_other_ray_show(&self, place: IVec2) -> bool {
        let target = TargetTile::new(place);
        if target.do_lanes_differ(self.rule.corners == Corners::Solid)
            && self.trace_on_map(Ray::lane(place, Side::Above), place).is_ok()
        {
            return true;
        }
        shows(self.terrain.is_target_opaque(place), false)
            && self.ray_beside_lanes(&target).is_some()
    }

    /// Any ray that reaches a target whose lanes do not.
    pub(crate) fn ray_beside_lanes(&self, target: &TargetTile) -> Option<Ray> {
        // On an axis or a diagonal, all rays meet the same things as the lanes do.
        if target.column == 0 || target.column.abs() == target.depth {
            return None;
        }
        let (low, high) = self.slopes_past_opaque_tiles(target)?;
        let nearest = if Slope::new(target.column, target.depth).is_below(high) {
            Ray::new(target.quadrant, low, Side::Above)
        } else {
            Ray::new(target.quadrant, high, Side::Below)
        };
        if self.trace_on_map(nearest, target.place()).is_ok() {
            return Some(nearest);
        }
        // Thin walls, hills and haze can leave gaps anywhere between those slopes, so each way must be tried.
        self.open_rays(*target).next().map(|(ray, _)| ray)
    }

    fn slopes_past_opaque_tiles(&self, target: &TargetTile) -> Option<(Slope, Slope)> {
        let LocalMap { map, frame } = &self.terrain;
        if frame.is_direct() {
            return map.reader.slopes_past_opaque_tiles(frame.eye, target);
        }
        target.slopes_past(|place| self.terrain.is_opaque(place)).ok()
    }
}

// All the rays that reach one target, found by turning a ray across it.
//
// A ray's tile at depth `d` changes only at a slope `odd / 2d`, and its path into that tile only at `odd / (2d - 1)`,
// each at most once. The Farey sequence lists those slopes in order. So the ray's *cost*, which is its haze plus
// `STOPPED` for each depth that stops it, is kept up to date with constant work for each.

/// The cost of a depth at which a ray is stopped. It is above any haze limit.
const STOPPED: u64 = 1 << 32;

impl RayContext<LocalMap<'_>> {
    /// One ray for each way to a target that the map leaves open, with the haze on that way. The
    /// target lies on neither an axis nor a diagonal.
    pub(crate) fn open_rays(&self, target: TargetTile) -> impl Iterator<Item = (Ray, u32)> {
        let ground = self.terrain.elevation(target.place());
        let trajectory = self.trajectory(ground, target.depth.into());
        let cost_at = move |ray: &Ray, depth| self.cost_at(ray, depth, trajectory);
        let (start, end) = target.borders();
        let first = Ray::new(target.quadrant, start, Side::Above);
        let first_cost: u64 = (1..=target.depth).map(|depth| cost_at(&first, depth)).sum();

        let mut slopes = Farey::starting_at(2 * target.column - 1, 2 * target.depth);
        let turn = move |&(ray, mut cost): &(Ray, u64)| loop {
            let fraction = slopes.advance();
            let slope = Slope::new(fraction.numerator, fraction.denominator);
            if !slope.is_below(end) {
                return None;
            }
            let is_border = fraction.denominator % 2 == 0;
            let is_corner = fraction.numerator % 2 != 0 && self.rule.corners == Corners::Solid;
            if !is_border && !is_corner {
                continue;
            }
            let turned = Ray::new(target.quadrant, slope, Side::Above);
            // The slope meets a border or a corner at each odd multiple of its denominator.
            let period = 2 * fraction.denominator as usize;
            for half_steps in (fraction.denominator..2 * target.depth).step_by(period) {
                // A new tile changes the steps into it and out of it, and a new path only its step.
                for depth in (half_steps + 1) / 2..=half_steps / 2 + 1 {
                    cost = cost + cost_at(&turned, depth) - cost_at(&ray, depth);
                }
            }
            return Some((turned, cost));
        };
        core::iter::successors(Some((first, first_cost)), turn)
            .filter(|&(_, cost)| cost <= self.rule.haze_limit.into())
            .map(|(ray, haze)| (ray, haze as u32))
    }

    /// The haze that a ray meets at one depth, or [`STOPPED`].
    fn cost_at(&self, ray: &Ray, depth: i32, trajectory: Trajectory) -> u64 {
        let place = ray.place(depth);
        let in_step = self.step(ray.place(depth - 1), place, || ray.step_order(depth));
        if trajectory.hits_in_step(in_step, depth) {
            return STOPPED;
        }
        if i64::from(depth) == trajectory.depth {
            return 0;
        }
        let passing = self.terrain.passing(place);
        if trajectory.hits_in_tile(passing.obstacle, depth) {
            return STOPPED;
        }
        passing.haze_on(trajectory, depth).into()
    }
}

impl Sight {
    pub(crate) fn does_body_see(&self, map: &DynMap<'_>, viewer: IVec2, target: IVec2) -> bool {
        if !map.tiling.is_square_plane() {
            return self.eyes(map, viewer).any(|eye| self.does_eye_see(map, eye, target));
        }
        let eyes = self.body_at(viewer).intersection(map.bounds);
        !eyes.is_empty()
            && map.bounds.contains(target)
            && self.does_any_eye_see(map, eyes, target, &mut 0)
    }

    /// Whether any of `eyes` sees `target`. The nearest eye goes first. If a wall stops its ray, that wall often
    /// hides the target from all the others too; if not, each half of the eyes is asked in turn. `tries` counts the
    /// eyes tried.
    ///
    /// The map must be a plane of squares.
    pub(crate) fn does_any_eye_see(
        &self,
        map: &DynMap<'_>,
        eyes: Bounds,
        target: IVec2,
        tries: &mut u64,
    ) -> bool {
        *tries += 1;
        let eye = nearest_eye(eyes, target);
        if !self.range.contains(delta(eye, target)) {
            return false;
        }
        if self.is_in_cone(Lattice::Square, delta(eye, target)) {
            let Err(end) = self.rays_from(map, eye).look_at(target - eye) else { return true };
            if eyes.area() > 2 && is_hidden_by_wall_on_way(map, eyes, target, eye + end) {
                return false;
            }
        }
        let does_half_see = |half| self.does_any_eye_see(map, half, target, tries);
        eyes.area() > 1 && eyes.halves().into_iter().any(does_half_see)
    }

    /// Whether one straight wall hides all of `targets`, a part of one row, from all of `eyes`.
    ///
    /// Both lie on a plane of squares, and within twice the largest radius of each other.
    pub(crate) fn is_wholly_hidden(&self, map: &DynMap<'_>, eyes: Bounds, targets: Bounds) -> bool {
        let first = targets.min();
        let eye = nearest_eye(eyes, first);
        if !self.range.contains(delta(eye, first)) {
            return false;
        }
        let look = self.rays_from(map, eye).look_at(first - eye);
        look.is_err_and(|end| is_walled_off(map, eyes, targets, eye + end))
    }
}

fn nearest_eye(eyes: Bounds, target: IVec2) -> IVec2 {
    target.clamp(eyes.min(), eyes.max() - 1)
}

/// Tries the last wall on the way from the nearest eye, which is the likeliest to hide the target
/// from all eyes, and then the first.
fn is_hidden_by_wall_on_way(map: &DynMap<'_>, eyes: Bounds, target: IVec2, first: IVec2) -> bool {
    let mut way_back = Bresenham::new(target, nearest_eye(eyes, target));
    way_back.next();
    let hides_target = |wall| is_walled_off(map, eyes, Bounds::around(target, 0), wall);
    map.reader.first_opaque(way_back).is_some_and(hides_target) || hides_target(first)
}

/// Whether the row or the column through `wall` is opaque wherever a ray from `eyes` to `targets`
/// can cross it. The targets are up to 64 tiles of one row.
fn is_walled_off(map: &DynMap<'_>, eyes: Bounds, targets: Bounds, wall: IVec2) -> bool {
    let mut opaque_targets = [0];
    map.reader.read_opaque(Raster::rows_of(targets), &mut opaque_targets);
    // Rays leave from centres, and arrive at centres too, or anywhere in a target that is opaque.
    let starts = HalfTileBox::around(eyes, wall, 0);
    let stops = HalfTileBox::around(targets, wall, shows(opaque_targets[0] != 0, false).into());
    let hull = eyes.hull(targets);
    (0..2).any(|along| {
        let Some(crossed) = tiles_crossed(starts, stops, along) else { return false };
        let on_line = |offset: i64| {
            let at = i64::from(wall[along]) + offset;
            at.clamp(hull.min()[along].into(), (hull.max()[along] - 1).into()) as i32
        };
        is_line_opaque(map, wall, along, on_line(*crossed.start())..=on_line(*crossed.end()))
    })
}

/// A box of points, in half tiles from the centre of a wall. Both corners are inside it.
#[derive(Clone, Copy)]
struct HalfTileBox {
    min: [i64; 2],
    max: [i64; 2],
}

impl HalfTileBox {
    /// The centres of some tiles, and `margin` half tiles around them.
    fn around(tiles: Bounds, wall: IVec2, margin: i64) -> Self {
        Self {
            min: delta(wall, tiles.min()).map(|way| 2 * way - margin),
            max: delta(wall, tiles.max() - 1).map(|way| 2 * way + margin),
        }
    }
}

/// The tiles of the wall's line along an axis in which rays from `starts` to `stops` can cross it,
/// as offsets from the wall. `None` unless the line lies between the two boxes.
fn tiles_crossed(
    starts: HalfTileBox,
    stops: HalfTileBox,
    along: usize,
) -> Option<RangeInclusive<i64>> {
    let across = 1 - along;
    let is_between = |a: HalfTileBox, b: HalfTileBox| a.max[across] < 0 && 0 < b.min[across];
    if !is_between(starts, stops) && !is_between(stops, starts) {
        return None;
    }
    // The outermost rays run between corners of the boxes.
    let (mut first, mut last) = (i64::MAX, i64::MIN);
    for before in [starts.min[across].abs(), starts.max[across].abs()] {
        for behind in [stops.min[across].abs(), stops.max[across].abs()] {
            // A ray crosses the line at the mean of its ends, each weighted by the other's distance
            // from the line. It is in the nearest tile there, and at a tie it may be in either.
            let length = before + behind;
            let lowest = starts.min[along] * behind + stops.min[along] * before;
            let highest = starts.max[along] * behind + stops.max[along] * before;
            first = first.min((lowest + length - 1).div_euclid(2 * length));
            last = last.max((highest + length).div_euclid(2 * length));
        }
    }
    Some(first..=last)
}

/// Whether the tiles at some coordinates of the line through `wall` are all opaque.
fn is_line_opaque(map: &DynMap<'_>, wall: IVec2, along: usize, span: RangeInclusive<i32>) -> bool {
    let last = *span.end();
    span.step_by(64).all(|first| {
        let mut start = wall;
        start[along] = first;
        let len = (last - first + 1).min(64) as u32;
        let mut opaque = [0];
        map.reader
            .read_opaque(Raster { start, next_line: IVec2::AXES[1 - along], len }, &mut opaque);
        opaque[0] == low_bits(len)
    })
}
