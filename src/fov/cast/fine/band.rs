//! The part of the map that fine beams are crossing, read block by block as they come to it.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use glam::IVec2;

use crate::fov::read::{Block, Survey};
use crate::fov::scene::Scene;
use crate::sight::geometry::Quadrant;
use crate::sight::read::Raster;
use crate::sight::rule::HeightMode;

/// The columns that a block serves. It holds one more to either side, since steps come from there.
const BLOCK_COLUMNS: i32 = 62;

/// A few depths of one quadrant.
#[derive(Clone, Copy, Debug)]
pub(super) struct BandShape {
    pub quadrant: Quadrant,
    /// The depth before its first, and its last.
    pub passed: i32,
    pub last_depth: i32,
    /// The columns that beams may touch.
    pub first_column: i32,
    pub last_column: i32,
}

#[derive(Debug, Default)]
pub(super) struct Band {
    blocks: Vec<Block>,
    is_read: Vec<bool>,
}

/// A tile, and the neighbours above it in its line that a ray meets in just the same way.
pub(super) struct Stretch<'a> {
    pub block: &'a Block,
    /// Of the first tile, in the block's coordinates.
    pub at: IVec2,
    pub last_column: i32,
}

impl Band {
    /// Forgets what it has read.
    pub fn start(&mut self, shape: &BandShape) {
        let count = ((shape.last_column - shape.first_column) / BLOCK_COLUMNS + 1) as usize;
        self.is_read.clear();
        self.is_read.resize(count, false);
        if self.blocks.len() < count {
            self.blocks.resize_with(count, Block::default);
        }
    }

    /// The stretch at the start of some `columns`, which ends within them.
    #[inline]
    pub fn stretch(
        &mut self,
        scene: &Scene<'_>,
        shape: &BandShape,
        depth: i32,
        columns: RangeInclusive<i32>,
    ) -> Stretch<'_> {
        let column = *columns.start();
        let index = (column - shape.first_column) / BLOCK_COLUMNS;
        let first_own = shape.first_column + index * BLOCK_COLUMNS;
        let first_read = (first_own - 1).max(shape.first_column);
        let block = &mut self.blocks[index as usize];
        if !core::mem::replace(&mut self.is_read[index as usize], true) {
            let last_read = (first_own + BLOCK_COLUMNS).min(shape.last_column);
            read_block(scene, shape, first_read..=last_read, block);
        }

        let (block, at) = (&*block, IVec2::new(column - first_read, depth - shape.passed));
        let line = at.y as usize;
        let features = block.opaque[line] | block.hazy[line] | block.steps.any(line);
        let most = (*columns.end()).min(first_own + BLOCK_COLUMNS - 1) - column + 1;
        let featureless = (features >> at.x).trailing_zeros().min(most as u32);
        let len = block.level_run(at, featureless as usize).max(1);
        Stretch { block, at, last_column: column + len as i32 - 1 }
    }
}

#[inline(never)]
fn read_block(
    scene: &Scene<'_>,
    shape: &BandShape,
    columns: RangeInclusive<i32>,
    block: &mut Block,
) {
    let raster = Raster {
        start: shape.quadrant.place(shape.passed, *columns.start()),
        next_line: shape.quadrant.forward(),
        len: (columns.end() - columns.start() + 1) as u32,
    };
    let lines = (shape.last_depth - shape.passed + 1) as usize;
    // A survey by levels would turn heights into walls, whereas fine beams need them as they are.
    let is_sloped = scene.context.rule.mode == HeightMode::Sloped;
    let survey = if is_sloped { scene.survey(raster.bounds(lines)) } else { Survey::Hills };
    block.read(scene, raster, lines, survey);
}
