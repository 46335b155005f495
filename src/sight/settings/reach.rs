//! Which tiles a sight looks from, and which lie within its range and its cone. Each tile of a body is an *eye*.

use glam::IVec2;

use super::Sight;
use crate::bits::Run;
use crate::map::{Bounds, Lattice, Offset, TileMap, Tiling, delta, widen};
use crate::sight::geometry::{Cone, LocalFrame};
use crate::sight::read::{DynMap, LocalMap};
use crate::sight::rule::RayContext;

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

impl Sight {
    /// What the rays from one eye on the map need to know.
    #[inline]
    pub(crate) fn rays_from<'a>(
        &self,
        map: &'a DynMap<'a>,
        eye: IVec2,
    ) -> RayContext<LocalMap<'a>> {
        RayContext::new(LocalMap::new(map, eye, self.radius()), self.rule(map.standing_height))
    }

    /// The places at which an eye may see a tile. On a map that wraps, several copies of the tile
    /// can be equally near.
    pub(crate) fn places_of(
        &self,
        map: &DynMap<'_>,
        eye: IVec2,
        target: IVec2,
    ) -> impl Iterator<Item = IVec2> + use<'_> {
        self.places_within(map.bounds, map.tiling, eye, target)
    }

    /// The same on a map with these bounds and this tiling.
    pub(crate) fn places_within(
        &self,
        map: Bounds,
        tiling: Tiling,
        eye: IVec2,
        target: IVec2,
    ) -> impl Iterator<Item = IVec2> + use<'_> {
        let frame = LocalFrame { eye, tiling };
        let is_on_map = map.contains(target);
        let offsets = frame.tiling.offsets(eye, target);
        offsets
            .filter(move |&offset| is_on_map && self.covers(frame.tiling.lattice(), offset))
            .map(move |offset| frame.place_of(offset).map(|way| way as i32).into())
    }

    /// Whether an offset is both in range and in the cone.
    #[inline]
    pub(crate) fn covers(&self, lattice: Lattice, offset: Offset) -> bool {
        self.is_in_range(lattice, offset) && self.is_in_cone(lattice, offset)
    }

    #[inline]
    pub(crate) fn is_in_range(&self, lattice: Lattice, offset: Offset) -> bool {
        match lattice {
            Lattice::Square => self.range.contains(offset),
            Lattice::Hex => lattice.steps(offset) <= self.radius().into(),
        }
    }

    #[inline]
    pub(crate) fn is_in_cone(&self, lattice: Lattice, offset: Offset) -> bool {
        let Some(cone) = &self.cone else { return true };
        cone.contains(lattice, offset) || self.is_in_fringe_of(cone, lattice, offset)
    }

    /// Whether the cone holds a tile although its centre is outside.
    #[inline]
    fn is_in_fringe_of(&self, cone: &Cone, lattice: Lattice, offset: Offset) -> bool {
        (self.is_cone_by_touch && cone.touches(lattice, offset))
            || (cone.is_narrow() && cone.faces(lattice, offset))
    }

    /// Whether the cone, if there is one, holds only tiles whose centre is inside. Any others are its *fringe*.
    #[inline]
    pub(crate) fn has_no_fringe(&self) -> bool {
        self.cone.is_none_or(|cone| !self.is_cone_by_touch && !cone.is_narrow())
    }

    /// The bits of a run of offsets that are in the cone.
    #[inline(always)]
    pub(crate) fn bits_in_cone(&self, lattice: Lattice, run: Run) -> u64 {
        let Some(cone) = &self.cone else { return run.bits };
        let centred = cone.filter(lattice, run);
        if self.has_no_fringe() {
            return centred;
        }
        // A tile is less than a step wide, so only those beside an edge need the exact test.
        let near_edge = cone.filter_from_any(lattice, Bounds::around((0, 0), 1), run) & !centred;
        let is_in_fringe = |offset: IVec2| self.is_in_fringe_of(cone, lattice, widen(offset));
        centred | Run { bits: near_edge, ..run }.bits_where(is_in_fringe)
    }
}
