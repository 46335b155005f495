//! The scan through all eight octants at once.

use alloc::vec::Vec;
use core::{array::from_fn, hint::black_box};

use glam::IVec2;

use super::steps::Step;
use super::table::{Tile, Tiles, index_of};
use super::{Horizons, MAX_DEPTH, OPAQUE, Octet};
use crate::sight::{Quadrant, Range};

impl Horizons {
    /// For each depth and octant, the columns seen.
    #[inline(never)]
    pub(super) fn scan(
        &mut self,
        tiles: &Tiles,
        last_depth: usize,
        range: Range,
        target_height: i32,
    ) -> [Octet<u128>; MAX_DEPTH] {
        let Self { rises, steps, present, entered, next } = self;
        let wedges =
            usize::from(tiles[index_of(last_depth.max(1) + 1, 0) - 1].last) + 2 * last_depth + 2;
        for horizons in [&mut *present, &mut *next] {
            horizons.resize(wedges.max(horizons.len()), [0.0; 8]);
        }
        present[0] = [f32::NEG_INFINITY; 8];
        let (side, mut seen) = (2 * last_depth as i32 + 1, [[0; 8]; MAX_DEPTH]);
        let mut steps = &steps[..];
        let stride = |place: IVec2| place.y * side + place.x;
        let forward: Octet<i32> = from_fn(|octant| stride(Quadrant::ALL[octant / 2].forward()));
        let across: Octet<i32> = from_fn(|octant| {
            stride(Quadrant::ALL[octant / 2].across()) * (octant as i32 % 2 * 2 - 1)
        });

        for (depth, seen) in (1..=last_depth).zip(&mut seen) {
            let mut index = index_of(depth, 0);
            let in_range = &tiles[index..][..=depth.min(range.half_width(depth as u32) as usize)];
            let mut indices: Octet<i32> =
                from_fn(|octant| side * side / 2 + forward[octant] * depth as i32);
            let mut count = 0;
            for (tiles, shift) in in_range.chunks(32).zip((0..).step_by(32)) {
                // In memory, the eight are one vector; in registers, they would be eight numbers.
                let mut bits = [0_u32; 8];
                let bits = black_box(&mut bits);
                for (tile, column) in tiles.iter().zip(0..) {
                    let rises: Octet<i32> = from_fn(|octant| rises[indices[octant] as usize]);
                    let mut before = &present[tile.first.into()..=tile.last.into()];
                    if tile.cut.is_some()
                        || steps.first().is_some_and(|step| usize::from(step.tile) == index)
                    {
                        before = enter(tile, index, before, &mut steps, entered);
                    }
                    let lanes = least(
                        before[usize::from(tile.centre[0])],
                        before[usize::from(tile.centre[1])],
                    );
                    let (is_seen, pitches) =
                        meet(rises, depth as f32, target_height, lanes, before);
                    raise(&mut next[count..][..before.len()], before, pitches);
                    (count, index) = (count + before.len(), index + 1);
                    *bits = from_fn(|octant| bits[octant] | (is_seen[octant] & 1 << column));
                    indices = from_fn(|octant| indices[octant] + across[octant]);
                }
                seen.iter_mut()
                    .zip(*bits)
                    .for_each(|(seen, bits)| *seen |= u128::from(bits) << shift);
            }
            core::mem::swap(present, next);
        }
        debug_assert!(steps.is_empty(), "each step leads into a tile that is in range");
        seen
    }
}

/// A tile's wedges once its corner has cut one, and its steps, the first of `steps`, have raised some.
#[inline(always)]
fn enter<'a>(
    tile: &Tile,
    index: usize,
    before: &[Octet<f32>],
    steps: &mut &[Step],
    entered: &'a mut Vec<Octet<f32>>,
) -> &'a [Octet<f32>] {
    entered.clear();
    entered.extend_from_slice(&before[..tile.cut.map_or(0, |cut| usize::from(cut) + 1)]);
    entered.extend_from_slice(&before[tile.cut.unwrap_or(0).into()..]);
    while let [step, rest @ ..] = *steps
        && usize::from(step.tile) == index
    {
        let [start, end] =
            [step.part, step.part + 1].map(|part| tile.parts[usize::from(part)].into());
        for wedge in &mut entered[start..end] {
            let horizon = &mut wedge[usize::from(step.octant)];
            *horizon = horizon.max(step.pitch);
        }
        *steps = rest;
    }
    entered
}

/// The compiler would make vectors across the wedges, and shuffle the octants apart for that. A
/// barrier in the loop leaves it the octants.
#[inline(always)]
fn raise(behind: &mut [Octet<f32>], before: &[Octet<f32>], pitches: Octet<f32>) {
    for (behind, &before) in behind.iter_mut().zip(before) {
        *behind = from_fn(|i| if before[i] > pitches[i] { before[i] } else { pitches[i] });
        black_box(());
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
