//! Which tiles and storeys a bounding box stands on.

use bevy::{camera::primitives::Aabb, math::Affine3A, prelude::*};
use gridsight::{Bounds, GridLayout, SightMap, TileShape};

use super::shades::ShownFog;

/// An entity may reach this far into the next tile without being on it, in tiles. A wall that fills its tile touches its neighbours.
const OVERHANG: f32 = 0.02;
/// The same for hexagons and diamonds, since the corners of a bounding box reach far into their neighbours.
const OVERHANG_OF_CORNERS: f32 = 0.25;
/// An entity may sink this far into its floor without being on the storey below, as a share of a storey.
const SUNKEN: f32 = 0.125;

/// The lowest and the highest storey of a map.
fn storey_limits(map: &SightMap) -> [i32; 2] {
    let storeys = map.storeys();
    [storeys.start, (storeys.end - 1).max(storeys.start)]
}

/// The storey of a map that is nearest to `storey`.
pub(super) fn nearest_storey(map: &SightMap, storey: i32) -> i32 {
    let [lowest, highest] = storey_limits(map);
    storey.clamp(lowest, highest)
}

/// A box along the axes of a map.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    centre: Vec3,
    half_size: Vec3,
}

/// A map, as one camera looks at it.
pub(super) struct Ground<'a> {
    map: &'a SightMap,
    layout: &'a GridLayout,
    from_world: Affine3A,
    eye: Vec3,
    bounds: Bounds,
    /// The lowest and the highest.
    storeys: [i32; 2],
    wraps: bool,
    /// The size of a tile along each axis of the map.
    tile_size: Vec3,
}

impl<'a> Ground<'a> {
    pub fn new(
        map: &'a SightMap,
        layout: &'a GridLayout,
        place: &GlobalTransform,
        eye: Vec3,
    ) -> Self {
        let from_world = place.affine().inverse();
        Self {
            map,
            layout,
            from_world,
            eye: from_world.transform_point3(eye),
            bounds: map.bounds(),
            storeys: storey_limits(map),
            wraps: map.tiling().wrap().is_some(),
            tile_size: layout.tile_size.xyy(),
        }
    }

    pub fn has_storeys(&self) -> bool {
        self.storeys[0] < self.storeys[1]
    }

    pub fn clamped(&self, storey: i32) -> i32 {
        storey.clamp(self.storeys[0], self.storeys[1])
    }

    pub fn extent_of(&self, place: &GlobalTransform, aabb: &Aabb) -> Extent {
        let to_map = self.from_world * place.affine();
        let half_size = to_map.matrix3.abs() * aabb.half_extents;
        Extent { centre: to_map.transform_point3a(aabb.center).into(), half_size: half_size.into() }
    }

    pub fn is_under(&self, place: &GlobalTransform) -> bool {
        let tile = self.layout.tile_at(self.from_world.transform_point3(place.translation()));
        tile.is_some_and(|tile| self.wraps || self.bounds.contains(tile))
    }

    /// How far a point is above the floor of storey 0, in storeys.
    fn height_of(&self, point: Vec3) -> f32 {
        (point - self.layout.origin).dot(self.layout.up()) / self.layout.storey_height
    }

    /// The lowest and the highest storey that a box is on. A thin slab whose top is level with a floor counts as that floor.
    pub fn storeys_of(&self, Extent { centre, half_size }: Extent) -> [i32; 2] {
        let [bottom, top] =
            [centre - half_size, centre + half_size].map(|corner| self.height_of(corner));
        let is_floor = top - bottom < 0.5 && (top - top.round()).abs() < OVERHANG;
        let lowest = if is_floor { top.round() } else { (bottom + SUNKEN).min(top).floor() };
        [lowest, (top - OVERHANG).floor().max(lowest)].map(|storey| self.clamped(storey as i32))
    }

    /// The storey that the underside of a box is in, if the camera looks up at that.
    pub fn storey_under_ceiling(&self, Extent { centre, half_size }: Extent) -> Option<i32> {
        let bottom = self.height_of(centre - half_size);
        (self.height_of(self.eye) < bottom).then(|| self.clamped((bottom + 0.001).floor() as i32))
    }

    /// Whether a fog shows any tile under a box.
    pub fn shows(
        &self,
        fog: &ShownFog,
        Extent { centre, half_size }: Extent,
        storeys: [i32; 2],
    ) -> bool {
        let layout = self.layout;
        if layout.tile_at(centre).is_some_and(|tile| fog.shows(tile.extend(storeys[0]))) {
            return true;
        }
        // A pane on the edge between two tiles is on both.
        let shrunk =
            |overhang: f32| (half_size - overhang * self.tile_size).max(0.001 * self.tile_size);
        let is_square = layout.shape == TileShape::Rectangle;
        let reach = shrunk(if is_square { OVERHANG } else { OVERHANG_OF_CORNERS });

        let corners = [reach, -reach, reach.with_x(-reach.x), -reach.with_x(-reach.x)];
        let [Some(a), Some(b), Some(c), Some(d)] = corners.map(|way| layout.tile_at(centre + way))
        else {
            // A corner has no tile, so the box is larger than any map.
            return true;
        };
        // Staggered rows may reach one tile past the corners.
        let margin = IVec2::splat(i32::from(!is_square));
        let [least, greatest] = [a.min(b).min(c).min(d), a.max(b).max(c).max(d)];
        let area = Bounds::new(least.saturating_sub(margin), greatest.saturating_add(margin + 1));
        if self.wraps && area.intersection(self.bounds) != area {
            return self
                .map
                .parts_of(area)
                .into_iter()
                .any(|part| fog.shows_any(part, storeys, |_| true));
        }
        let in_plane = Vec3::ONE - layout.up();
        let touches = |tile: IVec2| {
            let to_tile = layout.centre_of(tile) - centre;
            ((to_tile - to_tile.clamp(-reach, reach)) * in_plane / self.tile_size).length()
                <= 0.5 + OVERHANG
        };
        fog.shows_any(area, storeys, |tile| is_square || touches(tile))
    }
}
