use core::array::from_fn;

use super::masks::MAX_WORDS;
use crate::fov::cast::beam::{Beam, OutgoingRays};
use crate::fov::cast::octants::Octet;
use crate::fov::cast::tree::RayTree;

/// The wedges that are still lit behind the near square.
pub(in crate::fov) struct LitWedges {
    pub(super) words: [Octet<u16>; MAX_WORDS],
    pub(super) depth: usize,
}

impl LitWedges {
    pub fn new(depth: usize) -> Self {
        Self { words: [[0; 8]; MAX_WORDS], depth }
    }

    fn of_octant(&self, octant: usize) -> u128 {
        self.words.iter().rev().fold(0, |lit, word| lit << 16 | u128::from(word[octant]))
    }
}

impl OutgoingRays for LitWedges {
    fn depth(&self) -> usize {
        self.depth
    }

    fn lit_octants(&self) -> Octet<bool> {
        let any =
            self.words.iter().fold([0; 8], |any: Octet<u16>, word| from_fn(|i| any[i] | word[i]));
        any.map(|any| any != 0)
    }

    fn visit_beams(&self, octant: usize, visit: &mut dyn FnMut(Beam)) {
        let borders = RayTree::get(false).borders_at(self.depth);
        // A bit for each border that has a lit wedge on just one side. They come in pairs.
        let lit = self.of_octant(octant);
        let mut changes = lit ^ lit << 1;
        while changes != 0 {
            let mut next_border = || {
                let border = borders[changes.trailing_zeros() as usize];
                changes &= changes - 1;
                border
            };
            let (low, high) = (next_border(), next_border());
            visit(Beam::new(low, high, 0, self.depth));
        }
    }

    fn haze_on_diagonal(&self, octant: usize) -> Option<u32> {
        let last = RayTree::get(false).wedge_count(self.depth) - 1;
        (self.words[last / 16][octant] >> (last % 16) & 1 != 0).then_some(0)
    }
}
