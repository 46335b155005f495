//! Reading the near square, and cutting what is seen there to the range and the map.

use glam::IVec2;

use super::ending::{Ended, Haze, ShutSteps, end_at_steps};
use super::table::{self, MAX_DEPTH, MAX_WORDS};
use super::{Wedges, scan::scan};
use crate::bits::{bits_between, low_bits, set_bits};
use crate::fov::caster::Halt;
use crate::fov::marks::{Line, Reader, shut_diagonals};
use crate::fov::view::NEAR_ROWS;
use crate::map::{Bounds, TileMap};
use crate::sight::{Corners, Mode, Outlook, Range, RangeShape};

/// One word a row. The place (x, y) is bit `x + N` of row `y + N`, in a square of depth `N`.
type Rows = [u64; NEAR_ROWS];

/// With more hazy tiles than this, beams are faster: they end early, and the square cannot.
const MOST_HAZY_TILES: u32 = 200;

/// Fills `rows` with the places seen in `area`, a part of the square of depth `N`. Returns `false`
/// if it leaves that to the beams.
#[inline(always)]
pub(in crate::fov) fn cast_square<const N: usize, M: TileMap + ?Sized>(
    outlook: &Outlook<'_, M>,
    range: Range,
    area: Bounds,
    rows: &mut Rows,
    wedges: &mut Wedges,
) -> Result<bool, Halt> {
    debug_assert!(
        area.contains(IVec2::ZERO) && area.intersection(Bounds::around((0, 0), N as u32)) == area
    );
    let is_plain = outlook.chart.is_plain(area) && !outlook.is_too_high(0);
    // Other rows stay stale, but shade only tiles that are off the map, range or cone too.
    read::<N>(area, rows, |start| outlook.chart.walls::<true>(start, area.width()));
    wedges.table = if N == 8 { &table::SMALL } else { &table::LARGE };
    if is_plain && outlook.rule.corners == Corners::Open {
        scan(wedges.table, rows, &const { [[0; 8]; MAX_DEPTH * 7] }, &mut wedges.lit);
    } else if !scan_marked::<N, M>(outlook, area, is_plain, rows, wedges)? {
        return Ok(false);
    }

    let (skipped, in_range) = (area.min() + N as i32, &rows_in_range(range)[MAX_DEPTH - N..]);
    let columns_read = low_bits(area.width()) << skipped.x;
    for (row, in_range) in rows[..=2 * N].iter_mut().zip(in_range) {
        *row &= columns_read & in_range >> (MAX_DEPTH - N);
    }
    if area.height() as usize <= 2 * N {
        rows[..skipped.y as usize].fill(0);
        rows[skipped.y as usize + area.height() as usize..=2 * N].fill(0);
    }
    Ok(true)
}

/// Fills the rows of `area` from `row`, which is given the first place of each.
#[inline(always)]
fn read<const N: usize>(area: Bounds, rows: &mut Rows, row: impl Fn(IVec2) -> u64) {
    let skipped = area.min() + N as i32;
    for (bits, y) in
        rows[skipped.y as usize..][..area.height() as usize].iter_mut().zip(area.min().y..)
    {
        *bits = row(area.min().with_y(y));
    }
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
    wedges: &mut Wedges,
) -> Result<bool, Halt> {
    let (chart, rule, width) = (&outlook.chart, outlook.rule, area.width());
    let is_by_levels = rule.mode == Mode::ByLevels;
    if !is_plain && !is_by_levels && !chart.is_flat(area) {
        return Err(Halt::Hills);
    }
    let reader = Reader { outlook, has_low_walls: is_by_levels && chart.has_low_wall(area) };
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
        if chart.frame.is_hex() {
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
    if any(&hazy) && hazy.iter().map(|bits| bits.count_ones()).sum::<u32>() > MOST_HAZY_TILES {
        return Ok(false);
    }

    let mut ended: Ended = [[0; 8]; MAX_DEPTH * MAX_WORDS];
    if rule.corners != Corners::Open || any(&after) || any(&between) || any(&hex_diagonals) {
        let mut steps = [ShutSteps::default(); NEAR_ROWS];
        let (columns, mut do_ways_differ) = (low_bits(width) << (area.min().x + N as i32), false);
        for y in area.min().y..area.max().y {
            let (row, before) = ((y + N as i32) as usize, (y - y.signum() + N as i32) as usize);
            let line = |row: usize| Line { walls: rows[row], fences: after[row] };
            let diagonal = match y {
                _ if y == 0 || chart.frame.is_hex() => [hex_diagonals[row]; 2],
                _ => shut_diagonals(rule.corners, line(before), between[row], line(row), N as i32),
            };
            let along_x = (after[row] & low_bits(N as u32))
                | (after[row] << 1 & bits_between(N as i32 + 1, 63));
            steps[row] = ShutSteps {
                along_y: between[row],
                along_x,
                diagonal: diagonal.map(|bits| bits & columns),
            };
            do_ways_differ |= steps[row].diagonal[0] != steps[row].diagonal[1];
        }
        if do_ways_differ {
            wedges.table =
                if N == 8 { &table::SMALL_WITH_CORNERS } else { &table::LARGE_WITH_CORNERS };
        }
        end_at_steps(wedges.table, &steps, &mut ended);
    }
    if any(&hazy) {
        let haze = wedges.haze.insert(Haze::new(rule.haze_limit));
        for y in (0..area.max().y).chain((area.min().y..0).rev()) {
            let bits = hazy[(y + N as i32) as usize];
            let west = set_bits((bits << (64 - N)).reverse_bits()).map(|bit| -1 - bit as i32);
            for x in set_bits(bits >> N).map(|bit| bit as i32).chain(west) {
                haze.add(wedges.table, x, y, chart.haze(IVec2::new(x, y)), &mut ended);
            }
        }
    }

    rows.iter_mut().zip(&too_high).for_each(|(bits, too_high)| *bits |= too_high);
    scan(wedges.table, rows, &ended, &mut wedges.lit);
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
