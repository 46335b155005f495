//! The kernel for hills: each wedge carries its horizon, and the eight octants share each instruction.
//!
//! A wedge's *horizon* is the greatest `(elevation - eye level) / depth` that its rays have passed.
//!
//! ```text
//!                        _                depth      1    2    3    4
//!              _       _| |               rise      -2    0   -1    2
//!   eye - - - | | - - |   |               horizon   -2    0    0   1/2
//!       _____|   |___|    |               seen      yes  yes  no   yes      (targets of height 0)
//! ```
//!
//! 1. Read the square around the eye, and list the few `steps` in which a wall or a corner stands.
//! 2. `scan` goes outward. A tile's borders split the wedges of the depth before, as `table` says,
//!    and a listed step raises those that take it.
//! 3. The tile is seen if the pitch to its target is not below the horizon of a wedge at its centre,
//!    or of any of its wedges if it is opaque. Then it raises them all.
//!
//! A rise is below 2^17 and a depth at most 2^6, so two different pitches differ by more than one
//! part in 2^23. One correctly rounded `f32` division thus keeps their order exactly.

mod scan;
mod steps;
mod table;

use alloc::vec::Vec;

use glam::IVec2;

use super::caster::Cast;
use super::view::{Strip, View};
use crate::bits::{bits_between, set_bits};
use crate::map::{Bounds, TileMap};
use crate::sight::{Corners, Quadrant};
use steps::Step;

const MAX_DEPTH: usize = 64;

/// For each quadrant, its negative and its positive columns.
type Octet<T> = [T; 8];

/// Added to the rise of an opaque tile, which no other comes near.
const OPAQUE: i32 = 1 << 20;

/// The working memory of the kernel.
#[derive(Debug, Default)]
pub(super) struct Horizons {
    /// The square, row by row: each tile's elevation above the eye, and `OPAQUE`.
    rises: Vec<i32>,
    /// In the order of their tiles.
    steps: Vec<Step>,
    present: Vec<Octet<f32>>,
    /// Those of one tile.
    entered: Vec<Octet<f32>>,
    next: Vec<Octet<f32>>,
}

impl Horizons {
    /// Fills `view`. Returns `false` if it leaves that to the beams.
    pub fn cast<M: TileMap + ?Sized>(&mut self, cast: &Cast<'_, M>, view: &mut View) -> bool {
        let (outlook, area) = (&cast.outlook, cast.extent);
        let depth = (-area.min()).max(area.max() - 1).max_element() as usize;
        if depth > MAX_DEPTH || has_haze(cast) || !steps::list(cast, &mut self.steps) {
            return false;
        }
        let (side, width) = (2 * depth + 1, area.width() as usize);
        // What lies outside the area stays stale, and shades only more of the same.
        self.rises.resize(side * side, 0);
        let mut elevations = [0; 2 * MAX_DEPTH + 1];
        for y in area.min().y..area.max().y {
            let start = area.min().with_y(y);
            let corner = start + depth as i32;
            let rises = &mut self.rises[corner.y as usize * side + corner.x as usize..][..width];
            outlook.chart.elevations::<true>(start, &mut elevations[..width]);
            rises
                .iter_mut()
                .zip(&elevations)
                .for_each(|(rise, &ground)| *rise = i32::from(ground) - outlook.eye_level);
            for (rises, x) in rises.chunks_mut(64).zip((0..).step_by(64)) {
                let walls = outlook.chart.walls::<true>(start + IVec2::X * x, rises.len() as u32);
                set_bits(walls).for_each(|bit| rises[bit as usize] += OPAQUE);
            }
        }
        let has_corners = outlook.rule.corners == Corners::Solid && !self.steps.is_empty();
        let tiles = if has_corners { &table::WITH_CORNERS } else { &table::PLAIN };
        let mut seen = self.scan(tiles, depth, cast.range, outlook.arrival(0));
        if has_corners {
            unite_diagonals(&mut seen[..depth]);
        }
        write(&seen[..depth], area, cast.origin, view);
        true
    }
}

fn has_haze<M: TileMap + ?Sized>(Cast { outlook, extent, .. }: &Cast<'_, M>) -> bool {
    let (min, max) = (extent.min(), extent.max());
    let is_hazy =
        |x: i32, y| outlook.chart.hazy::<true>(IVec2::new(x, y), (max.x - x).min(64) as u32) != 0;
    outlook.can_haze_end_rays()
        && (min.x..max.x).step_by(64).any(|x| (min.y..max.y).any(|y| is_hazy(x, y)))
}

/// Only rows report a diagonal, but its two lanes go round solid corners in different ways.
fn unite_diagonals(seen: &mut [Octet<u128>]) {
    for (seen, depth) in seen.iter_mut().zip(1..) {
        for (by_rows, by_columns) in [(0, 7), (1, 5), (2, 6), (3, 4)] {
            seen[by_rows] |= seen[by_columns] & 1 << depth;
        }
    }
}

/// Puts the eye and the tiles seen within `area` into `view`.
fn write(seen: &[Octet<u128>], area: Bounds, origin: IVec2, view: &mut View) {
    view.set_only(origin);
    for quadrant in Quadrant::IN_RISING_ORDER {
        let [(depth_a, first), (depth_b, last)] = [area.min(), area.max() - 1]
            .map(|corner| quadrant.coordinates(corner.to_array().map(i64::from)));
        let depths = depth_a.max(depth_b) as i32;
        for depth in
            (1..=depths).map(|step| if quadrant.sign() > 0 { step } else { depths + 1 - step })
        {
            let [negative, positive] =
                [0, 1].map(|side| seen[depth as usize - 1][2 * quadrant.index() + side]);
            let reach = if quadrant.spans_rows() { depth } else { depth - 1 };
            let (first, last) = ((first as i32).max(-reach), (last as i32).min(reach));
            let words = [
                (-64, ((negative >> 1) as u64).reverse_bits()),
                (0, positive as u64),
                (64, (positive >> 64) as u64),
            ];
            for (start, bits) in
                words.map(|(start, bits)| (start, bits & bits_between(first - start, last - start)))
            {
                if bits != 0 {
                    let tile =
                        origin + quadrant.offset(depth, start + bits.trailing_zeros() as i32);
                    let (line, first) =
                        if quadrant.spans_rows() { (tile.y, tile.x) } else { (tile.x, tile.y) };
                    view.strips.push(Strip { line, first, bits: bits >> bits.trailing_zeros() });
                }
            }
        }
        if quadrant.spans_rows() {
            view.row_strips = view.strips.len();
        }
    }
}
