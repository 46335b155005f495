//! A light in its place, and what it gives to each tile.

use glam::{IVec2, IVec3};

use super::{Falloff, Light};
use crate::bitmap::Reach;
use crate::map::{Lattice, Offset, Tiling, widen};
use crate::sight::{RangeShape, Sight};
use crate::space::{KeptView, Space};
use crate::watch::Watcher;

/// Red, green and blue, and a spare byte that makes them one word.
pub(crate) type Colour = [u8; 4];

pub(super) const BLACK: Colour = [0; 4];

/// Saturating sums of unsigned numbers are the same in any order.
#[inline]
pub(crate) fn add(a: Colour, b: Colour) -> Colour {
    core::array::from_fn(|channel| a[channel].saturating_add(b[channel]))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lamp {
    pub cell: IVec3,
    pub light: Light,
}

impl Watcher for Lamp {
    const MOST_CHUNKS: u64 = 1 << 14;

    fn sight(&self) -> &Sight {
        &self.light.sight
    }

    #[inline]
    fn eye(&self, tiling: Tiling) -> Option<IVec3> {
        let Some(face) = self.light.face() else { return Some(self.cell) };
        // Two of the eight offsets that a face may have lead two steps away on hexagons.
        let is_neighbour = tiling.lattice().steps(widen(face)) == 1;
        let front = tiling.moved(self.cell.truncate(), widen(face)).filter(|_| is_neighbour)?;
        Some(front.extend(self.cell.z))
    }

    /// Drops what lies behind a wall lamp.
    #[inline]
    fn finish_view(&self, map: &Space<'_>, view: &mut KeptView, _: &mut Reach) {
        let Some(face) = self.light.face().map(widen) else { return };
        let (tiling, front) = (map.tiling(), self.source(map.tiling()));
        let is_walled_in = map.is_wall(front);
        let is_ahead =
            |[x, y]: Offset| tiling.lattice().double_dot([x + face[0], y + face[1]], face) >= 0;
        let is_lit =
            |tile: IVec2| !is_walled_in && tiling.offsets(front.truncate(), tile).any(is_ahead);
        view.for_each_storey(|view| view.retain(is_lit));
    }
}

impl Lamp {
    /// The cell that it shines from, if it shines at all.
    #[inline]
    pub fn source(&self, tiling: Tiling) -> IVec3 {
        self.eye(tiling).unwrap_or(self.cell)
    }

    /// The colour that the lamp gives to a cell that it sees. This rounds up, so that all such cells get some light.
    ///
    /// Across storeys, the distance is that in tiles or that in storeys, whichever is the greater.
    pub fn shine(&self, map: &Space<'_>, cell: IVec3) -> Colour {
        let (tiling, sight) = (map.tiling(), self.sight());
        let (lattice, source) = (tiling.lattice(), self.source(tiling));
        let offset = sight.offset_from_body(tiling, source.truncate(), cell.truncate());
        let storeys = source.z.abs_diff(cell.z);
        let spread = self.spread(lattice, offset).max(self.spread(lattice, [storeys.into(), 0]));
        let colour = self.colour_at(lattice, spread);
        if !self.light.is_dimmed_by_haze() {
            return colour;
        }
        let all = u64::from(sight.haze_limit()) + 1;
        let left = all - u64::from(map.haze_before(sight, source, cell).unwrap_or(0));
        colour.map(|channel| (u64::from(channel) * left).div_ceil(all) as u8)
    }

    /// A whole number that grows with the distance: its square on hexagons and for a round range, and otherwise the distance itself.
    #[inline]
    pub(super) fn spread(&self, lattice: Lattice, [x, y]: Offset) -> u64 {
        (match (lattice, self.sight().shape()) {
            (Lattice::Hex, _) => x * x + x * y + y * y,
            (_, RangeShape::Circle | RangeShape::Rounded) => x * x + y * y,
            (_, RangeShape::Square) => x.abs().max(y.abs()),
            (_, RangeShape::Diamond) => x.abs() + y.abs(),
        }) as u64
    }

    /// The lamp's colour at a spread. The spare byte is 1, so that even black differs from a colour that is not known yet.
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
