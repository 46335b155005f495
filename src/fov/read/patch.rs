//! Reading a patch of one octant, as beams meet it.

use glam::IVec2;

use super::edge_walls::{Line, StepObstacles, sealed_off, shut_steps};
use super::near::thin_wall_cursors;
use super::{Block, Survey, read_opaque};
use crate::fov::scene::Scene;
use crate::fov::view::Plane;
use crate::map::{BitPlane, Bounds, LazyPlane, PlaneCursor};
use crate::sight::geometry::Octant;
use crate::sight::read::Raster;
use crate::sight::rule::Corners;

/// The most lines in a patch.
pub(in crate::fov) const PATCH_LINES: usize = 32;

/// A word for each line of a patch.
pub(in crate::fov) type PatchWords = [u64; PATCH_LINES];

/// A few depths by at most 63 columns of an octant, all on the map.
#[derive(Clone, Copy, Debug)]
pub(in crate::fov) struct Patch {
    pub octant: Octant,
    /// The depth of line 0, which beams have already passed. Their next steps start there.
    pub passed: i32,
    /// How many lines follow that one.
    pub depths: usize,
    /// The column of bit 0.
    pub first_column: i32,
    pub last_column: i32,
}

impl Patch {
    /// The lines that beams cross, which are all but line 0.
    #[inline]
    pub fn lines(&self) -> core::ops::Range<usize> {
        1..self.depths.min(PATCH_LINES - 1) + 1
    }

    #[inline]
    pub fn places(&self) -> Bounds {
        let far_corner = self.octant.place(self.passed + self.depths as i32, self.last_column);
        Bounds::spanning(self.octant.place(self.passed, self.first_column), far_corner)
    }

    /// The bits of a raster always rise with x or y, so in a mirrored octant they start at the last column.
    #[inline]
    pub fn raster(&self) -> Raster {
        let column = if self.octant.is_mirrored() { self.last_column } else { self.first_column };
        Raster {
            start: self.octant.place(self.passed, column),
            next_line: self.octant.forward(),
            len: (self.last_column - self.first_column + 1) as u32,
        }
    }

    /// Where a tile lies in a block of that raster.
    #[inline]
    pub fn in_block(&self, depth: i32, column: i32) -> IVec2 {
        let is_mirrored = self.octant.is_mirrored();
        let bit = if is_mirrored { self.last_column - column } else { column - self.first_column };
        IVec2::new(bit, depth - self.passed)
    }

    /// A line of that raster, with the first column as bit 0.
    #[inline]
    pub fn in_columns(&self, bits: u64) -> u64 {
        let spare = 63 - (self.last_column - self.first_column);
        if self.octant.is_mirrored() && bits != 0 { bits.reverse_bits() >> spare } else { bits }
    }

    /// Fills `lines` from a stored plane, given a cursor at the eye. The bits beyond the last column hold anything.
    #[inline(always)]
    fn read_plane(&self, eye: PlaneCursor<'_>, lines: &mut PatchWords) {
        let is_backward = self.octant.is_backward();
        let passed = if is_backward { -self.passed } else { self.passed };
        let lines = &mut lines.as_chunks_mut().0[..self.depths / 8 + 1];
        eye.moved(self.first_column as u32, passed as isize).read_lines(
            is_backward,
            (self.last_column + 1 - self.first_column) as u32,
            lines,
        );
    }
}

/// What ends rays in a patch where no height matters.
#[derive(Debug, Default)]
pub(in crate::fov) struct PatchLines {
    pub walls: PatchWords,
    /// The tiles that not all rays pass freely: the walls, and some others. If `has_marks` is set, the others are
    /// `marked`: they have haze or a shut step, and must be looked at one by one. If not, they lie behind sealed
    /// corners, and the fields below are stale.
    pub stops: PatchWords,
    pub has_marks: bool,
    pub marked: PatchWords,
    pub shut: StepObstacles<PatchWords>,
    /// The tiles whose haze counts. The block that the patch was read with says how much that is.
    pub hazy: PatchWords,
    /// Working memory for the thin walls of a stored map.
    edges: [PatchWords; 2],
}

impl PatchLines {
    /// For a patch that has only opaque tiles, or also the thin walls of a stored map.
    pub fn read(
        &mut self,
        scene: &Scene<'_>,
        patch: &Patch,
        thin_walls: Option<&[LazyPlane; 3]>,
        block: &mut Block,
    ) {
        if let Some(plane) = scene.packed.opaque {
            return self.read_stored(scene, patch, plane, thin_walls);
        }
        self.read_unpacked(scene, patch, block);
        self.find_stops(scene, patch, thin_walls);
    }

    /// The same, where the map has lent its `opaque` tiles.
    #[inline(always)]
    pub fn read_stored(
        &mut self,
        scene: &Scene<'_>,
        patch: &Patch,
        opaque: &BitPlane,
        thin_walls: Option<&[LazyPlane; 3]>,
    ) {
        let (eye, octant) = (scene.context.terrain.frame.eye, patch.octant);
        patch.read_plane(
            opaque.cursor(eye, octant.column_axis(), octant.is_mirrored()),
            &mut self.walls,
        );
        self.find_stops(scene, patch, thin_walls);
    }

    #[inline(always)]
    fn find_stops(
        &mut self,
        scene: &Scene<'_>,
        patch: &Patch,
        thin_walls: Option<&[LazyPlane; 3]>,
    ) {
        let (corners, lines) = (scene.context.rule.corners, patch.lines());
        self.has_marks = thin_walls.is_some() || corners == Corners::Solid;
        if self.has_marks {
            self.hazy[lines].fill(0);
            return self.find_shut_steps(scene, patch, thin_walls);
        }
        let sealed = if corners == Corners::Sealed { u64::MAX } else { 0 };
        let mut before = 0;
        for (stops, &walls) in self.stops[..lines.end].iter_mut().zip(&self.walls) {
            *stops = walls | (sealed_off(walls, core::mem::replace(&mut before, walls)) & sealed);
        }
    }

    #[inline(never)]
    fn read_unpacked(&mut self, scene: &Scene<'_>, patch: &Patch, block: &mut Block) {
        let walls = &mut self.walls[..=patch.depths];
        read_opaque(&scene.context.terrain, patch.raster(), walls, || block.spare_runs());
        walls.iter_mut().for_each(|walls| *walls = patch.in_columns(*walls));
    }

    #[inline(never)]
    fn find_shut_steps(
        &mut self,
        scene: &Scene<'_>,
        patch: &Patch,
        thin_walls: Option<&[LazyPlane; 3]>,
    ) {
        let eye = scene.context.terrain.frame.eye;
        let cursors =
            thin_walls.map_or([None; 2], |planes| thin_wall_cursors(planes, eye, patch.octant));
        for (cursor, lines) in cursors.into_iter().zip(&mut self.edges) {
            match cursor {
                Some(cursor) => patch.read_plane(cursor, lines),
                None => lines[..=patch.depths].fill(0),
            }
        }
        // With the corners a constant, the compiler drops most of the rule.
        match scene.context.rule.corners {
            Corners::Open => self.apply_rule(Corners::Open, patch),
            Corners::Sealed => self.apply_rule(Corners::Sealed, patch),
            Corners::Solid => self.apply_rule(Corners::Solid, patch),
        }
    }

    #[inline(always)]
    fn apply_rule(&mut self, corners: Corners, patch: &Patch) {
        for at in patch.lines() {
            let [forward, across] = &self.edges;
            let line = |at: usize| Line {
                walls: self.walls[at],
                forward: forward[at],
                across: across[at] << 1,
            };
            self.mark(at, shut_steps(corners, line(at - 1), line(at)));
        }
    }

    #[inline(always)]
    fn mark(&mut self, line: usize, [a, b, c]: StepObstacles<u64>) {
        (self.shut[0][line], self.shut[1][line], self.shut[2][line]) = (a, b, c);
        self.marked[line] = a | b | c | self.hazy[line];
        self.stops[line] = self.walls[line] | self.marked[line];
    }

    /// For any patch, whose planes `block` holds.
    pub fn copy_block(
        &mut self,
        scene: &Scene<'_>,
        patch: &Patch,
        survey: Survey,
        block: &mut Block,
    ) {
        let corners = scene.context.rule.corners;
        self.has_marks = true;
        for line in 0..=patch.depths {
            self.walls[line] = patch.in_columns(block.opaque[line]);
            self.hazy[line] = patch.in_columns(block.hazy[line]);
        }
        if !(block.has_edge_walls() || block.has_hidden) {
            return self.find_shut_steps(scene, patch, None);
        }
        block.find_steps(corners, survey);
        for line in patch.lines() {
            // No step leads into a tile that is too high to be seen.
            let shut = |steps: &Plane| patch.in_columns(steps[line] | block.hidden[line]);
            let forward_first = shut(&block.steps.y_first);
            let across_first =
                if corners == Corners::Solid { shut(&block.steps.x_first) } else { forward_first };
            self.mark(line, [forward_first, across_first, shut(&block.steps.straight)]);
        }
    }
}
