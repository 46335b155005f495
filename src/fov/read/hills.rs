//! The whole square of a view over hills, as the horizon kernel takes it.

use alloc::vec::Vec;

use glam::IVec2;

use super::{Block, StepKind, Survey};
use crate::bits::{bits_between, set_bits};
use crate::fov::scene::Scene;
use crate::fov::view::MAX_LINES;
use crate::map::Bounds;
use crate::sight::geometry::StepOrder;
use crate::sight::read::Raster;
use crate::sight::rule::{Corners, ObstacleHeight};

/// The greatest depth of a window.
pub(in crate::fov) const MAX_HILL_DEPTH: usize = 64;

/// A step in which a thin wall, a low wall or a corner stands.
#[derive(Clone, Copy, Debug)]
pub(in crate::fov) struct HillStep {
    pub to: IVec2,
    pub kind: StepKind,
    /// How far the obstacle reaches above the eye. `None` if it is endless.
    pub rise: Option<i32>,
}

#[derive(Debug, Default)]
pub(in crate::fov) struct HillWindow {
    pub depth: usize,
    /// The square, row by row: how far each tile's ground is above the eye, plus `OPAQUE`. What lies
    /// outside the map is stale, and shades only more of the same.
    pub rises: Vec<i32>,
    /// Those that lead into places in range, some twice. Unless corners are solid, a diagonal step
    /// is listed for just one order.
    pub steps: Vec<HillStep>,
    /// If it has any, the rest was not read to the end.
    pub has_haze: bool,
}

impl HillWindow {
    /// Added to the rise of an opaque tile, which no other rise comes near.
    pub const OPAQUE: i32 = 1 << 20;

    /// Reads the extent of a scene, which is no deeper than [`MAX_HILL_DEPTH`].
    pub fn read(&mut self, scene: &Scene<'_>, block: &mut Block) {
        self.depth = scene.viewport.depth();
        self.rises.resize(self.side() * self.side(), 0);
        self.steps.clear();
        for area in overlapping_blocks(scene.viewport.extent) {
            block.read(scene, Raster::rows_of(area), area.height() as usize, Survey::Hills);
            self.has_haze = block.has_haze;
            if self.has_haze {
                return;
            }
            self.copy_ground(block, area, scene.context.eye_level);
            self.list_steps(scene, block, area);
        }
    }

    pub fn side(&self) -> usize {
        2 * self.depth + 1
    }

    fn copy_ground(&mut self, block: &Block, area: Bounds, eye_level: i32) {
        let corner = (area.min() + self.depth as i32).as_uvec2();
        let (side, width) = (self.side(), area.width() as usize);
        for line in 0..area.height() as usize {
            let start = (corner.y as usize + line) * side + corner.x as usize;
            let rises = &mut self.rises[start..][..width];
            for (rise, &ground) in rises.iter_mut().zip(&block.elevations[line]) {
                *rise = i32::from(ground) - eye_level;
            }
            set_bits(block.opaque[line]).for_each(|bit| rises[bit as usize] += Self::OPAQUE);
        }
    }

    fn list_steps(&mut self, scene: &Scene<'_>, block: &Block, area: Bounds) {
        const KINDS: [StepKind; 3] = [
            StepKind::Straight,
            StepKind::Diagonal(StepOrder::YFirst),
            StepKind::Diagonal(StepOrder::XFirst),
        ];
        let context = &scene.context;
        let kinds = if context.rule.corners == Corners::Solid { &KINDS[..] } else { &KINDS[..2] };
        for line in (0..area.height() as usize).filter(|&line| block.steps.any(line) != 0) {
            let y = area.min().y + line as i32;
            let half_width = scene.viewport.range.half_width(y.unsigned_abs()) as i32;
            let in_range = bits_between(-half_width - area.min().x, half_width - area.min().x);
            for &kind in kinds {
                for bit in set_bits(block.steps.of_kind(kind)[line] & in_range) {
                    let at = IVec2::new(bit as i32, line as i32);
                    let rise = match block.step_height(context, at, kind) {
                        ObstacleHeight::NONE => continue,
                        ObstacleHeight::ENDLESS => None,
                        ObstacleHeight(level) => Some(level - context.eye_level),
                    };
                    self.steps.push(HillStep { to: area.min() + at, kind, rise });
                }
            }
        }
    }
}

/// Blocks that cover `area`. They overlap by one place, so that every step lies inside one of them.
fn overlapping_blocks(area: Bounds) -> impl Iterator<Item = Bounds> {
    let size = IVec2::new(64, MAX_LINES as i32);
    let stride = size - 1;
    let steps_across = (area.max() - area.min() - 1).max(IVec2::ONE);
    let counts = (steps_across + stride - 1) / stride;
    Bounds::new(IVec2::ZERO, counts).tiles().map(move |index| {
        let min = area.min() + index * stride;
        Bounds::new(min, min + size).intersection(area)
    })
}
