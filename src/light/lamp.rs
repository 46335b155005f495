//! A light in its place, and what it gives to each tile.

use glam::IVec2;

use super::{Falloff, Light};
use crate::fov::Fov;
use crate::map::{Lattice, Offset, Tiling, widen};
use crate::sight::read::DynMap;
use crate::sight::{RangeShape, Sight};
use crate::watch::Watcher;

/// Red, green and blue, and a spare byte that makes them one word.
pub(crate) type Colour = [u8; 4];

/// Saturating sums of unsigned numbers are the same in any order.
#[inline]
pub(crate) fn add(a: Colour, b: Colour) -> Colour {
    core::array::from_fn(|channel| a[channel].saturating_add(b[channel]))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lamp {
    pub tile: IVec2,
    pub light: Light,
}

impl Watcher for Lamp {
    const MOST_CHUNKS: u64 = 1 << 14;

    fn sight(&self) -> &Sight {
        &self.light.sight
    }

    fn eye(&self, tiling: Tiling) -> Option<IVec2> {
        let Some(face) = self.light.face() else { return Some(self.tile) };
        // Two of the eight offsets that a face may have lead two steps away on hexagons.
        let is_neighbour = tiling.lattice().steps(widen(face)) == 1;
        if is_neighbour { tiling.moved(self.tile, widen(face)) } else { None }
    }
}

impl Lamp {
    /// Drops what lies behind a wall lamp.
    pub fn trim(&self, map: &DynMap<'_>, view: &mut Fov) {
        let Some(face) = self.light.face() else { return };
        let face = widen(face);
        let tiling = map.tiling;
        let front = self.eye(tiling).unwrap_or(self.tile);
        if !map.bounds.contains(front) || map.is_wall(front) {
            return view.clear();
        }
        let is_ahead =
            |[x, y]: Offset| tiling.lattice().double_dot([x + face[0], y + face[1]], face) >= 0;
        view.retain(|tile| tiling.offsets(front, tile).any(is_ahead));
    }

    /// What it gives to a tile that it sees. It rounds up, so that all such tiles get some.
    pub fn shine(&self, map: &DynMap<'_>, tile: IVec2) -> Colour {
        let eye = self.eye(map.tiling).unwrap_or(self.tile);
        self.shine_across(map.tiling, tile, 0, || self.sight().haze_before(map, eye, tile))
    }

    /// The same for a tile that lies so many storeys up or down, behind some haze.
    ///
    /// The range is as high as it is wide at every tile, so the greater of the two distances counts.
    #[inline]
    pub fn shine_across(
        &self,
        tiling: Tiling,
        tile: IVec2,
        storeys: u32,
        haze: impl FnOnce() -> Option<u32>,
    ) -> Colour {
        let (lattice, sight) = (tiling.lattice(), self.sight());
        let offset = sight.offset_from_body(tiling, self.eye(tiling).unwrap_or(self.tile), tile);
        let spread = self.spread(lattice, offset).max(self.spread(lattice, [storeys.into(), 0]));
        let colour = self.colour_at(lattice, spread);
        if !self.light.is_dimmed_by_haze() {
            return colour;
        }
        let all = u64::from(sight.haze_limit()) + 1;
        let left = all - u64::from(haze().unwrap_or(0));
        colour.map(|channel| (u64::from(channel) * left).div_ceil(all) as u8)
    }

    /// The square of the distance where that is round, and otherwise the distance.
    #[inline]
    pub(super) fn spread(&self, lattice: Lattice, [x, y]: Offset) -> u64 {
        (match (lattice, self.sight().shape()) {
            (Lattice::Hex, _) => x * x + x * y + y * y,
            (_, RangeShape::Circle | RangeShape::Rounded) => x * x + y * y,
            (_, RangeShape::Square) => x.abs().max(y.abs()),
            (_, RangeShape::Diamond) => x.abs() + y.abs(),
        }) as u64
    }

    /// Its spare byte is 1, so that it differs from a colour that is not known yet.
    pub(super) fn colour_at(&self, lattice: Lattice, spread: u64) -> Colour {
        const ONE: u64 = 1 << 24;
        let is_round = lattice == Lattice::Hex
            || matches!(self.sight().shape(), RangeShape::Circle | RangeShape::Rounded);
        // The distance is in 256ths of a tile, and `t` in units of `ONE`.
        let distance = if is_round { (spread << 16).isqrt() } else { spread << 8 };
        let t = ((distance << 16) / u64::from(self.sight().radius() + 1)).min(ONE);
        let weight = match self.light.falloff() {
            Falloff::Flat => ONE * ONE,
            Falloff::Linear => (ONE - t) * ONE,
            Falloff::Quadratic => (ONE - t) * (ONE - t),
            Falloff::Dome => ONE * ONE - t * t,
        };
        let [red, green, blue] = self
            .light
            .colour()
            .map(|channel| (u64::from(channel) * weight).div_ceil(ONE * ONE) as u8);
        [red, green, blue, 1]
    }
}
