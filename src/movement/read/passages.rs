//! The moves from a board other than steps on its storey: links, and climbs and drops at a ledge.
//!
//! ```text
//!   z = 2   | shaft | upper      A climb and a drop have the same shape. They join an upper cell and a lower one, whose
//!           |       +-------     tiles share a side. Above the lower one, a shaft without floors rises to the storey
//!   z = 1   | shaft |            of the upper one.
//!           |       |
//!   z = 0   | lower |
//!           +-------+
//! ```

use glam::{IVec2, IVec3};

use super::reader::{BoardReader, Reading, side_steps};
use crate::bits::{low_bits, set_bits};
use crate::map::{Bounds, Edge};
use crate::movement::board::{FIRST_COLUMN, SIDE, offset_of};
use crate::movement::rule::STEPS;
use crate::sight::rule::ObstacleHeight;

/// Takes the start of a passage, its end on the map, and its length.
type Visitor<'a> = &'a mut dyn FnMut(IVec3, IVec3, u32);

impl BoardReader<'_> {
    /// Visits the passages that start on a board, of which `here` is the reading. Their ends may be barred.
    pub(super) fn visit_passages(&self, board: Bounds, z: i32, here: &Reading, visit: Visitor<'_>) {
        self.map.visit_links(z, |table, up| {
            for link in table.starting_in(board, z - up.z, self.rule.is_reversed) {
                let (from, to) = (link.from + up, link.to + up);
                self.length_of_link(from, to).inspect(|&length| visit(from, to, length));
            }
        });
        if self.rule.minds_height() && self.shape.storey_height.is_some() {
            self.visit_ledges(board, z, here, visit);
        }
    }

    /// A large body needs a link under each of its tiles, as on wide stairs.
    fn length_of_link(&self, from: IVec3, to: IVec3) -> Option<u32> {
        let (start, end) = self.rule.as_walked(from, to);
        let length_at = |offset| {
            let (start, end, mut shortest) =
                (self.shifted(start, offset)?, self.shifted(end, offset)?, None);
            self.map.visit_links(start.z, |table, up| {
                // The links of one storey do not leave it.
                let length = table.length(start - up, end.wrapping_sub(up));
                shortest = length.into_iter().chain(shortest).min();
            });
            shortest
        };
        let is_on_map = self.shape.contains(start) && self.shape.contains(end);
        self.rule.body_offsets().try_fold(0, |longest, offset| {
            Some(length_at(offset).filter(|_| is_on_map)?.max(longest))
        })
    }

    fn visit_ledges(&self, board: Bounds, z: i32, here: &Reading, visit: Visitor<'_>) {
        let tiles = (FIRST_COLUMN * low_bits(board.width())) & low_bits(SIDE * board.height());
        let sides = side_steps(self.shape.tiling, board, 0).map(|side| side & tiles);
        let mut offer = |tiles: u64, step: IVec2, other_z: i32| {
            for from in set_bits(tiles).map(|bit| (board.min() + offset_of(bit)).extend(z)) {
                let to = self.shifted(from.with_z(other_z), step);
                to.filter(|&to| self.is_ledge_in_reach(from, to, step))
                    .inspect(|&to| visit(from, to, 1));
            }
        };
        let [climb, drop] = self.rule.ledge_limits();
        let (limit_above, limit_below) = self.rule.as_walked(climb, drop);

        let mut shaft = tiles;
        for upper_z in (z + 1..self.shape.end).take(self.storeys_within(limit_above)) {
            let upper = self.read(board, upper_z);
            shaft &= upper.shaft.at(IVec2::ZERO);
            if shaft == 0 {
                break;
            }
            for (side, step) in sides.into_iter().zip(STEPS) {
                offer(side & shaft & upper.open.at(step), step, upper_z);
            }
        }

        let mut shafts: [u64; 8] =
            core::array::from_fn(|index| sides[index] & here.shaft.at(STEPS[index]));
        for lower_z in (self.shape.lowest..z).rev().take(self.storeys_within(limit_below)) {
            if shafts == [0; 8] {
                break;
            }
            let lower = self.read(board, lower_z);
            for (shaft, step) in shafts.iter_mut().zip(STEPS) {
                offer(*shaft & lower.open.at(step), step, lower_z);
                *shaft &= lower.shaft.at(step);
            }
        }
    }

    /// How many storeys a climb or a drop can span. The lower end may be on ground that fills its storey.
    fn storeys_within(&self, limit: Option<u16>) -> usize {
        limit
            .zip(self.shape.storey_height)
            .map_or(0, |(limit, height)| usize::from(limit / height) + 1)
    }

    /// Whether each tile of the body can make the height between two places, and get over the edge on the upper storey.
    fn is_ledge_in_reach(&self, from: IVec3, to: IVec3, step: IVec2) -> bool {
        let (upper_z, storey_height) =
            (from.z.max(to.z), i32::from(self.shape.storey_height.unwrap_or(0)));
        let ground = |cell: IVec3| {
            let elevation =
                self.map.on_storey(cell.z, |map| map.reader.tile_elevation(cell.truncate()));
            (cell.z - upper_z) * storey_height + i32::from(elevation.unwrap_or(0))
        };
        let [climb, drop] = self.rule.ledge_limits().map(|limit| i32::from(limit.unwrap_or(0)));
        self.rule.body_offsets().all(|offset| {
            let Some((from, to)) = self.shifted(from, offset).zip(self.shifted(to, offset)) else {
                return false;
            };
            let (start, end) = self.rule.as_walked(ground(from), ground(to));
            let wall = self.map.on_storey(upper_z, |map| {
                match map.tiling.shares_side(from.truncate(), step) {
                    true => map.reader.wall_on(Edge::crossed(from.truncate(), to.truncate())),
                    false => ObstacleHeight::NONE,
                }
            });
            (-drop..=climb).contains(&(end - start))
                && wall.is_some_and(|top| !self.rule.is_too_high(top, start))
        })
    }
}
