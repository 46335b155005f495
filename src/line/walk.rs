//! Testing a line of tiles against a map.

use glam::IVec2;

use crate::map::TileMap;

/// Walks any iterator of tiles over a map, trims its ends, or turns it into moves.
///
/// A tile *blocks* if it blocks shots or is outside the map. The two ends count like any other tile; drop
/// them with [`without_start`](Self::without_start) and [`without_end`](Self::without_end).
///
/// Walls on edges are not tested. For those, prefer [`Movement::straight_path`](crate::Movement::straight_path)
/// or [`Sight::line_of_fire`](crate::Sight::line_of_fire). On hexagons or a map that wraps, walk a
/// [`Tiling::line`](crate::Tiling::line), since the other lines work only on squares that do not
/// wrap.
///
/// ```
/// use gridsight::{Bresenham, IVec2, OpacityMap, Walk};
///
/// let map: OpacityMap = "..#.".parse()?;
/// assert_eq!(Bresenham::new((0, 0), (3, 0)).first_blocker(&map), Some(IVec2::new(2, 0)));
/// assert_eq!(Bresenham::new((0, 0), (3, 0)).until_blocked(&map).count(), 2);
/// assert!(Bresenham::new((0, 0), (2, 0)).without_end().is_clear(&map));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
pub trait Walk: Iterator<Item = IVec2> + Sized {
    /// The tiles before the first one that blocks.
    fn until_blocked(self, map: &(impl TileMap + ?Sized)) -> impl Iterator<Item = IVec2> {
        let blocks = blocker_test(map);
        self.map_while(move |tile| (!blocks(&tile)).then_some(tile)).fuse()
    }

    /// The first tile that blocks.
    #[must_use]
    fn first_blocker(mut self, map: &(impl TileMap + ?Sized)) -> Option<IVec2> {
        self.find(blocker_test(map))
    }

    /// Whether no tile blocks.
    #[must_use]
    #[expect(clippy::wrong_self_convention, reason = "it consumes the line, as `is_sorted` does")]
    fn is_clear(self, map: &(impl TileMap + ?Sized)) -> bool {
        self.first_blocker(map).is_none()
    }

    /// The same line without its first tile.
    #[must_use]
    fn without_start(mut self) -> Self {
        self.next();
        self
    }

    /// The same line without its last tile.
    #[must_use]
    fn without_end(mut self) -> Self
    where
        Self: DoubleEndedIterator,
    {
        self.next_back();
        self
    }

    /// The step from each tile to the next: unit steps, for a connected line. A jump too long
    /// for `i32` saturates.
    ///
    /// ```
    /// use gridsight::{Bresenham, IVec2, Walk};
    ///
    /// assert!(Bresenham::new((5, 5), (7, 6)).moves().eq([IVec2::X, IVec2::ONE]));
    /// ```
    fn moves(mut self) -> impl Iterator<Item = IVec2> {
        let mut here = self.next().unwrap_or_default();
        self.map(move |tile| {
            let step = tile.saturating_sub(here);
            here = tile;
            step
        })
    }
}

impl<I: Iterator<Item = IVec2>> Walk for I {}

fn blocker_test(map: &(impl TileMap + ?Sized)) -> impl Fn(&IVec2) -> bool {
    let bounds = map.bounds();
    move |&tile| !bounds.contains(tile) || map.blocks_shots(tile)
}

/// An exact size hint, unless `usize` is too narrow for `len`.
#[inline]
pub(crate) fn exact_hint(len: u64) -> (usize, Option<usize>) {
    let len = usize::try_from(len).ok();
    (len.unwrap_or(usize::MAX), len)
}
