//! How each tile cuts the wedges of the depth before, worked out at compile time.

use super::MAX_DEPTH;
use crate::sight::Slope;

/// Depth after depth from 1, each from column 0 to the diagonal.
pub(super) type Tiles = [Tile; index_of(MAX_DEPTH + 1, 0)];

pub(super) static PLAIN: Tiles = tiles(false);
/// Corners part wedges too, as they must if they are solid.
pub(super) static WITH_CORNERS: Tiles = tiles(true);

#[derive(Clone, Copy)]
pub(super) struct Tile {
    /// The wedges of the depth before that run through it. The other fields count from the first.
    pub first: u16,
    pub last: u16,
    /// The one that its corner cuts in two, which the fields below count as two.
    pub cut: Option<u8>,
    /// Where those begin that enter forward first, across first and straight, and where they end.
    pub parts: [u8; 4],
    /// The one or two that touch its centre.
    pub centre: [u8; 2],
}

pub(super) const fn index_of(depth: usize, column: usize) -> usize {
    depth * (depth + 1) / 2 - 1 + column
}

const fn tiles(has_corners: bool) -> Tiles {
    let mut tiles = [Tile { first: 0, last: 0, cut: None, parts: [0; 4], centre: [0; 2] };
        index_of(MAX_DEPTH + 1, 0)];
    // Where each wedge ends.
    let (mut ends, mut depth) = ([Slope::DIAGONAL; MAX_DEPTH * MAX_DEPTH], 1);
    while depth <= MAX_DEPTH as i32 {
        let (before, mut wedge, mut count, mut column) = (ends, 0, 0, 0);
        while column <= depth {
            let is_inner = 0 < column && column < depth;
            let end =
                if column < depth { Slope::border(column + 1, depth) } else { Slope::DIAGONAL };
            let corner = Slope::corner(column - 1, column, depth);
            let (first, start, mut cut) = (wedge, count, None);
            if has_corners && is_inner {
                while before[wedge].is_below(corner) {
                    (ends[count], count, wedge) = (before[wedge], count + 1, wedge + 1);
                }
                if corner.is_below(before[wedge]) {
                    (cut, ends[count], count) = (Some((wedge - first) as u8), corner, count + 1);
                }
            }
            while before[wedge].is_below(end) {
                (ends[count], count, wedge) = (before[wedge], count + 1, wedge + 1);
            }
            (ends[count], count) = (end, count + 1);

            let own = ends.split_at(count).0.split_at(start).1;
            assert!(own.len() <= u8::MAX as usize);
            let (len, centre) = (own.len() as u8, Slope::new(column, depth));
            let straight = match column {
                0 => 0,
                _ if is_inner => ending_by(own, Slope::border(column, depth - 1)),
                _ => len,
            };
            let across = if has_corners { ending_by(own, corner) } else { 0 };
            let above = if column < depth { ending_by(own, centre) } else { len - 1 };
            let is_border = above > 0 && !own[above as usize - 1].is_below(centre);
            tiles[index_of(depth as usize, column as usize)] = Tile {
                first: first as u16,
                last: wedge as u16,
                cut,
                parts: [0, across, straight, len],
                centre: [above - is_border as u8, above],
            };
            wedge += !end.is_below(before[wedge]) as usize;
            column += 1;
        }
        depth += 1;
    }
    tiles
}

/// How many wedges end at or below a slope.
const fn ending_by(ends: &[Slope], slope: Slope) -> u8 {
    let (mut low, mut high) = (0, ends.len());
    while low < high {
        let middle = usize::midpoint(low, high);
        if slope.is_below(ends[middle]) { high = middle } else { low = middle + 1 }
    }
    low as u8
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;
    use crate::sight::Side::Above;

    /// Follows the wedges as pairs of slopes, which the table only counts.
    #[test]
    fn every_wedge_lies_in_the_tile_and_the_part_that_its_rays_take() {
        for (tiles, has_corners) in [(&PLAIN, false), (&WITH_CORNERS, true)] {
            let mut present = vec![(Slope::ZERO, Slope::DIAGONAL)];
            for depth in 1..=MAX_DEPTH as i32 {
                let mut next = Vec::new();
                for column in 0..=depth {
                    let tile = tiles[index_of(depth as usize, column as usize)];
                    let [start, end] = [column, column + 1].map(|at| Slope::border(at, depth));
                    let before = &present[tile.first.into()..=tile.last.into()];
                    let mut own = Vec::from_iter(
                        before.iter().map(|&(low, high)| (start.max(low), end.min(high))),
                    );
                    if let Some(cut) = tile.cut.map(usize::from) {
                        let corner = Slope::corner(column - 1, column, depth);
                        own.splice(cut..=cut, [(own[cut].0, corner), (corner, own[cut].1)]);
                    }
                    assert_eq!(own.len(), tile.parts[3].into());
                    for (&(low, high), wedge) in own.iter().zip(0..) {
                        let is_forward_first =
                            has_corners && low.column_half_way_to(Above, depth) < column;
                        let part = if low.column_above(depth - 1) == column {
                            2
                        } else {
                            usize::from(!is_forward_first)
                        };
                        assert!(
                            low.is_below(high)
                                && (tile.parts[part]..tile.parts[part + 1]).contains(&wedge)
                        );
                        let is_lane =
                            (low.first_centre(depth)..=high.last_centre(depth)).contains(&column);
                        assert_eq!(tile.centre.contains(&wedge), is_lane);
                    }
                    next.extend(own);
                }
                assert!(
                    next.windows(2).all(|pair| !pair[0].1.is_below(pair[1].0)),
                    "no ray is lost"
                );
                present = next;
            }
        }
    }
}
