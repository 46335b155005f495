//! Line of sight between two cells.

use glam::{IVec2, IVec3};

use super::map::TileMap3d;
use super::read::{DynStack, LocalStack, SquareStack, StackReader, StackShape};
use super::rule::{Face, Profile, RayEnds, RayStop, StackTerrain, open_faces, trace};
use crate::map::{Lattice, TileMap, Walls, delta};
use crate::sight::geometry::{Ray, Side, TargetTile};
use crate::sight::rule::HeightMode;
use crate::sight::{Corners, Sight};

impl Sight {
    /// Whether a viewer in the cell `viewer` sees the cell `target`. On one storey that is what
    /// [`can_see`](Self::can_see) says. It takes time in proportion to the distance, and does not allocate.
    ///
    /// ```
    /// use gridsight::{Bounds, Sight, TerrainMap3d};
    ///
    /// // A roof that is two tiles deep, and the street below.
    /// let mut town = TerrainMap3d::new(Bounds::from_size(7, 1), 0..2, 30);
    /// town.set_floor((0, 0, 1), true);
    /// town.set_floor((1, 0, 1), true);
    ///
    /// let (sight, street) = (Sight::new(8).with_height(17), (2, 0, 0));
    /// assert!(sight.can_see_3d(&town, (1, 0, 1), street));
    /// assert!(!sight.can_see_3d(&town, (0, 0, 1), street));
    /// ```
    ///
    /// # Panics
    /// If the storeys [do not fit together](TileMap3d#panics). That goes for every query.
    #[must_use]
    pub fn can_see_3d(
        &self,
        map: &(impl TileMap3d + ?Sized),
        viewer: impl Into<IVec3>,
        target: impl Into<IVec3>,
    ) -> bool {
        let (viewer, target) = (viewer.into(), target.into());
        let shape = StackShape::of(map, viewer.z);
        if !(shape.has_storey(viewer.z) && shape.contains(target)) {
            return false;
        }
        let (eye, tile) = (viewer.truncate(), target.truncate());
        if viewer.z == target.z {
            let sight = self.with_heights_for(shape.standing_height);
            return sight.can_see(&map.storey(viewer.z), eye, tile);
        }
        let in_general =
            || self.does_body_see_3d(&DynStack { reader: &map, shape }, viewer, target);

        // As in 2D, only the most common case is compiled with the map: the lower lane from one eye
        // to a clear square.
        let rule = self.rule(shape.standing_height);
        let is_simple = !self.has_large_body()
            && rule.mode == HeightMode::Sloped
            && rule.corners != Corners::Solid;
        if !(is_simple && shape.footprint.tiling.is_square_plane()) {
            return in_general();
        }
        let is_in_range = self.covers(Lattice::Square, delta(eye, tile))
            && viewer.z.abs_diff(target.z) <= self.vertical_reach();
        if !(is_in_range && shape.contains(viewer)) {
            return false;
        }
        let terrain = SquareStack { map, footprint: &shape.footprint, walls: Walls::Sight, eye };
        let storey = terrain.checked_storey(target.z);
        if storey.is_opaque(tile) {
            return in_general();
        }
        let eye_ground = map.storey(viewer.z).elevation(eye);
        let ends = RayEnds::new(&rule, shape.storey_height, viewer.z, eye_ground);
        let profile = profile_to(&ends, tile - eye, target.z, storey.elevation(tile));
        let lane = Ray::lane(tile - eye, Side::Below);
        let is_shared = |depth| lane.place(depth) == lane.twin().place(depth);
        // Most often a floor is in the way, and finding that takes no walk.
        let (depth, floor) = profile.first_floor();
        if terrain.has_floor(floor, lane.place(depth)) && is_shared(depth) {
            return false;
        }
        let rule = rule.without_solid_corners();
        match trace(&terrain, &rule, &lane, &profile) {
            Ok(_) => true,
            Err(RayStop::InTile(depth)) if is_shared(depth) => false,
            Err(_) => {
                let other_lane =
                    || StackReader::trace(&map, &shape, &rule, eye, &lane.twin(), &profile);
                TargetTile::new(tile - eye).do_lanes_differ(false)
                    && matches!(other_lane(), Some(Ok(_)))
            }
        }
    }

    pub(crate) fn does_body_see_3d(
        &self,
        stack: &DynStack<'_>,
        viewer: IVec3,
        target: IVec3,
    ) -> bool {
        self.eyes_3d(stack, viewer).any(|eye| self.does_eye_see_3d(stack, eye, target))
    }

    /// The cells of the map that a body stands in. All are on the viewer's storey.
    pub(super) fn eyes_3d(
        &self,
        stack: &DynStack<'_>,
        viewer: IVec3,
    ) -> impl Iterator<Item = IVec3> + use<> {
        let has_storey = stack.shape.has_storey(viewer.z);
        let tiles = self.eyes_within(stack.bounds(), stack.tiling(), viewer.truncate());
        has_storey.then_some(tiles).into_iter().flatten().map(move |tile| tile.extend(viewer.z))
    }

    /// The places at which an eye may see a cell. See [`places_of`](Self::places_of).
    pub(super) fn places_of_cell(
        &self,
        stack: &DynStack<'_>,
        eye: IVec3,
        cell: IVec3,
    ) -> impl Iterator<Item = IVec2> + use<'_> {
        let is_in_reach =
            stack.shape.has_storey(cell.z) && eye.z.abs_diff(cell.z) <= self.vertical_reach();
        let places =
            self.places_within(stack.bounds(), stack.tiling(), eye.truncate(), cell.truncate());
        places.filter(move |_| is_in_reach)
    }

    /// Whether one eye on the map sees a cell.
    pub(super) fn does_eye_see_3d(&self, stack: &DynStack<'_>, eye: IVec3, target: IVec3) -> bool {
        if target.z == eye.z {
            return stack
                .on_storey(eye.z, |map| self.does_eye_see(map, eye.truncate(), target.truncate()));
        }
        let mut places = self.places_of_cell(stack, eye, target).peekable();
        if places.peek().is_none() || self.is_unobstructed() {
            return places.peek().is_some();
        }
        if stack.is_target_opaque(target) {
            return self.faces_in_sight(stack, eye, target).next().is_some();
        }
        let rays = LocalStack::new(stack, self, eye);
        places.any(|place| rays.haze_of_lanes(place, target.z).next().is_some())
    }

    /// The faces by which an eye sees an opaque cell in range, on another storey.
    pub(super) fn faces_in_sight(
        &self,
        stack: &DynStack<'_>,
        eye: IVec3,
        wall: IVec3,
    ) -> impl Iterator<Item = Face> {
        open_faces(stack, eye, wall)
            .filter(move |face| self.does_eye_see_3d(stack, eye, face.front))
    }
}

impl LocalStack<'_> {
    /// The haze on each lane that reaches a cell of another storey, which is in range and on the map.
    pub(super) fn haze_of_lanes(&self, place: IVec2, z: i32) -> impl Iterator<Item = u32> {
        let ground = self.tile(place).map_or(0, |tile| self.stack.elevation(tile.extend(z)));
        let profile = profile_to(&self.ends, place, z, ground);
        lanes_to(place, self.rule.corners).filter_map(move |lane| self.trace(&lane, &profile).ok())
    }
}

/// The profile of a ray to the top of a target on this ground.
#[inline]
fn profile_to(ends: &RayEnds, place: IVec2, z: i32, ground: i16) -> Profile {
    Profile::new(ends, place.abs().max_element(), z, ends.target_level(ground))
}

/// The lanes to a place in range, or just one if both meet the same things.
#[inline]
fn lanes_to(place: IVec2, corners: Corners) -> impl Iterator<Item = Ray> {
    let is_needed = move |&side: &Side| {
        side == Side::Below || TargetTile::new(place).do_lanes_differ(corners == Corners::Solid)
    };
    Side::BOTH.into_iter().filter(is_needed).map(move |side| Ray::lane(place, side))
}
