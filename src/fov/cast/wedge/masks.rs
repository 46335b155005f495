//! Which wedges of the last depth run through each tile, derived from the tree at compile time.

use crate::fov::cast::tree::{Part, RayTree};

/// The words of 16 bits that the wedges at depth 16 take.
pub(super) const MAX_WORDS: usize = 7;

const TREE: &RayTree = RayTree::get(false);

/// Some wedges of one octant.
pub(super) type WedgeMask = [u16; MAX_WORDS];

#[derive(Clone, Copy)]
pub(super) struct TileMasks {
    /// The wedges that enter the tile by a diagonal step, and by a straight one.
    pub diagonal: WedgeMask,
    pub straight: WedgeMask,
    /// For each of its lanes, one wedge that has met the same on the way here.
    pub lanes: WedgeMask,
}

/// For a square of depth `N`.
pub(super) struct Masks<const N: usize>;

impl<const N: usize> Masks<N> {
    pub const WORDS: usize = TREE.wedge_count(N).div_ceil(16);
    pub const ALL: WedgeMask = mask_of(0, TREE.wedge_count(N));

    /// By depth and column.
    pub const TILES: [[TileMasks; 17]; 17] = {
        let blank = mask_of(0, 0);
        let mut tiles = [[TileMasks { diagonal: blank, straight: blank, lanes: blank }; 17]; 17];
        // For each wedge of the present depth, the first wedge at depth `N` that lies in it. One more
        // entry holds their number. Going inward, each parent takes that of its first child.
        let mut leaves = [0; 16 * MAX_WORDS + 1];
        let mut wedge = 0;
        while wedge < leaves.len() {
            leaves[wedge] = wedge;
            wedge += 1;
        }
        let mut depth = N;
        while depth > 0 {
            let mut parent_leaves = [TREE.wedge_count(N); 16 * MAX_WORDS + 1];
            let (mut column, mut start) = (0, 0);
            while column <= depth {
                // Without corners, the wedges of a tile lie in parents that follow one another.
                let tile = TREE.tile(depth, column);
                let first_parent = tile.first_parents[Part::AcrossFirst as usize] as usize;
                let straight = start + tile.lens[Part::AcrossFirst as usize] as usize;
                let end = straight + tile.lens[Part::Straight as usize] as usize;
                let [lower_parent, upper_parent] = tile.lane_parents;
                let upper_lane = leaves[start + upper_parent as usize - first_parent];
                let lower_lane = upper_lane - (upper_parent - lower_parent) as usize;
                tiles[depth][column] = TileMasks {
                    diagonal: mask_of(leaves[start], leaves[straight]),
                    straight: mask_of(leaves[straight], leaves[end]),
                    lanes: mask_of(lower_lane, upper_lane + 1),
                };
                let mut wedge = start;
                while wedge < end {
                    let parent_leaf = &mut parent_leaves[first_parent + wedge - start];
                    if leaves[wedge] < *parent_leaf {
                        *parent_leaf = leaves[wedge];
                    }
                    wedge += 1;
                }
                (column, start) = (column + 1, end);
            }
            leaves = parent_leaves;
            depth -= 1;
        }
        tiles
    };
}

/// The wedges `start..end`.
const fn mask_of(start: usize, end: usize) -> WedgeMask {
    let all = (1_u128 << end) - (1 << start);
    let mut mask = [0; MAX_WORDS];
    let mut word = 0;
    while word < MAX_WORDS {
        mask[word] = (all >> (16 * word)) as u16;
        word += 1;
    }
    mask
}

#[cfg(test)]
mod tests {
    use alloc::{collections::BTreeSet, vec::Vec};

    use super::*;

    fn check<const N: usize>() {
        let has = |mask: WedgeMask, wedge: usize| mask[wedge / 16] >> (wedge % 16) & 1 != 0;
        let borders = TREE.borders_at(N);
        for (depth, column) in (1..=N as i32).flat_map(|d| (0..=d).map(move |c| (d, c))) {
            let masks = Masks::<N>::TILES[depth as usize][column as usize];
            let (mut paths_of_lanes, mut paths_marked) = (BTreeSet::new(), BTreeSet::new());
            for (wedge, (&low, &high)) in borders.iter().zip(&borders[1..]).enumerate() {
                let is_inside = low.column_above(depth) == column;
                let is_straight = low.column_above(depth - 1) == column;
                assert_eq!(has(masks.straight, wedge), is_inside && is_straight);
                assert_eq!(has(masks.diagonal, wedge), is_inside && !is_straight);

                let path = || Vec::from_iter((1..=depth).map(|depth| low.column_above(depth)));
                let is_lane = (low.first_centre(depth)..=high.last_centre(depth)).contains(&column);
                paths_of_lanes.extend(is_lane.then(path));
                paths_marked.extend(has(masks.lanes, wedge).then(path));
            }
            assert_eq!(paths_marked, paths_of_lanes);
        }
    }

    #[test]
    fn every_wedge_lies_in_the_tile_and_the_step_that_its_rays_take() {
        check::<8>();
        check::<16>();
    }
}
