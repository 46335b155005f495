//! The rule for a line of places at once: where more than opacity decides.
//!
//! ```text
//!              columns below 0 | 0 | columns above 0
//!   before         s   f       | f |       f   s         f: where the step comes from
//!   now            t   s       | t |       s   t         t: where it leads    s: its side tiles
//! ```
//!
//! So a diagonal step needs two neighbouring bits of two lines, and a shift brings them together.

use glam::IVec2;

use crate::bits::{Run, bits_between, pack_slice};
use crate::map::TileMap;
use crate::sight::{Corners, Mode, Outlook, Top, WayRound, shut_diagonal};

/// One line's opaque places, and the fences from each of its places to the next.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Line {
    pub walls: u64,
    pub fences: u64,
}

/// The diagonal steps into `now` that are shut for rays that go forward first, and for those that
/// go across first. `between` holds the fences between the lines, and `axis` is the bit of column 0.
#[inline(always)]
pub(super) fn shut_diagonals(
    corners: Corners,
    before: Line,
    between: u64,
    now: Line,
    axis: i32,
) -> [u64; 2] {
    let (below, above) = (bits_between(0, axis - 1), bits_between(axis + 1, 63));
    let inward = |bits: u64| (bits >> 1 & below) | (bits << 1 & above);
    let inward_edge = |fences: u64| (fences & below) | (fences << 1 & above);
    let forward =
        WayRound { fence: inward(between) | inward_edge(now.fences), side: inward(now.walls) };
    let across = WayRound { fence: inward_edge(before.fences) | between, side: before.walls };
    [(forward, across), (across, forward)]
        .map(|(own, other)| shut_diagonal(corners, own, other, !now.walls) & (below | above))
}

/// The places of a row at `depth` whose straight step crosses a fence: of those `between` it and the row
/// before, or beyond the diagonals, of those `after` each of its places.
#[inline(always)]
pub(super) fn shut_straights(between: u64, after: u64, depth: i32, axis: i32) -> u64 {
    let (below, above) = (bits_between(0, axis - depth - 1), bits_between(axis + depth + 1, 63));
    (between & bits_between(axis - depth + 1, axis + depth - 1))
        | (after & below)
        | (after << 1 & above)
}

/// Reads the lines of an area that is not plain. A line is as in [`Chart`](crate::sight::Chart).
pub(super) struct Reader<'a, 'm, M: ?Sized> {
    pub outlook: &'a Outlook<'m, M>,
    pub has_low_walls: bool,
}

impl<M: TileMap + ?Sized> Reader<'_, '_, M> {
    /// The places with a wall towards `side` that may stop a ray; by levels, that does.
    #[inline(always)]
    pub fn fences<const ROWS: bool>(&self, start: IVec2, side: IVec2, len: u32) -> u64 {
        match (len, self.has_low_walls) {
            (0, _) => 0,
            (_, false) => self.outlook.chart.thin_walls::<ROWS>(start, side, len),
            (_, true) => self.any_fences::<ROWS>(start, side, len),
        }
    }

    #[inline(never)]
    fn any_fences<const ROWS: bool>(&self, start: IVec2, side: IVec2, len: u32) -> u64 {
        let (outlook, step) = (self.outlook, if ROWS { IVec2::X } else { IVec2::Y });
        let mut low = Run { start, step, bits: outlook.chart.low_walls::<ROWS>(start, side, len) };
        if outlook.rule.mode == Mode::ByLevels {
            low.bits =
                low.bits_where(|place| outlook.fence(place, place + side) > Top(outlook.eye_level));
        }
        low.bits | outlook.chart.thin_walls::<ROWS>(start, side, len)
    }

    /// On hexagons: the places whose diagonal step from the line at `back` crosses a fence.
    pub fn hex_diagonals<const ROWS: bool>(&self, start: IVec2, back: IVec2, len: u32) -> u64 {
        let along = if ROWS { IVec2::X } else { IVec2::Y };
        let axis = -start.dot(along);
        let (below, above) = (axis.clamp(0, len as i32), (axis + 1).clamp(0, len as i32));
        let outward = self.fences::<ROWS>(start + along * above, back - along, len - above as u32);
        self.fences::<ROWS>(start, back + along, below as u32) | outward.unbounded_shl(above as u32)
    }

    /// The places that end a ray by levels, and are not seen.
    #[inline(always)]
    pub fn too_high<const ROWS: bool>(&self, start: IVec2, len: u32) -> u64 {
        let mut elevations = [0; 64];
        self.outlook.chart.elevations::<ROWS>(start, &mut elevations[..len as usize]);
        let highest = self.outlook.eye_level.min(i16::MAX.into()) as i16;
        debug_assert!(highest == i16::MAX || self.outlook.is_too_high(highest + 1));
        pack_slice(&elevations[..len.next_multiple_of(16) as usize], |&ground| ground > highest)
            & crate::bits::low_bits(len)
    }
}
