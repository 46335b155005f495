//! Rectangles that reach across a seam.

use core::ops::{Range, RangeInclusive};

use super::Tiling;
use crate::map::Bounds;

impl Tiling {
    /// The rectangles of the map that `area` covers, where it reaches across a seam: up to four, which
    /// do not overlap. If the tiling does not wrap, that is `area` itself.
    ///
    /// Use it with calls that take a rectangle but no map, such as
    /// [`FogOfWar::reveal`](crate::FogOfWar::reveal).
    ///
    /// ```
    /// use gridsight::{Bounds, Tiling, Wrap};
    ///
    /// let cylinder = Tiling::SQUARE.wrapping(Bounds::from_size(10, 10), Wrap::X)?;
    /// let parts: Vec<_> = cylinder.wrap_area(Bounds::around((0, 5), 2)).collect();
    /// assert_eq!(parts, [Bounds::new((8, 3), (10, 8)), Bounds::new((0, 3), (3, 8))]);
    /// # Ok::<(), gridsight::TilingError>(())
    /// ```
    pub fn wrap_area(self, area: Bounds) -> impl Iterator<Item = Bounds> + Clone {
        self.wrap_with_margin(area, 0)
    }

    /// The same for an area and the tiles around it. Those may lie beyond what an `i32` can count.
    pub(crate) fn wrap_with_margin(
        self,
        area: Bounds,
        margin: u32,
    ) -> impl Iterator<Item = Bounds> + Clone {
        let margin = if area.is_empty() { 0 } else { i64::from(margin) };
        let map = self.wrap().map_or(Bounds::ENDLESS, |(bounds, _)| bounds);
        let span = |axis: usize| {
            i64::from(area.min()[axis]) - margin..=i64::from(area.max()[axis]) - 1 + margin
        };
        self.parts_on_map([span(0), span(1)], map).into_iter().filter(|part| !part.is_empty())
    }

    /// The parts of `map` that hold some columns and rows, which are counted as if it did not wrap.
    /// Two seams cut an area into four parts at most. Those that are not needed are empty.
    pub(crate) fn parts_on_map(
        self,
        [columns, rows]: [RangeInclusive<i64>; 2],
        map: Bounds,
    ) -> [Bounds; 4] {
        let columns = self.split_at_seam(0, columns, map);
        let rows = self.split_at_seam(1, rows, map);
        core::array::from_fn(|part| {
            let (columns, rows) = (&columns[part % 2], &rows[part / 2]);
            Bounds::new((columns.start, rows.start), (columns.end, rows.end))
        })
    }

    /// Some coordinates of one axis as they lie on the map: before the seam, and behind it.
    fn split_at_seam(self, axis: usize, span: RangeInclusive<i64>, map: Bounds) -> [Range<i32>; 2] {
        let (min, max) = (i64::from(map.min()[axis]), i64::from(map.max()[axis]));
        let on_map =
            |start: i64, end: i64| start.clamp(min, max) as i32..end.clamp(min, max) as i32;
        let len = span.end() - span.start() + 1;
        let period = self.period(axis).map(i64::from);
        // A whole turn stays in one piece. If it were cut where it begins, the edge at that cut would
        // lie within neither part, and a wall on it would be missed.
        if period.is_some_and(|period| len >= period) {
            return [on_map(min, max), on_map(min, min)];
        }
        let start = self.wrapped(axis, *span.start());
        let overhang = period.map_or(min, |period| start + len - period);
        [on_map(start, start + len), on_map(min, overhang)]
    }
}
