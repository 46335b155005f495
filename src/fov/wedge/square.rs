//! Reading the near square, and cutting what is seen there to the range and the map.

use core::hint::select_unpredictable;

use glam::IVec2;

use super::ending::{Ended, Haze, ShutSteps, end_at_steps};
use super::table::{self, MAX_DEPTH, MAX_WORDS};
use super::{Wedges, scan::scan};
use crate::bits::{low_bits, pack};
use crate::fov::caster::Halt;
use crate::fov::marks::{Line, Reader, shut_diagonals, shut_straights};
use crate::fov::view::NEAR_ROWS;
use crate::map::{Bounds, TileMap};
use crate::sight::{Corners, Mode, Outlook, Range, RangeShape};

/// One word a row. The place (x, y) is bit `x + N` of row `y + N`, in a square of depth `N`.
type Rows = [u64; NEAR_ROWS];

/// With more hazy tiles than this, the large square loses to beams, which end early.
const MOST_HAZY_TILES: u32 = 200;

/// Fills `rows` with the places seen in `area`, a part of the square of depth `N`. Returns `false`
/// if the square is large, and the small one would do better.
#[inline(always)]
pub(in crate::fov) fn cast_square<const N: usize, M: TileMap + ?Sized>(
    outlook: &Outlook<'_, M>,
    range: Range,
    area: Bounds,
    rows: &mut Rows,
    wedges: &mut Wedges<'_>,
) -> Result<bool, Halt> {
    debug_assert!(
        area.contains(IVec2::ZERO) && area.intersection(Bounds::around((0, 0), N as u32)) == area
    );
    let is_plain = outlook.chart.is_plain(area) && !outlook.is_too_high(0);
    read_with::<N>(area, rows, |rows| {
        outlook.chart.read_walls::<true>(area.min(), area.width(), 1, rows)
    });
    wedges.table = if N == 8 { &table::SMALL } else { &table::LARGE };
    if is_plain && outlook.rule.corners == Corners::Open {
        let column = match outlook.chart.is_direct() {
            true => {
                outlook.chart.walls::<false>(area.min().with_x(0), area.height())
                    << (area.min().y + N as i32)
            }
            false => middle_column::<N>(rows),
        };
        scan(wedges.table, rows, column, None, &mut wedges.lit);
    } else if !scan_marked::<N, M>(outlook, area, is_plain, rows, wedges)? {
        return Ok(false);
    }

    let (skipped, in_range) = (area.min() + N as i32, &rows_in_range(range)[MAX_DEPTH - N..]);
    let columns_read = low_bits(area.width()) << skipped.x;
    // In the pieces that the scan has just stored, since a load across two stores must wait for both.
    for piece in [0..N, N..N + 1, N + 1..2 * N + 1] {
        for (row, in_range) in rows[piece.clone()].iter_mut().zip(&in_range[piece]) {
            *row &= columns_read & in_range >> (MAX_DEPTH - N);
        }
    }
    clear_outside::<N>(area, rows);
    Ok(true)
}

/// The set bits as offsets from bit `N`: on either side, the nearer before the farther.
#[inline(always)]
fn outward<const N: usize>(mut bits: u64) -> impl Iterator<Item = i32> {
    core::iter::from_fn(move || {
        let (highest, ahead) = (bits.checked_ilog2()?, bits >> N);
        let bit = select_unpredictable(ahead == 0, highest, N as u32 + ahead.trailing_zeros());
        bits ^= 1 << bit;
        Some(bit as i32 - N as i32)
    })
}

#[inline(always)]
fn middle_column<const N: usize>(rows: &Rows) -> u64 {
    rows[..=2 * N].iter().rev().fold(0, |column, row| 2 * column + (row >> N & 1))
}

/// Clears the rows that `area` lacks. Walls there would shade only places outside it.
#[inline(always)]
fn clear_outside<const N: usize>(area: Bounds, rows: &mut Rows) {
    if area.height() as usize <= 2 * N {
        rows[..(area.min().y + N as i32) as usize].fill(0);
        rows[(area.max().y + N as i32) as usize..=2 * N].fill(0);
    }
}

/// Fills the rows of `area` from `row`, which is given the first place of each.
#[inline(always)]
fn read<const N: usize>(area: Bounds, rows: &mut Rows, row: impl Fn(IVec2) -> u64) {
    read_with::<N>(area, rows, |rows| {
        rows.iter_mut().zip(area.min().y..).for_each(|(bits, y)| *bits = row(area.min().with_y(y)));
    });
}

#[inline(always)]
fn read_with<const N: usize>(area: Bounds, rows: &mut Rows, fill: impl FnOnce(&mut [u64])) {
    let skipped = area.min() + N as i32;
    fill(&mut rows[skipped.y as usize..][..area.height() as usize]);
    if skipped.x > 0 {
        rows[..=2 * N].iter_mut().for_each(|bits| *bits <<= skipped.x);
    }
}

/// The scan where more than opacity may decide.
#[inline(never)]
fn scan_marked<const N: usize, M: TileMap + ?Sized>(
    outlook: &Outlook<'_, M>,
    area: Bounds,
    is_plain: bool,
    rows: &mut Rows,
    wedges: &mut Wedges<'_>,
) -> Result<bool, Halt> {
    let (chart, rule, width) = (&outlook.chart, outlook.rule, area.width());
    let is_by_levels = rule.mode == Mode::ByLevels;
    clear_outside::<N>(area, rows);
    if !is_plain && !is_by_levels && !chart.is_flat(area) {
        return Err(Halt::Hills);
    }
    let reader = Reader { outlook, has_low_walls: is_by_levels && chart.has_low_walls(area) };
    // The fences after each place along x, and those between a row and the next nearer to the eye.
    let [mut hazy, mut too_high, mut after, mut between, mut hex_diagonals] = [[0; NEAR_ROWS]; 5];
    if !is_plain {
        if outlook.can_haze_end_rays() {
            read::<N>(area, &mut hazy, |start| chart.hazy::<true>(start, width));
        }
        let back = |start: IVec2| IVec2::NEG_Y * start.y.signum();
        let width_off_axis = |start: IVec2| if start.y == 0 { 0 } else { width };
        read::<N>(area, &mut after, |start| reader.fences::<true>(start, IVec2::X, width - 1));
        read::<N>(area, &mut between, |start| {
            reader.fences::<true>(start, back(start), width_off_axis(start))
        });
        if chart.is_hex() {
            read::<N>(area, &mut hex_diagonals, |start| {
                reader.hex_diagonals::<true>(start, back(start), width_off_axis(start))
            });
        }
        if is_by_levels {
            read::<N>(area, &mut too_high, |start| reader.too_high::<true>(start, width));
        }
    }
    hazy[N] &= !(1 << N);
    let any = |rows: &Rows| rows[..=2 * N].iter().fold(0, |any, bits| any | bits) != 0;
    if N > 8
        && any(&hazy)
        && hazy.iter().map(|bits| bits.count_ones()).sum::<u32>() > MOST_HAZY_TILES
    {
        return Ok(false);
    }

    let mut ended: Option<Ended> = None;
    const NONE: Ended = [[0; 8]; (MAX_DEPTH + 1) * MAX_WORDS];
    if rule.corners != Corners::Open || any(&after) || any(&between) || any(&hex_diagonals) {
        let mut diagonals = [hex_diagonals; 2];
        if !chart.is_hex() {
            let shut = |before: usize, row: usize| {
                let line = |row: usize| Line { walls: rows[row], fences: after[row] };
                shut_diagonals(rule.corners, line(before), between[row], line(row), N as i32)
            };
            (0..N).for_each(|row| [diagonals[0][row], diagonals[1][row]] = shut(row + 1, row));
            (N + 1..=2 * N)
                .for_each(|row| [diagonals[0][row], diagonals[1][row]] = shut(row - 1, row));
        }
        if diagonals[0] != diagonals[1] && N > 8 {
            return Ok(false);
        } else if diagonals[0] != diagonals[1] {
            wedges.table = &table::SMALL_WITH_CORNERS;
        }
        let mut straights = [0; NEAR_ROWS];
        for (row, straights) in straights[..=2 * N].iter_mut().enumerate().filter(|_| !is_plain) {
            *straights = shut_straights(between[row], after[row], row.abs_diff(N) as i32, N as i32);
        }
        if any(&straights) || any(&diagonals[0]) || any(&diagonals[1]) {
            let steps = ShutSteps { straights: &straights, diagonals: &diagonals };
            end_at_steps(wedges.table, &steps, ended.get_or_insert(NONE));
        }
    }
    if any(&hazy) {
        let (haze, ended) =
            (wedges.haze.insert(Haze::new(rule.haze_limit)), ended.get_or_insert(NONE));
        let hazy_rows = pack(2 * N as u32 + 1, |row| hazy[row as usize] != 0);
        for y in outward::<N>(hazy_rows) {
            for x in outward::<N>(hazy[(y + N as i32) as usize]) {
                haze.add(wedges.table, x, y, chart.haze(IVec2::new(x, y)), ended);
            }
        }
    }

    rows.iter_mut().zip(&too_high).for_each(|(bits, too_high)| *bits |= too_high);
    scan(wedges.table, rows, middle_column::<N>(rows), ended.as_ref(), &mut wedges.lit);
    rows.iter_mut().zip(&too_high).for_each(|(bits, too_high)| *bits &= !too_high);
    Ok(true)
}

/// The places of the largest square that are in `range`.
#[inline]
fn rows_in_range(range: Range) -> &'static Rows {
    // From this radius on, every shape holds the whole square.
    const RADII: usize = 2 * MAX_DEPTH + 1;
    static MASKS: [[Rows; RADII]; 4] = {
        let mut masks = [[[0; NEAR_ROWS]; RADII]; 4];
        let mut i = 0;
        while i < 4 * RADII * NEAR_ROWS {
            let (shape, radius, row) =
                (RangeShape::ALL[i / NEAR_ROWS / RADII], i / NEAR_ROWS % RADII, i % NEAR_ROWS);
            if row.abs_diff(MAX_DEPTH) <= radius {
                let half =
                    Range::new(radius as u32, shape).half_width(row.abs_diff(MAX_DEPTH) as u32);
                let half = if half > MAX_DEPTH as u32 { MAX_DEPTH as u32 } else { half };
                masks[shape as usize][radius][row] =
                    low_bits(2 * half + 1) << (MAX_DEPTH as u32 - half);
            }
            i += 1;
        }
        masks
    };
    &MASKS[range.shape() as usize][(range.radius() as usize).min(RADII - 1)]
}
