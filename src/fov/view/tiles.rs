//! A set of tiles whose size follows what it holds: a near square, and strips for the rest.

use alloc::vec::Vec;
use core::ops::Range;

use glam::IVec2;

use super::Near;
use crate::bits::Run;
use crate::map::{Bounds, delta};
use crate::sight::geometry::Octant;

/// Up to 64 tiles of one line, with bit 0 at `first` along it. In an octant those are a depth and a column, and in a
/// view of rows they are y and x.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Strip {
    pub line: i32,
    pub first: i32,
    pub bits: u64,
}

/// The tiles of a view. None is stored twice.
// In this order, what a fog reads of each of its many views lies in few cache lines.
#[derive(Debug, Default)]
#[repr(C)]
pub(crate) struct View {
    /// Octant after octant, each in rising order. A strip's bits end before the next strip begins.
    pub strips: Vec<Strip>,
    pub near: Near,
    /// `None` if the strips are rows of the map.
    octants: Option<OctantEnds>,
}

#[derive(Clone, Copy, Debug)]
struct OctantEnds {
    eye: IVec2,
    /// The index at which the strips of each octant end, or 0 if the octant has none.
    ends: [u32; 8],
}

/// The strips of one octant. Rows of the map count as octant 0 around the tile (0, 0), where depth is y and column is
/// x, of any sign.
#[derive(Clone, Copy)]
pub(crate) struct Section<'a> {
    pub octant: Octant,
    origin: IVec2,
    /// The index of the first of `strips` in the view.
    start: usize,
    pub strips: &'a [Strip],
}

impl Section<'_> {
    /// The tiles of a strip in the order of its bits, which may be towards lesser x or y.
    #[inline]
    pub fn run(&self, strip: &Strip) -> Run {
        let start = self.origin.wrapping_add(self.octant.place(strip.line, strip.first));
        Run { start, step: self.octant.across(), bits: strip.bits }
    }

    /// The bits of a strip, from those of its run towards greater x or y.
    #[inline]
    fn strip_bits(&self, bits: u64) -> u64 {
        if self.octant.is_mirrored() { bits.reverse_bits() } else { bits }
    }

    /// Visits the strips that touch `area`, and perhaps others, by their index in the view.
    #[inline]
    fn visit_within(&self, area: Bounds, mut visit: impl FnMut(usize, Run)) {
        let corners =
            [area.min(), area.max().wrapping_sub(IVec2::ONE)].map(|tile| delta(self.origin, tile));
        let range = |axis: usize, is_negative: bool| {
            let [a, b] =
                corners.map(|offset| if is_negative { -offset[axis] } else { offset[axis] });
            let clamp = |way: i64| way.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
            clamp(a.min(b))..clamp(a.max(b) + 1)
        };
        let axis = self.octant.column_axis();
        let (lines, along) =
            (range(1 - axis, self.octant.is_backward()), range(axis, self.octant.is_mirrored()));
        visit_within(self.strips, lines, along, |index| {
            visit(self.start + index, self.run(&self.strips[index]).forwards());
        });
    }
}

impl View {
    /// From rows that are in rising order and do not overlap.
    pub fn from_rows(strips: Vec<Strip>) -> Self {
        Self { strips, ..Self::default() }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.strips.clear();
        self.near = Near::Empty;
        self.octants = None;
    }

    /// Prepares for a view that is cast in octants. The near square stays, for the caller to replace.
    #[inline]
    pub fn clear_strips(&mut self) {
        // Without strips all octants are empty already, and a small view need not touch them.
        if !self.strips.is_empty() {
            self.strips.clear();
            self.octants = None;
        }
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.strips.clone_from(&source.strips);
        (self.near, self.octants) = (source.near, source.octants);
    }

    /// Whether its strips are rows of the map.
    #[inline]
    pub fn is_in_rows(&self) -> bool {
        self.octants.is_none()
    }

    /// Says that the strips which were added since the last call lie in an octant around `eye`. The octants must come
    /// in their order.
    #[inline]
    pub fn end_octant(&mut self, eye: IVec2, octant: Octant) {
        let all = self.octants.get_or_insert(OctantEnds { eye, ends: [0; 8] });
        all.eye = eye;
        all.ends[octant.index()] = self.strips.len() as u32;
    }

    #[inline]
    pub fn section(&self, octant: Octant) -> Section<'_> {
        let Some(OctantEnds { eye, ends }) = &self.octants else {
            let strips = if octant.index() == 0 { &self.strips[..] } else { &[] };
            return Section { octant, origin: IVec2::ZERO, start: 0, strips };
        };
        let start = ends[..octant.index()].iter().copied().fold(0, u32::max) as usize;
        let end = start.max(ends[octant.index()] as usize);
        Section { octant, origin: *eye, start, strips: &self.strips[start..end] }
    }

    /// The sections that have any strips.
    #[inline]
    pub fn sections(&self) -> impl Iterator<Item = Section<'_>> {
        let count = if self.is_in_rows() { usize::from(!self.strips.is_empty()) } else { 8 };
        Octant::ALL[..count]
            .iter()
            .map(|&octant| self.section(octant))
            .filter(|section| !section.strips.is_empty())
    }

    #[inline]
    pub fn strips_of_mut(&mut self, octant: Octant) -> &mut [Strip] {
        if self.strips.is_empty() {
            return &mut [];
        }
        let Section { start, strips, .. } = self.section(octant);
        let end = start + strips.len();
        &mut self.strips[start..end]
    }

    #[inline]
    pub fn contains(&self, tile: IVec2) -> bool {
        self.near.contains(tile) || (!self.strips.is_empty() && self.is_in_strips(tile))
    }

    fn is_in_strips(&self, tile: IVec2) -> bool {
        let (strips, line, at) = match &self.octants {
            None => (&self.strips[..], tile.y, tile.x),
            Some(all) => {
                let offset = tile.wrapping_sub(all.eye);
                let (x, y) = (offset.x.saturating_abs(), offset.y.saturating_abs());
                (self.section(Octant::of(offset)).strips, x.max(y), x.min(y))
            }
        };
        let before =
            &strips[..strips.partition_point(|strip| (strip.line, strip.first) <= (line, at))];
        before.last().is_some_and(|strip| {
            strip.line == line
                && strip.bits.unbounded_shr(at.wrapping_sub(strip.first) as u32) & 1 != 0
        })
    }

    pub fn len(&self) -> usize {
        let count = |bits: u64| bits.count_ones() as usize;
        let near: usize = self.near.with_rows(|near| near.rows().iter().copied().map(count).sum());
        near + self.strips.iter().map(|strip| count(strip.bits)).sum::<usize>()
    }

    /// Visits the rows of the near square and then the strips.
    #[inline]
    pub fn visit_all_runs(&self, mut visit: impl FnMut(Run)) {
        self.near.with_rows(|near| near.runs().for_each(&mut visit));
        self.visit_all_strips(visit);
    }

    /// Visits all strips but the empty ones.
    #[inline]
    pub fn visit_all_strips(&self, mut visit: impl FnMut(Run)) {
        for section in self.sections() {
            let strips = section.strips.iter().filter(|strip| strip.bits != 0);
            strips.for_each(|strip| visit(section.run(strip).forwards()));
        }
    }

    /// Visits the strips that touch `area`, and perhaps others.
    #[inline]
    pub fn visit_strips(&self, area: Bounds, mut visit: impl FnMut(Run)) {
        for section in self.sections().filter(|_| !area.is_empty()) {
            section.visit_within(area, |_, run| visit(run));
        }
    }

    /// Replaces the bits of every run with some of them.
    #[inline]
    pub fn filter_runs(&mut self, mut filter: impl FnMut(Run) -> u64) {
        let near = self.near.rows_mut();
        for row in 0..near.len {
            if near.rows[row] != 0 {
                near.rows[row] = filter(near.run(row));
            }
        }
        for octant in Octant::ALL.into_iter().take(if self.strips.is_empty() { 0 } else { 8 }) {
            let section =
                Section { octant, origin: self.section(octant).origin, start: 0, strips: &[] };
            for strip in self.strips_of_mut(octant).iter_mut().filter(|strip| strip.bits != 0) {
                strip.bits = section.strip_bits(filter(section.run(strip).forwards()));
            }
        }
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
    if strips.len() <= 64 {
        let may_touch = |&index: &usize| {
            let Strip { line, first, bits } = strips[index];
            bits != 0 && lines.contains(&line) && first < along.end
        };
        return (0..strips.len()).filter(may_touch).for_each(visit);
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
