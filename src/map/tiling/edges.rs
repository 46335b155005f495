//! The edges between the tiles of a tiling.

use glam::IVec2;

use super::Tiling;
use crate::map::{Bounds, Edge, widen};

impl Tiling {
    /// The edge between two tiles, or `None` if they share no side.
    ///
    /// Prefer this to [`Edge::between`] unless the map is always squares that do not wrap.
    #[must_use]
    pub fn edge(self, a: impl Into<IVec2>, b: impl Into<IVec2>) -> Option<Edge> {
        let a = a.into();
        let b = b.into();
        if !self.contains(a) || !self.contains(b) {
            return None;
        }
        let offset = self.offset(a, b);
        let leads_to_b = |side: &IVec2| widen(*side) == offset;
        self.lattice().sides().iter().any(leads_to_b).then(|| Edge::crossed(a, b))
    }

    /// Every edge of a map with these bounds, once, row by row.
    pub(crate) fn edges(self, bounds: Bounds) -> impl Iterator<Item = Edge> {
        // The second half of a tile's sides are the first half of its neighbours' sides.
        let sides = self.lattice().sides();
        let forward_sides = &sides[..sides.len() / 2];
        bounds.tiles().flat_map(move |tile| {
            forward_sides
                .iter()
                .filter_map(move |side| self.moved(tile, widen(*side)))
                .filter(move |&neighbour| bounds.contains(neighbour))
                .map(move |neighbour| Edge::crossed(tile, neighbour))
        })
    }

    /// Whether `test` accepts every edge between two tiles of `area`, and every edge on a seam
    /// behind its last row or column.
    ///
    /// The loops are kept simple, so that the compiler removes them if `test` is always true.
    #[inline]
    pub(crate) fn all_edges(self, area: Bounds, test: impl Fn(Edge) -> bool) -> bool {
        area.all_tiles(|tile| {
            let next_x = self.next_coordinate(area, tile, 0);
            let next_y = self.next_coordinate(area, tile, 1);
            let test_diagonal = |(x, y)| test(self.diagonal_edge(tile, IVec2::new(x, y)));
            next_x.is_none_or(|x| test(Edge::crossed(tile, tile.with_x(x))))
                && next_y.is_none_or(|y| test(Edge::crossed(tile, tile.with_y(y))))
                && (!self.is_hex() || next_x.zip(next_y).is_none_or(test_diagonal))
        })
    }

    /// The coordinate that follows that of `tile` on one axis, if it is in `area` or across a seam.
    #[inline]
    fn next_coordinate(self, area: Bounds, tile: IVec2, axis: usize) -> Option<i32> {
        let next = tile[axis] + 1;
        if next < area.max()[axis] {
            Some(next)
        } else if self.wraps(axis) && next == self.bounds.max()[axis] {
            Some(self.bounds.min()[axis])
        } else {
            None
        }
    }

    /// Of the 2 by 2 hexagons from `first` to `last`, one diagonal pair shares an edge. Which pair
    /// does depends on the way that the second line is pushed.
    #[inline]
    fn diagonal_edge(self, first: IVec2, last: IVec2) -> Edge {
        let line = i64::from(first[self.line_axis()]);
        if self.stagger(line + 1) > self.stagger(line) {
            Edge::crossed(first.with_x(last.x), first.with_y(last.y))
        } else {
            Edge::crossed(first, last)
        }
    }
}
