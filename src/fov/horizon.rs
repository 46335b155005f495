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
//! 1. Read the square around the eye.
//! 2. At each depth, a tile is seen if the pitch to its target is not below the horizon of a wedge
//!    at its centre, or of any of its wedges if it is opaque.
//! 3. The tile's borders split the wedges of the depth before, and it raises those within it.
//!
//! A rise is below 2^17 and a depth at most 2^6, so two different pitches differ by more than one
//! part in 2^23. One correctly rounded `f32` division thus keeps their order exactly.

use alloc::vec::Vec;
use core::array::from_fn;

use glam::IVec2;

use super::caster::Cast;
use super::marks::{Line, Reader, shut_diagonals};
use super::view::{Strip, View};
use crate::bits::{bits_between, set_bits};
use crate::map::{Bounds, TileMap};
use crate::sight::{Corners, Quadrant, Range, Slope};

pub(super) const MAX_DEPTH: usize = 64;

/// For each quadrant, its negative and its positive columns.
type Octet<T> = [T; 8];

/// Added to the rise of an opaque tile, which no other comes near.
const OPAQUE: i32 = 1 << 20;

/// Which wedges of the depth before run through a tile, and which of those touch its centre.
#[derive(Clone, Copy)]
struct Tile {
    first: u16,
    last: u16,
    centre: [u16; 2],
}

/// Depth after depth from 1, each from column 0 to the diagonal.
static TILES: [Tile; MAX_DEPTH * (MAX_DEPTH + 3) / 2] = {
    let mut tiles = [Tile { first: 0, last: 0, centre: [0; 2] }; MAX_DEPTH * (MAX_DEPTH + 3) / 2];
    // Where each wedge ends.
    let (mut ends, mut index, mut depth) = ([Slope::DIAGONAL; 2048], 0, 1);
    while depth <= MAX_DEPTH as i32 {
        let (before, mut wedge, mut count, mut column) = (ends, 0, 0, 0);
        while column <= depth {
            let end =
                if column < depth { Slope::border(column + 1, depth) } else { Slope::DIAGONAL };
            let (centre, first) = (Slope::new(column, depth), wedge);
            let mut at_centre = wedge;
            while before[wedge].is_below(end) {
                at_centre += before[wedge].is_below(centre) as usize;
                (ends[count], count, wedge) = (before[wedge], count + 1, wedge + 1);
            }
            let is_between = at_centre < wedge && !centre.is_below(before[at_centre]);
            let centre = [at_centre as u16, at_centre as u16 + is_between as u16];
            tiles[index] = Tile { first: first as u16, last: wedge as u16, centre };
            (ends[count], count, index, column) = (end, count + 1, index + 1, column + 1);
            wedge += !end.is_below(before[wedge]) as usize;
        }
        depth += 1;
    }
    tiles
};

/// The working memory of the kernel.
#[derive(Debug, Default)]
pub(super) struct Horizons {
    /// The square, row by row: each tile's elevation above the eye, and `OPAQUE`.
    rises: Vec<i32>,
    present: Vec<Octet<f32>>,
    next: Vec<Octet<f32>>,
}

impl Horizons {
    /// Fills `view`. Returns `false` if it leaves that to the beams.
    pub fn cast<M: TileMap + ?Sized>(&mut self, cast: &Cast<'_, M>, view: &mut View) -> bool {
        let (outlook, area) = (&cast.outlook, cast.extent);
        let depth = (-area.min()).max(area.max() - 1).max_element() as usize;
        if depth > MAX_DEPTH || has_marks(cast) {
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
                .zip(elevations)
                .for_each(|(rise, ground)| *rise = i32::from(ground) - outlook.eye_level);
            for (rises, x) in rises.chunks_mut(64).zip((0..).step_by(64)) {
                let walls = outlook.chart.walls::<true>(start + IVec2::X * x, rises.len() as u32);
                set_bits(walls).for_each(|bit| rises[bit as usize] += OPAQUE);
            }
        }
        let target_height = outlook.arrival(0);
        let seen = self.scan(depth, cast.range, target_height);
        write(&seen[..depth], area, cast.origin, view);
        true
    }

    /// For each depth and octant, the columns seen.
    #[inline(never)]
    fn scan(
        &mut self,
        last_depth: usize,
        range: Range,
        target_height: i32,
    ) -> [Octet<u128>; MAX_DEPTH] {
        let Self { rises, present, next } = self;
        let wedges = usize::from(TILES[(last_depth * (last_depth + 3) / 2).saturating_sub(1)].last)
            + last_depth
            + 1;
        for horizons in [&mut *present, &mut *next] {
            horizons.resize(wedges.max(horizons.len()), [0.0; 8]);
        }
        present[0] = [f32::NEG_INFINITY; 8];
        let (side, mut seen, mut tiles) =
            (2 * last_depth as i32 + 1, [[0; 8]; MAX_DEPTH], &TILES[..]);
        let index_of = |place: IVec2| place.y * side + place.x;
        let forward: Octet<i32> = from_fn(|octant| index_of(Quadrant::ALL[octant / 2].forward()));
        let across: Octet<i32> = from_fn(|octant| {
            index_of(Quadrant::ALL[octant / 2].across()) * (octant as i32 % 2 * 2 - 1)
        });

        for (depth, seen) in (1..=last_depth).zip(&mut seen) {
            let (row, rest) = tiles.split_at(depth + 1);
            let in_range = &row[..=depth.min(range.half_width(depth as u32) as usize)];
            let mut indices: Octet<i32> =
                from_fn(|octant| side * side / 2 + forward[octant] * depth as i32);
            let mut count = 0;
            for (tiles, shift) in in_range.chunks(32).zip((0..).step_by(32)) {
                let mut bits = [0_u32; 8];
                for (tile, column) in tiles.iter().zip(0..) {
                    let rises: Octet<i32> = from_fn(|octant| rises[indices[octant] as usize]);
                    let before = &present[tile.first.into()..=tile.last.into()];
                    let lanes = least(
                        present[usize::from(tile.centre[0])],
                        present[usize::from(tile.centre[1])],
                    );
                    let (is_seen, pitches) =
                        meet(rises, depth as f32, target_height, lanes, before);
                    for (behind, before) in next[count..][..before.len()].iter_mut().zip(before) {
                        *behind =
                            from_fn(
                                |i| if before[i] > pitches[i] { before[i] } else { pitches[i] },
                            );
                    }
                    count += before.len();
                    bits = from_fn(|octant| bits[octant] | (is_seen[octant] & 1 << column));
                    indices = from_fn(|octant| indices[octant] + across[octant]);
                }
                seen.iter_mut()
                    .zip(bits)
                    .for_each(|(seen, bits)| *seen |= u128::from(bits) << shift);
            }
            core::mem::swap(present, next);
            tiles = rest;
        }
        seen
    }
}

#[inline(always)]
fn least(a: Octet<f32>, b: Octet<f32>) -> Octet<f32> {
    from_fn(|i| if a[i] < b[i] { a[i] } else { b[i] })
}

/// Whether a tile is seen, as a mask, and the horizon that it makes.
#[inline(always)]
fn meet(
    rises: Octet<i32>,
    depth: f32,
    target_height: i32,
    lanes: Octet<f32>,
    wedges: &[Octet<f32>],
) -> (Octet<u32>, Octet<f32>) {
    let pitch = |rise: i32| rise as f32 / depth;
    let reaches =
        |rise: i32, horizon: f32| u32::from(pitch(rise + target_height) >= horizon).wrapping_neg();
    if rises.iter().fold(false, |any, &rise| any | (rise > OPAQUE / 2)) {
        let any_ray = wedges.iter().copied().fold(lanes, least);
        let results: Octet<_> = from_fn(|i| match rises[i] {
            rise if rise > OPAQUE / 2 => (reaches(rise - OPAQUE, any_ray[i]), f32::INFINITY),
            rise => (reaches(rise, lanes[i]), pitch(rise)),
        });
        return (results.map(|result| result.0), results.map(|result| result.1));
    }
    (from_fn(|i| reaches(rises[i], lanes[i])), from_fn(|i| pitch(rises[i])))
}

/// Whether anything but ground and opaque tiles can end a ray.
fn has_marks<M: TileMap + ?Sized>(cast: &Cast<'_, M>) -> bool {
    let (outlook, chart, area) = (&cast.outlook, &cast.outlook.chart, cast.extent);
    let reader = Reader { outlook, has_low_walls: false };
    // Words overlap by one tile, so that every corner lies inside one.
    let starts = (area.min().x..(area.max().x - 1).max(area.min().x + 1)).step_by(63);
    chart.has_low_walls(area)
        || starts.flat_map(|x| (area.min().y..area.max().y).map(move |y| IVec2::new(x, y))).any(
            |start| {
                let (len, back) =
                    ((area.max().x - start.x).min(64) as u32, IVec2::NEG_Y * start.y.signum());
                let has_shut_diagonal = || {
                    let line = |start| Line { walls: chart.walls::<true>(start, len), fences: 0 };
                    match outlook.rule.corners {
                        _ if chart.is_hex() => reader.hex_diagonals::<true>(start, back, len) != 0,
                        Corners::Open => false,
                        corners => {
                            shut_diagonals(corners, line(start + back), 0, line(start), -start.x)
                                != [0; 2]
                        }
                    }
                };
                (outlook.can_haze_end_rays() && chart.hazy::<true>(start, len) != 0)
                    || reader.fences::<true>(start, IVec2::X, len - 1) != 0
                    || (start.y != 0
                        && (reader.fences::<true>(start, back, len) != 0 || has_shut_diagonal()))
            },
        )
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
