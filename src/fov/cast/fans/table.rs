//! Where the rays of each fan are at each depth, worked out at compile time.
//!
//! The rays of a fan lie a hair above the slopes `1 / run`, `3 / run`, `5 / run` and so on, up to 1. The borders of
//! depth `d` have the run `2d`, and the corners on the way to it `2d - 1`.

use core::ops::Range;

use wide::u16x8;

use crate::fov::read::HANDOVER;
use crate::fov::view::MAX_LINE_DEPTH;
use crate::sight::geometry::Slope;

/// More than there are wedges at the handover.
pub(super) const MAX_WEDGES: usize = 192;

const MAX_MASKS: usize = 375;

/// Some rays of one fan at one depth, in every lane.
#[derive(Clone, Copy)]
pub(super) struct FanMasks {
    /// By their column before the step: those that step diagonally,
    pub moves: u16x8,
    /// those of them that go forward first,
    pub forward_first: u16x8,
    /// and those from whose wedge a ray of each new fan splits off.
    pub parents: [u16x8; 2],
    /// By their column after the step: those whose wedge holds a lane to the tile's centre.
    pub lanes: u16x8,
}

/// Where the bit of a wedge is at the handover.
#[derive(Clone, Copy)]
pub(super) struct Wedge {
    pub fan: u8,
    pub column: u8,
}

pub(super) struct FanTable {
    per_depth: usize,
    /// Depth after depth: the masks of the old fans, and then those of the fans that are born there.
    masks: [FanMasks; MAX_MASKS],
    starts: [usize; MAX_LINE_DEPTH + 2],
    /// In rising order. The spare ones point to a bit that is never set.
    pub wedges: [Wedge; MAX_WEDGES],
    pub wedge_count: usize,
    /// Wedge `i` lies between the borders `i` and `i + 1`.
    pub borders: [Slope; MAX_WEDGES],
}

static BORDERS: FanTable = FanTable::new(1);
static BORDERS_AND_CORNERS: FanTable = FanTable::new(2);

impl FanTable {
    /// For one new fan at each depth, or two.
    pub const fn get(per_depth: usize) -> &'static Self {
        if per_depth == 1 { &BORDERS } else { &BORDERS_AND_CORNERS }
    }

    /// The fans that take the step to `depth`. Those born there follow them.
    #[inline(always)]
    pub const fn old_fans(per_depth: usize, depth: usize) -> Range<usize> {
        let first = if depth == 1 { 0 } else { (per_depth * (2 * depth - 1)).div_ceil(6) };
        first..per_depth * (depth - 1) + 1
    }

    #[inline(always)]
    pub fn masks(&self, depth: usize) -> &[FanMasks] {
        &self.masks[self.starts[depth]..self.starts[depth + 1]]
    }

    const fn new(per_depth: usize) -> Self {
        let none = u16x8::new([0; 8]);
        let blank = FanMasks { moves: none, forward_first: none, parents: [none; 2], lanes: none };
        let mut table = Self {
            per_depth,
            masks: [blank; MAX_MASKS],
            starts: [0; MAX_LINE_DEPTH + 2],
            wedges: [Wedge { fan: 0, column: 15 }; MAX_WEDGES],
            wedge_count: 0,
            borders: [Slope::ZERO; MAX_WEDGES],
        };
        let mut depth = 1;
        while depth <= MAX_LINE_DEPTH {
            table.add_depth(depth);
            depth += 1;
        }
        table.sort_wedges();
        table
    }

    const fn run_of(&self, fan: usize) -> usize {
        2 * fan / self.per_depth
    }

    const fn add_depth(&mut self, depth: usize) {
        const MOST: usize = 2 * MAX_LINE_DEPTH + 1;
        let Range { start: first, end: born } = Self::old_fans(self.per_depth, depth);
        let last = self.per_depth * depth;
        let (mut parents, mut lanes) = ([[0; MOST]; 2], [0; MOST]);
        let mut column = 0;
        while column <= depth && column < 16 {
            // A 1024th of a tile below the centre is still in the wedge of the lower lane.
            let below_centre = (column << 10).saturating_sub(1);
            lanes[self.fan_below(column, depth, first, last)] |= 1 << column;
            lanes[self.fan_below(below_centre, depth << 10, first, last)] |= 1 << column;
            let mut new = born;
            while new <= last && column < depth {
                let parent = self.fan_below(2 * column + 1, self.run_of(new), first, born - 1);
                parents[new - born][parent] |= 1 << column;
                new += 1;
            }
            column += 1;
        }

        let mut fan = first;
        while fan <= last {
            let [moves, forward_first] = if fan < born { self.moves(fan, depth) } else { [0; 2] };
            self.masks[self.starts[depth] + fan - first] = FanMasks {
                moves: u16x8::new([moves; 8]),
                forward_first: u16x8::new([forward_first; 8]),
                parents: [u16x8::new([parents[0][fan]; 8]), u16x8::new([parents[1][fan]; 8])],
                lanes: u16x8::new([lanes[fan]; 8]),
            };
            fan += 1;
        }
        self.starts[depth + 1] = self.starts[depth] + last + 1 - first;
    }

    /// The rays of a fan whose step to `depth` is diagonal, and those of them that pass below its corner.
    const fn moves(&self, fan: usize, depth: usize) -> [u16; 2] {
        let (run, mut rise, mut masks) = (self.run_of(fan), 1, [0; 2]);
        while rise <= run {
            let from = column_at(depth - 1, rise, run);
            if from < 16 && column_at(depth, rise, run) > from {
                masks[0] |= 1 << from;
                masks[1] |= ((rise * (2 * depth - 1) < (2 * from + 1) * run) as u16) << from;
            }
            rise += 2;
        }
        masks
    }

    /// Which of the fans `first..=last` has the highest ray at or below the slope `rise / run`.
    const fn fan_below(&self, rise: usize, run: usize, first: usize, last: usize) -> usize {
        let (mut best, mut best_rise, mut fan) = (last, 0, first);
        while fan <= last {
            // The greatest odd number that fits, or 0 for the ray along the axis.
            let own_rise = ((2 * fan / self.per_depth * rise / run + 1) & !1).saturating_sub(1);
            if own_rise * best > best_rise * fan {
                (best, best_rise) = (fan, own_rise);
            }
            fan += 1;
        }
        best
    }

    /// Walks along the Farey sequence, which has all fractions in rising order, and keeps the slopes of fans.
    const fn sort_wedges(&mut self) {
        let (first, last) =
            (Self::old_fans(self.per_depth, HANDOVER).start, self.per_depth * HANDOVER);
        self.wedges[0] = Wedge { fan: last as u8, column: 0 };
        let (mut count, mut before, mut next) = (1, (0, 1), (1, 2 * HANDOVER));
        while next.0 <= next.1 {
            let (rise, run) = next;
            if rise % 2 == 1 && (run % 2 == 0 || self.per_depth == 2) {
                let fan = self.fan_below(rise, run, first, last);
                self.wedges[count] =
                    Wedge { fan: fan as u8, column: column_at(HANDOVER, rise, run) as u8 };
                self.borders[count] = Slope::new(rise as i32, run as i32);
                count += 1;
            }
            let times = (2 * HANDOVER + before.1) / run;
            (before, next) = (next, (times * rise - before.0, times * run - before.1));
        }
        // With corners, the last wedge is the diagonal's other lane.
        self.borders[count] =
            if self.per_depth == 2 { Slope::PAST_DIAGONAL } else { Slope::DIAGONAL };
        self.wedge_count = count;
    }
}

/// The column at `depth` of the ray a hair above the slope `rise / run`.
const fn column_at(depth: usize, rise: usize, run: usize) -> usize {
    (2 * rise * depth + run) / (2 * run)
}
