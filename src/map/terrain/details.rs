//! All that a terrain map stores beside its opacity: grids that take no memory until they are used, the place of each edge in
//! those grids, and counts that tell quickly whether an area is plain.

use alloc::vec;
use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

use glam::IVec2;

use crate::map::{Bounds, Edge, LazyPlane, Tiling};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::map) struct Details {
    pub haze: LazyGrid<u8>,
    /// Where `haze` is not zero.
    pub hazy: LazyPlane,
    /// Each is `u16::MAX` minus the height, so that the default height is stored as zero and takes no memory.
    pub haze_heights: LazyGrid<u16>,
    pub elevation: LazyGrid<i16>,
    /// This and the other properties of edges have three grids each. An [`EdgeSlot`] says where an edge is in them.
    pub thin_walls: [LazyPlane; 3],
    pub low_walls: [LazyGrid<u16>; 3],
    /// Where shots differ from sight, and where steps do.
    pub unlike_tiles: [LazyPlane; 2],
    pub unlike_edges: [[LazyPlane; 3]; 2],
    /// Counts the haze, elevation, thin walls and low walls: all that keeps an area from being plain.
    pub block_counts: BlockCounts,
}

impl Details {
    /// Only for reading, since it has no room for counts. To set values, start from `new`.
    pub const BLANK: Self = Self {
        haze: LazyGrid::BLANK,
        hazy: LazyPlane::BLANK,
        haze_heights: LazyGrid::BLANK,
        elevation: LazyGrid::BLANK,
        thin_walls: [LazyPlane::BLANK; 3],
        low_walls: [LazyGrid::BLANK; 3],
        unlike_tiles: [LazyPlane::BLANK; 2],
        unlike_edges: [const { [LazyPlane::BLANK; 3] }; 2],
        block_counts: BlockCounts::BLANK,
    };

    pub fn new(bounds: Bounds) -> Self {
        Self { block_counts: BlockCounts::new(bounds), ..Self::BLANK }
    }
}

/// The grid for the edge between a tile and the next one along x.
const AFTER_X: usize = 0;
/// The grid for the edge between a tile and the next one along y.
const AFTER_Y: usize = 1;
/// The grid for diagonal edges. Any 2 by 2 hexagons have an edge on just one of their diagonals.
const DIAGONAL: usize = 2;

/// The place of one edge in the three grids.
#[derive(Clone, Copy)]
pub(in crate::map) struct EdgeSlot {
    pub grid: usize,
    /// The least corner of the rectangle around the edge's two tiles. Across a seam, that corner
    /// is in the last row or column.
    pub tile: IVec2,
}

impl EdgeSlot {
    /// `None` unless a map with these bounds and this tiling has the edge.
    #[inline]
    pub fn of(edge: Edge, bounds: Bounds, tiling: &Tiling) -> Option<Self> {
        let [low, high] = edge.tiles();
        if !(bounds.contains(low) && bounds.contains(high)) {
            return None;
        }
        match (high - low).to_array() {
            [1, 0] => Some(Self { grid: AFTER_X, tile: low }),
            [0, 1] => Some(Self { grid: AFTER_Y, tile: low }),
            _ => Self::of_diagonal_or_seam(low, high, tiling),
        }
    }

    /// The slot of an edge whose tiles are known to lie side by side in a row or a column.
    #[inline]
    pub fn of_straight(edge: Edge) -> Self {
        let grid = if edge.is_vertical() { AFTER_X } else { AFTER_Y };
        Self { grid, tile: edge.tiles()[0] }
    }

    /// Marked cold, so that it is not inlined into the test for a wall on a straight edge.
    #[cold]
    #[inline]
    fn of_diagonal_or_seam(low: IVec2, high: IVec2, tiling: &Tiling) -> Option<Self> {
        tiling.edge(low, high)?;
        let apart = (high - low).abs();
        let grid = match apart.to_array() {
            [_, 0] => AFTER_X,
            [0, _] => AFTER_Y,
            _ => DIAGONAL,
        };
        let crosses_seam = apart.cmpgt(IVec2::ONE);
        Some(Self { grid, tile: IVec2::select(crosses_seam, low.max(high), low.min(high)) })
    }

    /// For each grid, the tiles whose slots hold the edges within `area`.
    #[inline]
    pub fn areas(area: Bounds, tiling: &Tiling) -> [Bounds; 3] {
        // On a plane of squares, the edges after the last row and column lead out of the area.
        // On other tilings they count too, since they may lie on a seam.
        let trim = i32::from(tiling.is_square_plane());
        let mut areas = [area; 3];
        areas[AFTER_X] = Bounds::new(area.min(), area.max() - trim * IVec2::X);
        areas[AFTER_Y] = Bounds::new(area.min(), area.max() - trim * IVec2::Y);
        areas
    }
}

/// A value for each tile, most of them the default. The owner keeps the bounds.
#[derive(Clone)]
pub(crate) struct LazyGrid<T> {
    values: Vec<T>,
    /// How many values are not the default.
    count: usize,
}

impl<T: Copy + Default + PartialEq> LazyGrid<T> {
    pub const BLANK: Self = Self { values: Vec::new(), count: 0 };

    /// Whether all values are the default.
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.count == 0
    }

    /// The values row by row, or an empty slice if all are the default.
    #[inline]
    pub fn values(&self) -> &[T] {
        if self.is_blank() { &[] } else { &self.values }
    }

    #[inline]
    pub fn get(&self, bounds: Bounds, tile: IVec2) -> T {
        if self.is_blank() || !bounds.contains(tile) {
            return T::default();
        }
        self.values[bounds.index_inside(tile)]
    }

    /// `len` values from `start` towards greater x, all within `bounds`. The slice is empty if the
    /// whole grid is blank.
    #[inline]
    pub fn row(&self, bounds: Bounds, start: IVec2, len: usize) -> &[T] {
        if self.is_blank() { &[] } else { &self.values[bounds.index_inside(start)..][..len] }
    }

    /// Whether any value of `area`, a part of `bounds`, is not the default.
    #[inline]
    pub fn any(&self, bounds: Bounds, area: Bounds) -> bool {
        let row = |y| self.row(bounds, area.min().with_y(y), area.width() as usize);
        // Unlike `any`, a fold has no early exit, so the compiler can vectorise it.
        let is_set = |y| row(y).iter().fold(false, |any, &value| any | (value != T::default()));
        !self.is_blank() && (area.min().y..area.max().y).any(is_set)
    }

    /// Sets a value, and returns the change in the number of values that are not the default.
    pub fn set(&mut self, bounds: Bounds, tile: IVec2, value: T) -> i16 {
        let before = self.get(bounds, tile);
        if before == value {
            return 0;
        }
        if self.values.is_empty() {
            self.values = vec![T::default(); bounds.area() as usize];
        }
        self.values[bounds.index_inside(tile)] = value;
        let change = i16::from(value != T::default()) - i16::from(before != T::default());
        self.count = self.count.wrapping_add_signed(change.into());
        change
    }
}

impl<T: Copy + Default + PartialEq> PartialEq for LazyGrid<T> {
    fn eq(&self, other: &Self) -> bool {
        self.values() == other.values()
    }
}

impl<T: Copy + Default + Eq> Eq for LazyGrid<T> {}

impl<T: Copy + Default + PartialEq + Hash> Hash for LazyGrid<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values().hash(state);
    }
}

/// The side of a block is 2 to this power.
const BLOCK_SHIFT: i32 = 4;

/// How many values of haze, elevation and walls are set in each block of 16 by 16 tiles.
///
/// The owner keeps the bounds of the map, and passes them to each method.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::map) struct BlockCounts {
    counts: Vec<u16>,
    total: u64,
}

impl BlockCounts {
    /// For a map in which nothing will be set.
    pub const BLANK: Self = Self { counts: Vec::new(), total: 0 };

    pub fn new(bounds: Bounds) -> Self {
        Self { counts: vec![0; all_blocks(bounds).area() as usize], total: 0 }
    }

    /// Notes that the number of values set at `tile` has changed by `change`.
    pub fn add(&mut self, bounds: Bounds, tile: IVec2, change: i16) {
        let index = all_blocks(bounds).index_inside(block_of(bounds, tile));
        self.counts[index] = self.counts[index].wrapping_add_signed(change);
        self.total = self.total.wrapping_add_signed(change.into());
    }

    /// Whether nothing is set anywhere.
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.total == 0
    }

    /// Whether nothing is set in any block that overlaps `area`, which must not be empty.
    #[inline]
    pub fn is_blank_around(&self, bounds: Bounds, area: Bounds) -> bool {
        let first = block_of(bounds, area.min());
        let last = block_of(bounds, area.max() - 1);
        (first.y..last.y + 1).all(|y| {
            let start = all_blocks(bounds).index_inside(first.with_y(y));
            let end = start + (last.x - first.x) as usize;
            self.counts[start..=end].iter().all(|&count| count == 0)
        })
    }
}

/// The grid of blocks that covers a map.
#[inline]
fn all_blocks(bounds: Bounds) -> Bounds {
    let count = |side: u32| side.div_ceil(1 << BLOCK_SHIFT);
    Bounds::from_size(count(bounds.width()), count(bounds.height()))
}

#[inline]
fn block_of(bounds: Bounds, tile: IVec2) -> IVec2 {
    (tile - bounds.min()) >> BLOCK_SHIFT
}
