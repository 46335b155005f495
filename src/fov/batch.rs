//! Up to 128 eyes that go through the three stages together.

use alloc::vec::Vec;

use glam::IVec2;

use super::cast::{BatchInput, BatchKernel};
use super::read::{Window, WindowKind};
use super::view::{ViewBits, WindowRows, WindowStack};
use super::write::SeenWindow;
use crate::map::Lattice;
use crate::sight::Sight;
use crate::sight::read::{DynMap, RunRequest};
use crate::sight::rule::Corners;

/// A batch costs about as much as it saves on this many eyes of its greatest radius.
const EYES_TO_BREAK_EVEN: i64 = 24;

/// What casting one eye of this radius in a batch saves, in tiles of an octant or so.
#[inline]
pub(super) fn saving_of_eye(radius: u32) -> i64 {
    i64::from(radius.max(6).pow(2))
}

/// What a batch costs in the same unit, however few eyes it has.
#[inline]
pub(super) fn cost_of_batch(greatest_radius: u32) -> i64 {
    EYES_TO_BREAK_EVEN * saving_of_eye(greatest_radius)
}

/// Whether so many eyes with one sight are worth a batch.
pub(super) fn batch_pays(sight: &Sight, eyes: u64) -> bool {
    Window::suits(sight) && eyes >= EYES_TO_BREAK_EVEN as u64
}

/// [`clear`](Self::clear) it, [`add`](Self::add) eyes, [`cast`](Self::cast) it, and ask what each has
/// [`seen`](Self::seen).
#[derive(Debug, Default)]
pub(super) struct Batch {
    windows: Vec<Window>,
    has_plain_windows: bool,
    saving: i64,
    input: BatchInput,
    kernel: BatchKernel,
    seen: WindowStack,
    runs: Vec<RunRequest>,
}

impl Batch {
    pub fn clear(&mut self) {
        self.windows.clear();
        self.has_plain_windows = false;
        self.saving = 0;
        self.input.ranges.clear();
        self.input.depth = 0;
        self.input.has_thin_walls = false;
        self.input.sealed = ViewBits::NONE;
        self.input.solid = ViewBits::NONE;
    }

    /// How many eyes it has.
    #[inline]
    pub fn len(&self) -> usize {
        self.windows.len()
    }

    /// Adds an eye on the map whose sight [suits](Window::suits) a batch, unless the map around it is
    /// more than a batch can take. Returns whether it did. There must be room.
    #[inline(always)]
    pub fn add(&mut self, map: &DynMap<'_>, sight: &Sight, eye: IVec2) -> bool {
        let area = Window::area_of(map, sight, eye);
        // Where the first few windows all have thin walls, asking whether the others do is not worth it.
        let may_be_plain = self.has_plain_windows || self.windows.len() < 8;
        let Some(kind) = WindowKind::survey(map, sight, eye, area, may_be_plain) else {
            return false;
        };
        self.windows.push(Window { eye, area, kind });
        let (index, input, lattice) =
            (self.windows.len() - 1, &mut self.input, map.tiling.lattice());
        self.saving += saving_of_eye(sight.radius());
        input.depth = input.depth.max(sight.radius() as usize);
        self.has_plain_windows |= kind == WindowKind::Plain;
        input.has_thin_walls |= kind == WindowKind::ThinWalls;
        match sight.corners() {
            Corners::Sealed if lattice == Lattice::Square => input.sealed.insert(index),
            Corners::Solid if lattice == Lattice::Square => input.solid.insert(index),
            _ => {}
        }
        let range = sight.range.on(lattice);
        let known = input.ranges.iter().position(|&(known, _)| known == range);
        let place = known.unwrap_or_else(|| {
            input.ranges.push((range, ViewBits::NONE));
            input.ranges.len() - 1
        });
        input.ranges[place].1.insert(index);
        true
    }

    /// Whether [`add`](Self::add) would take an eye.
    pub fn would_take(map: &DynMap<'_>, sight: &Sight, eye: IVec2) -> bool {
        WindowKind::survey(map, sight, eye, Window::area_of(map, sight, eye), true).is_some()
    }

    /// Whether casting it is quicker than casting its eyes one by one.
    pub fn pays(&self) -> bool {
        self.saving >= cost_of_batch(self.input.depth as u32)
    }

    pub fn cast(&mut self, map: &DynMap<'_>) {
        let Self { windows, input, kernel, seen, runs, .. } = self;
        let depth = input.depth;
        fill_stack(&mut input.opaque, windows, depth, |window, rows| {
            window.read_opaque(map, depth, rows, runs)
        });
        if input.has_thin_walls {
            for (stack, axis) in input.thin_walls.iter_mut().zip(IVec2::AXES) {
                fill_stack(stack, windows, depth, |window, rows| {
                    window.read_thin_walls(map, depth, axis, rows)
                });
            }
        }
        seen.resize(depth);
        seen.clear();
        kernel.cast(input, map.tiling.lattice(), seen);
        seen.turn();
    }

    /// Of the eye that was added at `index`.
    #[inline]
    pub fn seen(&self, index: usize) -> SeenWindow<'_> {
        SeenWindow {
            window: &self.windows[index],
            stack: &self.seen,
            index,
            depth: self.input.depth,
        }
    }
}

/// Lets `read` fill one plane of each window, and leaves `stack` turned.
fn fill_stack(
    stack: &mut WindowStack,
    windows: &[Window],
    depth: usize,
    mut read: impl FnMut(&Window, &mut WindowRows),
) {
    stack.resize(depth);
    let mut rows = [0; 64];
    for (view, window) in windows.iter().enumerate() {
        read(window, &mut rows);
        stack.set_window(view, &rows);
    }
    stack.turn();
}
