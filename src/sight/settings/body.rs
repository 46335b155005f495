//! The tiles that a viewer looks from. Each tile of a body is an *eye*.

use glam::IVec2;

use super::Sight;
use crate::map::{Bounds, Offset, TileMap, Tiling, delta};
use crate::sight::read::DynMap;

impl Sight {
    /// The tiles of the map that a viewer's [body](Self::with_body) stands on. On a map that wraps,
    /// they continue across the seam.
    ///
    /// Prefer this to [`body_at`](Self::body_at) wherever a map is at hand.
    pub fn body_tiles<M: TileMap + ?Sized, V: Into<IVec2>>(
        &self,
        map: &M,
        viewer: V,
    ) -> impl Iterator<Item = IVec2> + Clone + use<M, V> {
        self.eyes_within(map.bounds(), map.tiling(), viewer.into())
    }

    /// The same as [`body_tiles`](Self::body_tiles).
    #[inline]
    pub(crate) fn eyes(
        &self,
        map: &DynMap<'_>,
        viewer: IVec2,
    ) -> impl Iterator<Item = IVec2> + Clone + use<> {
        self.eyes_within(map.bounds, map.tiling, viewer)
    }

    /// The same on a map with these bounds and this tiling.
    #[inline]
    pub(crate) fn eyes_within(
        &self,
        map: Bounds,
        tiling: Tiling,
        viewer: IVec2,
    ) -> impl Iterator<Item = IVec2> + Clone + use<> {
        let side = |axis: usize| {
            let side = u32::from(self.body[axis]);
            let is_on_map = (map.min()[axis]..map.max()[axis]).contains(&viewer[axis]);
            match tiling.period(axis) {
                None => side,
                // A body that is longer than the world would stand on some tiles twice.
                Some(period) if is_on_map => side.min(period),
                Some(_) => 0,
            }
        };
        Bounds::from_size(side(0), side(1)).tiles().filter_map(move |part| {
            let tile = [0, 1].map(|axis| i64::from(viewer[axis]) + i64::from(part[axis]));
            tiling.tile_of(tile).filter(|&tile| map.contains(tile))
        })
    }

    /// Whether `tile` is in range of any tile of the body, whatever the cone.
    #[inline]
    pub(crate) fn is_in_range_of_body(&self, map: &DynMap<'_>, viewer: IVec2, tile: IVec2) -> bool {
        let tiling = map.tiling;
        let is_in_range = |offset| self.is_in_range(tiling.lattice(), offset);
        if tiling.is_square_plane() {
            return is_in_range(self.offset_from_body(tiling, viewer, tile));
        }
        self.eyes(map, viewer).any(|eye| is_in_range(tiling.offset(eye, tile)))
    }

    /// The offset of `tile` from the nearest tile of the body.
    #[inline]
    pub(crate) fn offset_from_body(&self, tiling: Tiling, viewer: IVec2, tile: IVec2) -> Offset {
        if tiling.is_square_plane() {
            let offset = delta(viewer, tile);
            let nearest_part = |axis: usize| offset[axis].clamp(0, i64::from(self.body[axis]) - 1);
            return [offset[0] - nearest_part(0), offset[1] - nearest_part(1)];
        }
        let eyes = self.body_at(viewer).tiles().filter_map(|eye| tiling.moved(eye, [0, 0]));
        let length = |&offset: &Offset| tiling.lattice().double_dot(offset, offset);
        eyes.map(|eye| tiling.offset(eye, tile)).min_by_key(length).unwrap_or_default()
    }
}
