//! The tiles that a segment crosses, in integers.

use core::{cmp::Ordering, iter::FusedIterator};

use glam::IVec2;

use super::cursor::Cursor;
use crate::map::delta;

/// The tiles that a segment between two fixed-point positions crosses: a
/// [`RayCast`](super::RayCast) in integers, the same on every machine.
///
/// Positions count `units_per_tile` units to a tile, so tile `n` begins at `n * units_per_tile`.
/// The line runs from the tile that holds `from` to the one that holds `to`. At an exact corner
/// on the way both side tiles count, the one along x first.
///
/// A `Dda` and a `RayCast` differ only where the segment ends on a border: the `RayCast` also lists
/// the tile that it reaches there. From (0.5, 1.5) to (0.5, 0.0) it goes on to row -1, and a `Dda`
/// stops in row 0.
///
/// It works only on squares that do not wrap.
///
/// ```
/// use gridsight::{Dda, IVec2};
///
/// let tiles = [(-1, 0), (0, 0), (0, 1), (1, 1)].map(IVec2::from);
/// assert!(Dda::new((-64, 200), (300, 300), 256).eq(tiles));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Dda {
    /// `None` after the last tile.
    cursor: Option<Cursor>,
    end: IVec2,
    /// When the segment meets the next x border and the next y border. A border `n` units away
    /// along x is met at the time `n / dx`. Times are multiplied by `dx * dy` to make them
    /// integers.
    borders: [u128; 2],
    /// The time between two borders, on the same scale.
    periods: [u128; 2],
}

impl Dda {
    /// The line from `from` to `to`, both in units.
    ///
    /// # Panics
    /// If `units_per_tile` is zero.
    #[track_caller]
    pub fn new(from: impl Into<IVec2>, to: impl Into<IVec2>, units_per_tile: u32) -> Self {
        assert!(units_per_tile > 0, "a tile needs at least one unit");
        let from = from.into();
        let to = to.into();
        let units = i64::from(units_per_tile);
        let tile_of = |point: IVec2| point.map(|c| i64::from(c).div_euclid(units) as i32);
        let to_border = |start: i32, distance: i64| {
            let inside = i64::from(start).rem_euclid(units);
            (if distance < 0 { inside } else { units - inside }) as u128
        };
        let [dx, dy] = delta(from, to);
        let width = u128::from(dx.unsigned_abs());
        let height = u128::from(dy.unsigned_abs());
        let sign = IVec2::new(dx.signum() as i32, dy.signum() as i32);
        Self {
            cursor: Some(Cursor::new(tile_of(from), sign)),
            end: tile_of(to),
            borders: [to_border(from.x, dx) * height, to_border(from.y, dy) * width],
            periods: [units as u128 * height, units as u128 * width],
        }
    }
}

impl Iterator for Dda {
    type Item = IVec2;

    fn next(&mut self) -> Option<IVec2> {
        let cursor = self.cursor.as_mut()?;
        let tile = cursor.tile;
        if tile == self.end {
            self.cursor = None;
            return Some(tile);
        }
        // A segment may end on a border that it does not cross.
        let order = match (tile.x == self.end.x, tile.y == self.end.y) {
            (true, _) => Ordering::Greater,
            (_, true) => Ordering::Less,
            _ => self.borders[0].cmp(&self.borders[1]),
        };
        if !cursor.is_rounding_corner() {
            // A product in place of an `if`, since the order is too irregular to predict.
            self.borders[0] += self.periods[0] * u128::from(order.is_le());
            self.borders[1] += self.periods[1] * u128::from(order.is_ge());
        }
        cursor.advance(order);
        Some(tile)
    }
}

impl FusedIterator for Dda {}
