//! How each tile cuts the wedges of the depth before, worked out at compile time.

use crate::fov::read::{HANDOVER, MAX_HILL_DEPTH};
use crate::sight::geometry::{SightRange, Slope};

const MAX_DEPTH: usize = MAX_HILL_DEPTH;
const TILE_COUNT: usize = RayTree::index_of(MAX_DEPTH + 1, 0);

/// More than there are wedges at the handover.
const NEAR_WEDGES: usize = 192;

/// One tile of an octant. A *parent* is a wedge of the depth before.
#[derive(Clone, Copy, Debug)]
pub(in crate::fov) struct TreeTile {
    /// Its rays come in three *parts*, by the [step](crate::fov::read::Step) that they take into it. Without corners,
    /// the first is empty and the second has all rays of the diagonal step. Each part has one wedge for each of `lens`
    /// parents from `first_parents` on. The parents of the last part follow right behind those of the middle one.
    pub first_parents: [u16; 3],
    pub lens: [u8; 3],
    /// The parents and the parts of its two lanes. On an axis or a diagonal both are the same lane.
    pub lane_parents: [u16; 2],
    pub lane_parts: [u8; 2],
}

pub(in crate::fov) struct RayTree {
    /// Depth after depth from 1, each from column 0 to the diagonal.
    tiles: [TreeTile; TILE_COUNT],
    /// By depth.
    wedge_counts: [u16; MAX_DEPTH + 1],
    handover_borders: [Slope; NEAR_WEDGES],
}

static WITHOUT_CORNERS: RayTree = RayTree::new(false);
static WITH_CORNERS: RayTree = RayTree::new(true);

impl RayTree {
    /// If `corners_matter`, as solid ones do, corners cut wedges too.
    pub const fn get(corners_matter: bool) -> &'static Self {
        if corners_matter { &WITH_CORNERS } else { &WITHOUT_CORNERS }
    }

    /// Numbers the tiles of an octant.
    #[inline]
    pub const fn index_of(depth: usize, column: usize) -> usize {
        depth * (depth + 1) / 2 - 1 + column
    }

    /// The tiles of one depth that are in range, from column 0.
    #[inline]
    pub fn tiles_at(&self, depth: usize, range: SightRange) -> &[TreeTile] {
        // The test for the diagonal spares most depths a square root.
        let is_whole = range.contains([depth as i64; 2]);
        let last_column = if is_whole { depth } else { range.half_width(depth as u32) as usize };
        &self.tiles[Self::index_of(depth, 0)..][..=last_column]
    }

    pub const fn wedge_count(&self, depth: usize) -> usize {
        self.wedge_counts[depth] as usize
    }

    /// Where the beams take over, wedge `i` lies between the borders `i` and `i + 1`.
    #[inline]
    pub fn handover_borders(&self) -> &[Slope] {
        &self.handover_borders[..=self.wedge_count(HANDOVER)]
    }

    const fn new(corners_matter: bool) -> Self {
        let blank = TreeTile {
            first_parents: [0; 3],
            lens: [0; 3],
            lane_parents: [0; 2],
            lane_parts: [0; 2],
        };
        let mut tree = Self {
            tiles: [blank; TILE_COUNT],
            wedge_counts: [1; MAX_DEPTH + 1],
            handover_borders: [Slope::ZERO; NEAR_WEDGES],
        };
        let mut cutter = WedgeCutter::new();
        let mut depth = 1;
        while depth <= MAX_DEPTH {
            cutter.next_depth();
            let mut column = 0;
            while column <= depth {
                tree.tiles[Self::index_of(depth, column)] =
                    cutter.cut_tile(depth as i32, column as i32, corners_matter);
                column += 1;
            }
            tree.wedge_counts[depth] = cutter.count as u16;
            if depth == HANDOVER {
                let after_zero = tree.handover_borders.split_at_mut(1).1;
                after_zero.copy_from_slice(cutter.ends.split_at(NEAR_WEDGES - 1).0);
            }
            depth += 1;
        }
        tree
    }
}

/// Cuts the wedges of one depth after another, in the order of their slopes.
struct WedgeCutter {
    /// Where each wedge of the depth before ends.
    parent_ends: [Slope; MAX_DEPTH * MAX_DEPTH],
    parent_count: usize,
    /// The parent that the next wedge lies in.
    parent: usize,
    /// Where each wedge so far of this depth ends.
    ends: [Slope; MAX_DEPTH * MAX_DEPTH],
    count: usize,
}

impl WedgeCutter {
    /// At depth 0, where the whole octant is one wedge.
    const fn new() -> Self {
        let ends = [Slope::DIAGONAL; MAX_DEPTH * MAX_DEPTH];
        Self { parent_ends: ends, parent_count: 0, parent: 0, ends, count: 1 }
    }

    const fn next_depth(&mut self) {
        self.parent_ends = self.ends;
        self.parent_count = self.count;
        self.parent = 0;
        self.count = 0;
    }

    const fn cut_tile(&mut self, depth: i32, column: i32, corners_matter: bool) -> TreeTile {
        let bounds = bounds_of_parts(depth, column, corners_matter);
        let (mut first_parents, mut lens) = ([0; 3], [0; 3]);
        let mut part = 0;
        while part < 3 {
            first_parents[part] = self.parent as u16;
            if bounds[part].is_below(bounds[part + 1]) {
                lens[part] = self.cut_up_to(bounds[part + 1]);
            }
            part += 1;
        }

        // The lanes are a hair below and above the centre. An octant has only one at either end.
        let centre = Slope::new(column, depth);
        let parent_ends = self.parent_ends.split_at(self.parent_count).0;
        let part_ends = [bounds[1], bounds[2]];
        let is_above = [column == 0, column < depth];
        TreeTile {
            first_parents,
            lens,
            lane_parents: [
                count_before(parent_ends, centre, is_above[0]) as u16,
                count_before(parent_ends, centre, is_above[1]) as u16,
            ],
            lane_parts: [
                count_before(&part_ends, centre, is_above[0]) as u8,
                count_before(&part_ends, centre, is_above[1]) as u8,
            ],
        }
    }

    /// Adds a wedge in each parent up to `end`, and returns how many those are.
    const fn cut_up_to(&mut self, end: Slope) -> u8 {
        let first = self.count;
        while self.parent_ends[self.parent].is_below(end) {
            self.ends[self.count] = self.parent_ends[self.parent];
            self.count += 1;
            self.parent += 1;
        }
        self.ends[self.count] = end;
        self.count += 1;
        if !end.is_below(self.parent_ends[self.parent]) {
            self.parent += 1;
        }
        assert!(self.count - first <= u8::MAX as usize);
        (self.count - first) as u8
    }
}

/// The slopes at which the three parts of a tile begin, and the one at which the last part ends.
const fn bounds_of_parts(depth: i32, column: i32, corners_matter: bool) -> [Slope; 4] {
    if column == 0 {
        return [Slope::ZERO, Slope::ZERO, Slope::ZERO, Slope::border(1, depth)];
    }
    let start = Slope::border(column, depth);
    let corner = if corners_matter { Slope::corner(column - 1, column, depth) } else { start };
    if column == depth {
        return [start, corner, Slope::DIAGONAL, Slope::DIAGONAL];
    }
    [start, corner, Slope::border(column, depth - 1), Slope::border(column + 1, depth)]
}

/// How many of some rising slopes lie below the ray a hair above or below `slope`.
const fn count_before(slopes: &[Slope], slope: Slope, is_above: bool) -> usize {
    let (mut low, mut high) = (0, slopes.len());
    while low < high {
        let middle = usize::midpoint(low, high);
        let is_before =
            if is_above { !slope.is_below(slopes[middle]) } else { slopes[middle].is_below(slope) };
        if is_before { low = middle + 1 } else { high = middle }
    }
    low
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;
    use crate::fov::read::Step;
    use crate::sight::geometry::Side::Above;

    /// Follows the wedges as pairs of slopes, which the table only counts.
    #[test]
    fn every_wedge_lies_in_the_tile_and_the_part_that_its_rays_take() {
        for corners_matter in [false, true] {
            let tree = RayTree::get(corners_matter);
            let mut parents = vec![(Slope::ZERO, Slope::DIAGONAL)];
            for depth in 1..=MAX_DEPTH as i32 {
                let mut wedges = Vec::new();
                for (column, part) in (0..=depth).flat_map(|c| [(c, 0), (c, 1), (c, 2)]) {
                    let tile = tree.tiles[RayTree::index_of(depth as usize, column as usize)];
                    let bounds = bounds_of_parts(depth, column, corners_matter);
                    for parent in (tile.first_parents[part]..).take(tile.lens[part].into()) {
                        let (low, high) = parents[usize::from(parent)];
                        let (low, high) = (low.max(bounds[part]), high.min(bounds[part + 1]));
                        assert!(low.is_below(high));
                        assert_eq!(
                            [low.column_above(depth), high.column_below(depth)],
                            [column; 2]
                        );
                        let taken = if low.column_above(depth - 1) == column {
                            Step::Straight
                        } else if corners_matter && low.column_half_way_to(Above, depth) < column {
                            Step::ForwardFirst
                        } else {
                            Step::AcrossFirst
                        };
                        assert_eq!(taken as usize, part);
                        let mut lanes = tile.lane_parents.into_iter().zip(tile.lane_parts);
                        assert_eq!(
                            lanes.any(|lane| lane == (parent, part as u8)),
                            (low.first_centre(depth)..=high.last_centre(depth)).contains(&column)
                        );
                        wedges.push((low, high));
                    }
                }
                let is_gapless = wedges.windows(2).all(|pair| !pair[0].1.is_below(pair[1].0));
                assert!(is_gapless && wedges.len() == tree.wedge_count(depth as usize));
                parents = wedges;
            }
        }
    }
}
