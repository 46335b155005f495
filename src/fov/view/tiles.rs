//! A set of tiles whose size follows what it holds: a small window of rows, and strips for the rest.

use alloc::vec::Vec;
use core::ops::Range;

use glam::IVec2;

use super::Plane;
use crate::bits::Run;
use crate::map::Bounds;

/// Up to 64 tiles of one row or column. Bit 0 is the tile at `first` along that line.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Strip {
    pub line: i32,
    pub first: i32,
    pub bits: u64,
}

impl Strip {
    #[inline]
    pub fn as_row(&self) -> Run {
        Run::row(IVec2::new(self.first, self.line), self.bits)
    }

    #[inline]
    pub(super) fn as_column(&self) -> Run {
        Run { start: IVec2::new(self.line, self.first), step: IVec2::Y, bits: self.bits }
    }
}

/// No tile is in it twice.
// In this order, what a fog reads of each of its many views lies in few cache lines.
#[derive(Debug, Default)]
#[repr(C)]
pub(crate) struct View {
    /// Rows and then columns, each in rising order. A strip's bits end before the next strip begins.
    pub strips: Vec<Strip>,
    pub row_strips: usize,
    /// The tile of bit 0 in the first of `near`. At the ends of `i32` it may have wrapped.
    pub corner: IVec2,
    /// How many of `near` count; the others are stale.
    pub near_len: usize,
    pub near: Plane,
}

impl View {
    #[inline]
    pub fn clear(&mut self) {
        self.strips.clear();
        self.row_strips = 0;
        self.near_len = 0;
    }

    #[inline]
    pub fn set_only(&mut self, tile: IVec2) {
        self.clear();
        self.corner = tile;
        self.near_len = 1;
        self.near[0] = 1;
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.strips.clone_from(&source.strips);
        *self = Self { strips: core::mem::take(&mut self.strips), ..*source };
    }

    #[inline]
    pub fn near(&self) -> &[u64] {
        &self.near[..self.near_len]
    }

    #[inline]
    pub(super) fn rows_and_columns(&self) -> (&[Strip], &[Strip]) {
        self.strips.split_at(self.row_strips)
    }

    #[inline]
    pub fn contains(&self, tile: IVec2) -> bool {
        let has = |bits: u64, at: i32| bits.unbounded_shr(at as u32) & 1 != 0;
        let is_in = |strips: &[Strip], line: i32, at: i32| {
            let before =
                &strips[..strips.partition_point(|strip| (strip.line, strip.first) <= (line, at))];
            before.last().is_some_and(|strip| {
                strip.line == line && has(strip.bits, at.wrapping_sub(strip.first))
            })
        };
        let offset = tile.wrapping_sub(self.corner);
        let (rows, columns) = self.rows_and_columns();
        self.near().get(offset.y as u32 as usize).is_some_and(|&row| has(row, offset.x))
            || is_in(rows, tile.y, tile.x)
            || is_in(columns, tile.x, tile.y)
    }

    pub fn words(&self) -> impl Iterator<Item = u64> {
        self.near().iter().copied().chain(self.strips.iter().map(|strip| strip.bits))
    }

    #[inline]
    pub(super) fn near_run(&self, row: usize) -> Run {
        Run::row(self.corner.wrapping_add(IVec2::Y * row as i32), self.near[row])
    }

    /// The near rows and then the strips.
    #[inline]
    pub fn run(&self, index: usize) -> Option<Run> {
        Some(match index.checked_sub(self.near_len) {
            None => self.near_run(index),
            Some(index) if index < self.row_strips => self.strips[index].as_row(),
            Some(index) => self.strips.get(index)?.as_column(),
        })
    }

    /// The same from `start` on, in loops that know each run's direction.
    #[inline]
    pub fn runs_from(&self, start: usize) -> impl Iterator<Item = Run> {
        let (rows, columns) = self.rows_and_columns();
        let skipped = start.saturating_sub(self.near_len);
        (start..self.near_len)
            .map(|row| self.near_run(row))
            .chain(rows.iter().skip(skipped).map(Strip::as_row))
            .chain(columns.iter().skip(skipped.saturating_sub(rows.len())).map(Strip::as_column))
    }

    /// Replaces the bits of every run with some of them.
    #[inline]
    pub fn filter_runs(&mut self, mut filter: impl FnMut(Run) -> u64) {
        for row in 0..self.near_len {
            if self.near[row] != 0 {
                self.near[row] = filter(self.near_run(row));
            }
        }
        let (rows, columns) = self.strips.split_at_mut(self.row_strips);
        rows.iter_mut().for_each(|strip| strip.bits = filter(strip.as_row()));
        columns.iter_mut().for_each(|strip| strip.bits = filter(strip.as_column()));
    }

    /// For a filtered copy of `whole`: filters what `whole` has in `area` anew.
    pub fn refilter(&mut self, whole: &Self, area: Bounds, filter: &dyn Fn(Run) -> u64) {
        let redo = |bits: &mut u64, run: Run| {
            if let Some(inside) = run.within(area) {
                let skipped = inside.start.wrapping_sub(run.start).dot(run.step);
                *bits = *bits & !(inside.bits << skipped) | filter(inside) << skipped;
            }
        };
        (0..whole.near_len).for_each(|row| redo(&mut self.near[row], whole.near_run(row)));
        whole.visit_indexed_strips(area, |index, run| redo(&mut self.strips[index].bits, run));
    }

    /// Visits the strips that touch `area`, and perhaps others.
    #[inline]
    pub fn visit_strips(&self, area: Bounds, mut visit: impl FnMut(Run)) {
        self.visit_indexed_strips(area, |_, run| visit(run));
    }

    #[inline]
    fn visit_indexed_strips(&self, area: Bounds, mut visit: impl FnMut(usize, Run)) {
        let (rows, columns) = self.rows_and_columns();
        let (xs, ys) = (area.min().x..area.max().x, area.min().y..area.max().y);
        visit_within(rows, ys.clone(), xs.clone(), |index| visit(index, rows[index].as_row()));
        visit_within(columns, xs, ys, |index| {
            visit(rows.len() + index, columns[index].as_column())
        });
    }
}

/// Visits the index of each strip of some `lines` that may reach into `along`, and perhaps of others.
#[inline]
fn visit_within(
    strips: &[Strip],
    lines: Range<i32>,
    along: Range<i32>,
    mut visit: impl FnMut(usize),
) {
    // A search for each line pays only in a large view.
    if strips.len() <= 128 {
        return (0..strips.len()).for_each(visit);
    }
    let first_from = |line: i32, guess: usize| {
        let earliest = (line, along.start.saturating_sub(63));
        search_near(strips, guess, |strip| (strip.line, strip.first) < earliest)
    };
    let mut line = lines.start;
    // Neighbouring lines have about equally many strips, so the last stride is a good guess at the next.
    let (mut start, mut stride) = (strips.len() / 2, 0);
    while line < lines.end {
        let found = first_from(line, start + stride);
        stride = if line == lines.start { 0 } else { found - start };
        start = found;
        let is_wanted =
            |index: &usize| strips[*index].line == line && strips[*index].first < along.end;
        (start..strips.len()).take_while(is_wanted).for_each(&mut visit);
        line = strips.get(start).map_or(lines.end, |strip| strip.line.max(line + 1));
    }
}

/// Like `partition_point`, but the quicker the nearer `guess` is.
#[inline]
fn search_near(strips: &[Strip], guess: usize, is_before: impl Fn(&Strip) -> bool) -> usize {
    let guess = guess.min(strips.len() - 1);
    let (mut low, mut high, mut step) = (guess, guess + 1, 1);
    while low > 0 && !is_before(&strips[low]) {
        (high, low, step) = (low, low.saturating_sub(step), 4 * step);
    }
    while high < strips.len() && is_before(&strips[high]) {
        (low, high, step) = (high, (high + step).min(strips.len()), 4 * step);
    }
    low + strips[low..high].partition_point(is_before)
}
