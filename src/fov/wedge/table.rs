//! Which wedges run through which tile, worked out at compile time.

use crate::sight::Slope;

pub(super) const MAX_DEPTH: usize = 16;
pub(super) const MAX_WORDS: usize = 7;

pub(super) static SMALL: Table = Table::new(8, false);
pub(super) static LARGE: Table = Table::new(16, false);
pub(super) static SMALL_WITH_CORNERS: Table = Table::new(8, true);

/// The wedges of a tile rise in three parts. Those of the first two come by a diagonal step.
#[derive(Clone, Copy)]
pub(super) struct Tile {
    /// Where the parts begin that go forward first, across first and straight, and where they end.
    /// The first part is empty in a table without corners.
    pub parts: [u8; 4],
    /// The first wedge that touches the centre, and the one after the last.
    pub centre: [u8; 2],
}

pub(super) struct Table {
    /// Whether corners part wedges too, as they must if they are solid.
    pub has_corners: bool,
    pub depth: usize,
    pub wedges: usize,
    /// Of 16 bits.
    pub words: usize,
    /// Wedge `i` lies between `borders[i]` and `borders[i + 1]`.
    pub borders: [Slope; 16 * MAX_WORDS + 1],
    /// By depth and column.
    pub tiles: [[Tile; MAX_DEPTH + 1]; MAX_DEPTH + 1],
}

impl Table {
    const fn new(depth: usize, has_corners: bool) -> Self {
        let mut table = Self {
            has_corners,
            depth,
            wedges: 0,
            words: 0,
            borders: [Slope::ZERO; 16 * MAX_WORDS + 1],
            tiles: [[Tile { parts: [0; 4], centre: [0; 2] }; MAX_DEPTH + 1]; MAX_DEPTH + 1],
        };
        // Borders are odd over even, and corners odd over odd: the Farey sequence has them in order.
        let (order, mut before, mut now) = (2 * depth as i32, (0, 1), (1, 2 * depth as i32));
        while now.0 <= now.1 {
            if now.0 % 2 == 1 && (has_corners || now.1 % 2 == 0 || now.1 == 1) {
                table.wedges += 1;
                table.borders[table.wedges] = Slope::new(now.0, now.1);
            }
            let times = (order + before.1) / now.1;
            (before, now) = (now, (times * now.0 - before.0, times * now.1 - before.1));
        }
        table.words = table.wedges.div_ceil(16);

        let (mut depth, mut column) = (1, 0);
        while depth <= table.depth as i32 {
            table.tiles[depth as usize][column as usize] = table.tile(depth, column);
            (depth, column) = if column < depth { (depth, column + 1) } else { (depth + 1, 0) };
        }
        table
    }

    const fn tile(&self, depth: i32, column: i32) -> Tile {
        let (start, end) = (
            self.below(Slope::border(column, depth)),
            self.below(Slope::border(column + 1, depth)),
        );
        let straight = match column {
            0 => start,
            _ if column == depth => end,
            _ => self.below(Slope::border(column, depth - 1)),
        };
        let across = if self.has_corners {
            self.below(Slope::corner(column - 1, column, depth))
        } else {
            start
        };
        let centre = Slope::new(column, depth);
        let after = self.below(centre) as usize;
        let is_border = after < self.wedges && !centre.is_below(self.borders[after]);
        Tile {
            parts: [start, across, straight, end],
            centre: [after.saturating_sub(1) as u8, (after + is_border as usize) as u8],
        }
    }

    /// The number of wedges that begin below a slope.
    const fn below(&self, slope: Slope) -> u8 {
        let (mut low, mut high) = (0, self.wedges);
        while low < high {
            let middle = usize::midpoint(low, high);
            if self.borders[middle].is_below(slope) { low = middle + 1 } else { high = middle }
        }
        low as u8
    }
}

/// Those of the wedges `start..end` that one word holds.
#[inline(always)]
pub(super) const fn word_of(start: u8, end: u8, word: usize) -> u16 {
    const fn below(wedge: u8, word: usize) -> u16 {
        !u16::MAX.unbounded_shl((wedge as u32).saturating_sub(16 * word as u32))
    }
    below(end, word) & !below(start, word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_wedge_lies_in_the_tile_and_the_part_that_its_rays_take() {
        use crate::sight::Side::Above;
        for table in [&SMALL, &LARGE, &SMALL_WITH_CORNERS] {
            for (wedge, depth) in
                (0..table.wedges).flat_map(|w| (1..=table.depth as i32).map(move |d| (w, d)))
            {
                let (low, high) = (table.borders[wedge], table.borders[wedge + 1]);
                let column = low.column_above(depth);
                assert_eq!(column, high.column_below(depth));
                let goes_forward_first =
                    table.has_corners && low.column_half_way_to(Above, depth) < column;
                let part = if low.column_above(depth - 1) == column {
                    2
                } else {
                    usize::from(!goes_forward_first)
                };
                let Tile { parts, centre } = table.tiles[depth as usize][column as usize];
                assert!((parts[part]..parts[part + 1]).contains(&(wedge as u8)));
                let is_lane = (low.first_centre(depth)..=high.last_centre(depth)).contains(&column);
                assert_eq!((centre[0]..centre[1]).contains(&(wedge as u8)), is_lane);
            }
        }
    }
}
