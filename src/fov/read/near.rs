//! Reading the tiles near the eye as lines, with the eight octants side by side.
//!
//! Places off the map or outside the bounds of a cone may be read as anything, since a wall there hides only other
//! such places.

use alloc::vec::Vec;

use glam::IVec2;
use wide::u16x8;

use super::edge_walls::{Line, StepObstacles, shut_steps};
use super::{Block, Survey, read_opaque};
use crate::bits::transposed_lanes;
use crate::fov::scene::Scene;
use crate::fov::view::{FOLDED_DEPTH, MAX_LINE_DEPTH, OctantLines, Plane, fold, of_twins};
use crate::map::{BitPlane, Bounds, LazyPlane, NearWindow, PlaneCursor};
use crate::sight::geometry::Octant;
use crate::sight::read::{Raster, RunRequest};
use crate::sight::rule::Corners;

/// An array with a value for each octant. It is written out, so that each octant's directions are constants.
macro_rules! for_octants {
    (|$octant:ident| $value:expr) => { for_octants!($octant $value; 0 1 2 3 4 5 6 7) };
    ($octant:ident $value:expr; $($index:literal)*) => {
        [$({ let $octant = Octant::ALL[$index]; $value }),*]
    };
}

/// The depth at which beams take over, if the range is wider than that.
pub(in crate::fov) const HANDOVER: usize = 15;

/// From depth 1 on. A stored map gives eight lines at a time.
type Lines = [u16x8; MAX_LINE_DEPTH.next_multiple_of(8)];

/// The opaque tiles near the eye. A kernel turns them into the tiles seen.
pub(in crate::fov) struct NearLines {
    /// How many of `lines` count.
    pub depth: usize,
    pub lines: Lines,
}

/// The steps into each of those lines that are shut. It is too large to be made anew for each view.
#[derive(Debug, Default)]
pub(in crate::fov) struct ShutLines {
    pub lines: [StepObstacles<u16x8>; MAX_LINE_DEPTH],
    /// Working memory for the thin walls of a stored map.
    forward: Lines,
    across: Lines,
}

impl NearLines {
    #[inline(always)]
    pub fn new(depth: usize) -> Self {
        Self { depth, lines: Lines::default() }
    }

    /// How deep the lines go: to the radius if that is at most `most` and the range fits in 16 columns, and else to
    /// the handover.
    #[inline(always)]
    pub fn depth_for(scene: &Scene<'_>, most: usize) -> usize {
        let range = scene.viewport.range;
        let fits = range.radius() as usize <= most && !range.contains([16, 16]);
        if fits { range.radius() as usize } else { HANDOVER }
    }

    /// The line of the eye itself. Only its column 1 counts, which is on the axis of the twin octant.
    #[inline(always)]
    pub fn line_of_eye(first_line: u16x8) -> u16x8 {
        u16x8::new(of_twins(first_line.to_array())) << 1_u32
    }

    #[inline(always)]
    pub fn all(&self) -> &[u16x8; MAX_LINE_DEPTH] {
        &self.lines.as_chunks().0[0]
    }

    #[inline(always)]
    pub fn square(&mut self) -> &mut OctantLines {
        &mut self.lines.as_chunks_mut().0[0]
    }

    /// Reads any map, up to depth 16.
    pub fn read_rows<'m>(
        &mut self,
        scene: &Scene<'_>,
        runs: impl FnOnce() -> &'m mut Vec<RunRequest>,
    ) {
        let (terrain, mut rows) = (&scene.context.terrain, Plane::default());
        let square = Square::of(scene, self.depth);
        let area = scene.viewport.area_to(self.depth);
        let corner = area.min() + square.depth as i32;
        let rows_read = &mut rows[corner.y as usize..][..area.height() as usize];
        read_opaque(terrain, Raster::rows_of(area), rows_read, runs);
        if corner.x > 0 {
            rows_read.iter_mut().for_each(|row| *row <<= corner.x);
        }
        square.fold(&rows, self.square());
    }

    /// Reads any map into `block`, up to depth 16. Returns whether it has filled `shut`, which it does if more than sealed
    /// corners may shut a step.
    pub fn read_block(
        &mut self,
        scene: &Scene<'_>,
        survey: Survey,
        block: &mut Block,
        shut: &mut ShutLines,
    ) -> bool {
        let (area, square) = (scene.viewport.area_to(self.depth), Square::of(scene, self.depth));
        let corners = scene.context.rule.corners;
        block.read_planes(scene, Raster::rows_of(area), area.height() as usize, survey);
        match scene.packed.opaque {
            Some(plane) => {
                read_stored(plane, scene.context.terrain.frame.eye, self.depth, &mut self.lines)
            }
            None => *self.square() = square.fold_area(area, |line| block.opaque[line]),
        }
        if !(block.has_edge_walls() || block.has_hidden) {
            return self.find_shut_steps(corners, None, shut);
        }
        block.find_steps(corners, survey);
        // No step leads into a tile that is too high to be seen.
        let fold = |steps: &Plane| square.fold_area(area, |line| steps[line] | block.hidden[line]);
        let (y_first, straight) = (fold(&block.steps.y_first), fold(&block.steps.straight));
        let x_first = if block.steps.corners_matter { fold(&block.steps.x_first) } else { y_first };
        let along_x = u16x8::new([0, 0, 0, 0, !0, !0, !0, !0]);
        for (line, shut) in shut.lines[..self.depth].iter_mut().enumerate() {
            let (x_first, y_first) = (x_first[line], y_first[line]);
            *shut =
                [along_x.blend(x_first, y_first), along_x.blend(y_first, x_first), straight[line]];
        }
        true
    }

    /// Finds the steps that its walls shut, together with the thin walls of a stored map around `eye`. Returns whether
    /// it has filled `shut`, which it does if more than sealed corners may shut a step.
    pub fn find_shut_steps(
        &self,
        corners: Corners,
        thin_walls: Option<(&[LazyPlane; 3], IVec2)>,
        shut: &mut ShutLines,
    ) -> bool {
        let ShutLines { lines: shut, forward, across } = shut;
        let walls = &self.lines[..self.depth];
        if let Some((planes, eye)) = thin_walls {
            let window = |octant: Octant, edge: usize| {
                thin_wall_cursors(planes, eye, octant)[edge]
                    .map_or(NearWindow::BLANK, |cursor| cursor.near_window())
            };
            read_windows(for_octants!(|octant| window(octant, 0)), self.depth, forward);
            read_windows(for_octants!(|octant| window(octant, 1)), self.depth, across);
            let edges = |line: usize| [forward[line], across[line] << 1_u32];
            // With the corners a constant, the compiler drops most of the rule.
            match corners {
                Corners::Open => find_steps(Corners::Open, walls, edges, shut),
                Corners::Sealed => find_steps(Corners::Sealed, walls, edges, shut),
                Corners::Solid => find_steps(Corners::Solid, walls, edges, shut),
            }
            return true;
        }
        let has_walls = || walls.iter().fold(u16x8::ZERO, |any, &walls| any | walls) != u16x8::ZERO;
        let has_solid_corners = corners == Corners::Solid && has_walls();
        if has_solid_corners {
            find_steps(Corners::Solid, walls, |_| [u16x8::ZERO; 2], shut);
        }
        has_solid_corners
    }
}

/// `edges` gives the thin walls by which the tiles of a line are entered: forward, and across.
#[inline(always)]
fn find_steps(
    corners: Corners,
    walls: &[u16x8],
    edges: impl Fn(usize) -> [u16x8; 2],
    shut: &mut [StepObstacles<u16x8>],
) {
    let Some(&first) = walls.first() else { return };
    let mut before = Line {
        walls: NearLines::line_of_eye(first),
        across: NearLines::line_of_eye(edges(0)[0]),
        ..Line::default()
    };
    for (line, (shut, &walls)) in shut.iter_mut().zip(walls).enumerate() {
        let [forward, across] = edges(line);
        let here = Line { walls, forward, across };
        *shut = shut_steps(corners, before, here);
        before = here;
    }
}

/// Fills `lines` with the tiles of a stored map around `eye`, at least up to `depth`.
#[inline(always)]
pub(in crate::fov) fn read_stored(plane: &BitPlane, eye: IVec2, depth: usize, lines: &mut [u16x8]) {
    let windows = for_octants!(|octant| plane
        .cursor(eye, octant.column_axis(), octant.is_mirrored())
        .near_window());
    read_windows(windows, depth, lines);
}

#[inline(always)]
fn read_windows(windows: [NearWindow<'_>; 8], depth: usize, lines: &mut [u16x8]) {
    for (group, lines) in lines.as_chunks_mut().0.iter_mut().enumerate().take(3) {
        if 8 * group < depth {
            // Each vector comes with a lane for each depth, and leaves with a lane for each octant.
            *lines = transposed_lanes(for_octants!(
                |octant| windows[octant.index()].eight_lines(group, octant.is_backward())
            ));
        }
    }
}

/// Where an octant finds the thin walls on the edge by which a tile is entered forward, and on that by which it
/// is left across. A wall is stored with the lesser of its two tiles.
#[inline(always)]
pub(super) fn thin_wall_cursors(
    planes: &[LazyPlane; 3],
    eye: IVec2,
    octant: Octant,
) -> [Option<PlaneCursor<'_>>; 2] {
    let (axis, is_mirrored) = (octant.column_axis(), octant.is_mirrored());
    let cursor = |after: usize| Some(planes[after].plane()?.cursor(eye, axis, is_mirrored));
    [
        cursor(1 - axis).map(|cursor| cursor.moved(0, -isize::from(!octant.is_backward()))),
        cursor(axis).map(|cursor| cursor.moved(is_mirrored.into(), 0)),
    ]
}

/// The square of rows from which some lines are folded. The small one is much quicker.
#[derive(Clone, Copy)]
struct Square {
    /// 8 or 16.
    depth: usize,
}

impl Square {
    #[inline]
    fn of(scene: &Scene<'_>, line_depth: usize) -> Self {
        let is_small = line_depth <= 8 && !scene.viewport.range.contains([8, 8]);
        Self { depth: if is_small { 8 } else { FOLDED_DEPTH } }
    }

    #[inline]
    fn fold(self, rows: &Plane, lines: &mut OctantLines) {
        if self.depth == 8 { fold::<8>(rows, lines) } else { fold::<16>(rows, lines) }
    }

    /// For rows that begin at the corner of `area`.
    #[inline]
    fn fold_area(self, area: Bounds, row_at: impl Fn(usize) -> u64) -> OctantLines {
        let corner = area.min() + self.depth as i32;
        let (mut rows, mut lines) = (Plane::default(), OctantLines::default());
        let rows_read = &mut rows[corner.y as usize..][..area.height() as usize];
        rows_read.iter_mut().enumerate().for_each(|(line, row)| *row = row_at(line) << corner.x);
        self.fold(&rows, &mut lines);
        lines
    }
}
