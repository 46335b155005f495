use glam::IVec2;

use crate::bits::{Run, bits_between, shifted, transpose};
use crate::fov::Fov;
use crate::map::Bounds;
use crate::watch::{ChunkKey, SIDE};

/// One bit for each tile of a chunk, one word a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Plane(pub [u64; SIDE]);

impl Default for Plane {
    fn default() -> Self {
        Self([0; SIDE])
    }
}

impl Plane {
    /// The tiles of `area` that lie in the chunk.
    pub fn of_area(key: ChunkKey, area: Bounds) -> Self {
        let (mut plane, area) = (Self::default(), area.intersection(key.bounds()));
        let (x, y) = ChunkKey::place_of(area.min());
        plane.0[y..][..area.height() as usize]
            .fill(bits_between(x as i32, x as i32 + area.width() as i32 - 1));
        plane
    }

    /// Adds what `views` see of `area`, which lies in one chunk, and perhaps more of that chunk.
    pub fn add_views<'a>(&mut self, area: Bounds, views: impl Iterator<Item = &'a Fov>) {
        let origin = ChunkKey::of(area.min()).origin();
        let mut columns: Option<Self> = None;
        views.for_each(|view| {
            let (corner, rows) = view.near_rows();
            self.add_rows(corner.wrapping_sub(origin), rows);
            view.visit_far_runs(area, |run| {
                let at = run.start.wrapping_sub(origin);
                if run.step == IVec2::X {
                    self.add_row(at.x, at.y, run.bits);
                } else {
                    columns.get_or_insert_with(Self::default).add_row(at.y, at.x, run.bits);
                }
            });
        });
        if let Some(mut columns) = columns {
            transpose(&mut columns.0);
            *self = self.combined(&columns, |rows, columns| rows | columns);
        }
    }

    #[inline]
    fn add_row(&mut self, x: i32, y: i32, bits: u64) {
        if let Some(row) = self.0.get_mut(y as usize) {
            *row |= shifted(bits, x);
        }
    }

    #[inline]
    fn add_rows(&mut self, corner: IVec2, rows: &[u64]) {
        let (ahead, behind) =
            (corner.max(IVec2::ZERO), corner.wrapping_mul(IVec2::NEG_ONE).max(IVec2::ZERO));
        if !rows.is_empty()
            && corner.x.unsigned_abs() < SIDE as u32
            && let Some(targets) = self.0.get_mut(ahead.y as usize..)
            && let Some(rows) = rows.get(behind.y as usize..)
        {
            targets
                .iter_mut()
                .zip(rows)
                .for_each(|(target, row)| *target |= row << ahead.x >> behind.x);
        }
    }

    #[inline]
    pub fn combined(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(core::array::from_fn(|y| combine(self.0[y], other.0[y])))
    }

    #[inline]
    pub fn contains(&self, tile: IVec2) -> bool {
        let (x, y) = ChunkKey::place_of(tile);
        self.0[y] >> x & 1 != 0
    }

    pub fn insert(&mut self, tile: IVec2) {
        let (x, y) = ChunkKey::place_of(tile);
        self.0[y] |= 1 << x;
    }

    pub fn len(&self) -> u64 {
        self.0.iter().map(|row| u64::from(row.count_ones())).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&row| row == 0)
    }

    /// The rows that are not empty.
    pub fn runs(&self, key: ChunkKey) -> impl Iterator<Item = Run> {
        let rows = (0..).zip(&self.0).filter(|(_, bits)| **bits != 0);
        rows.map(move |(y, &bits)| Run::row(key.origin() + IVec2::Y * y, bits))
    }
}
