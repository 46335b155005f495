use glam::IVec2;

use crate::map::{Lattice, TileMap, delta};
use crate::sight::read::{DynMap, SightWalls, SquareMap};
use crate::sight::rule::{Corners, LaneVerdict, RayContext, trace_plain};
use crate::sight::settings::Sight;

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
