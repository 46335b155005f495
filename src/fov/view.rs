use alloc::{boxed::Box, vec::Vec};
use core::{fmt, iter::FusedIterator};

use glam::IVec2;

use super::far::{Key, Word};
use super::near::Near;
use super::scratch::Scratch;
use crate::{Bounds, bits::Run, line::delta, sight::Quadrant};

/// A field of view: the set of tiles that a viewer sees.
///
/// Keep one and refill it with [`Sight::fov_into`](crate::Sight::fov_into). Two are equal when
/// they hold the same tiles.
///
/// ```
/// use gridsight::{IVec2, OpacityMap, Sight};
///
/// let map: OpacityMap = ".....".parse()?;
/// let (before, after) = (Sight::new(1).fov(&map, (1, 0)), Sight::new(1).fov(&map, (2, 0)));
/// assert!(after.contains((3, 0)) && after.len() == 3);
/// assert!(after.entered_since(&before).eq([IVec2::new(3, 0)]));
/// assert!(after.left_since(&before).eq([IVec2::new(0, 0)]));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Default)]
#[doc(alias = "field_of_view", alias = "viewshed")]
// In this order, what a fog reads of each of its many views lies in few cache lines. It is no
// promise of a layout.
#[repr(C)]
pub struct Fov {
    pub(super) far: Vec<Word>,
    pub(super) origin: IVec2,
    pub(super) near: Near,
    /// Holds every tile whose change could change this view. That is more than the tiles seen.
    pub(super) reach: Bounds,
    pub(super) scratch: Scratch,
    /// The view from one tile of a large body.
    pub(super) part: Option<Box<Fov>>,
}

impl Fov {
    /// Whether `tile` is seen.
    #[inline]
    #[must_use]
    pub fn contains(&self, tile: impl Into<IVec2>) -> bool {
        let offset = delta(self.origin, tile.into());
        if let Some((row, bit)) = self.near.place_of(offset) {
            return self.near.rows[row] & bit != 0;
        }
        let (quadrant, depth, column) = Quadrant::locate(offset);
        depth <= Key::REACH && {
            let key = Key::new(quadrant, depth as i32, column as i32);
            let found = self.far.binary_search_by_key(&key, |word| word.key);
            found.is_ok_and(|index| self.far[index].bits >> Key::bit(column as i32) & 1 != 0)
        }
    }

    /// Whether any of `tiles` is seen, as a large creature is.
    #[must_use]
    pub fn contains_any(&self, tiles: impl IntoIterator<Item = impl Into<IVec2>>) -> bool {
        tiles.into_iter().any(|tile| self.contains(tile))
    }

    /// The number of tiles seen, counted a word at a time.
    #[must_use]
    pub fn len(&self) -> usize {
        self.words().map(|bits| bits.count_ones() as usize).sum()
    }

    /// Whether nothing is seen, as from outside the map.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.words().all(|bits| bits == 0)
    }

    /// The tiles seen, each once. The order is repeatable, but may change between releases.
    #[inline]
    pub fn iter(&self) -> FovTiles<'_> {
        FovTiles { fov: self, run: Run::default(), next_run: 0 }
    }

    /// The tiles that are seen now, but were not in `earlier`.
    pub fn entered_since(&self, earlier: &Self) -> impl Iterator<Item = IVec2> {
        self.iter().filter(|&tile| !earlier.contains(tile))
    }

    /// The tiles that were seen in `earlier`, but are not now.
    pub fn left_since(&self, earlier: &Self) -> impl Iterator<Item = IVec2> {
        earlier.entered_since(self)
    }

    /// Makes the view empty, and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.near.reset(false);
        self.far.clear();
        self.reach = Bounds::EMPTY;
    }

    #[inline]
    pub(crate) fn reach(&self) -> Bounds {
        self.reach
    }

    /// Drops the tiles that `keep` refuses.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(IVec2) -> bool) {
        let origin = self.origin;
        self.filter_runs(|run| placed(run, origin).bits_where(&mut keep));
    }

    /// Replaces the bits of every run, which `filter` gets in offsets from the viewer.
    #[inline(always)]
    pub(super) fn filter_runs(&mut self, mut filter: impl FnMut(Run) -> u64) {
        for row in 0..self.near.rows().len() {
            if self.near.rows[row] != 0 {
                self.near.rows[row] = filter(self.near.run(row));
            }
        }
        for word in &mut self.far {
            word.bits = filter(word.run());
        }
    }

    /// The rows of the near square, and the tile of the first row's bit 0.
    #[inline]
    pub(crate) fn near_rows(&self) -> (IVec2, &[u64]) {
        (self.origin.wrapping_sub(IVec2::splat(self.near.depth)), self.near.rows())
    }

    /// Visits the tiles seen in `area`.
    pub(crate) fn visit_tiles(&self, area: Bounds, mut visit: impl FnMut(IVec2)) {
        let mut visit_run = |run: Run| run.filter(|&tile| area.contains(tile)).for_each(&mut visit);
        (0..self.near.rows().len())
            .for_each(|row| visit_run(placed(self.near.run(row), self.origin)));
        self.visit_far_runs(area, visit_run);
    }

    /// Visits the runs beyond the near square that touch `area`, and perhaps others.
    #[inline]
    pub(crate) fn visit_far_runs(&self, area: Bounds, mut visit: impl FnMut(Run)) {
        let mut visit_all = |words: &[Word]| {
            words.iter().for_each(|word| visit(placed(word.run(), self.origin)));
        };
        if self.far.len() <= 256 {
            return visit_all(&self.far);
        }
        for quadrant in Quadrant::ALL {
            let [(depth_a, first), (depth_b, last)] = [area.min(), area.max() - 1].map(|corner| {
                let offset = delta(self.origin, corner).map(|c| c.clamp(-Key::REACH, Key::REACH));
                let (depth, column) = quadrant.coordinates(offset);
                (depth as i32, column as i32)
            });
            let nearest = depth_a.min(depth_b).max(first).max(-last).max(1);
            for depth in nearest..=depth_a.max(depth_b) {
                let [first, last] = [first, last].map(|column| Key::new(quadrant, depth, column));
                let rest = &self.far[self.far.partition_point(|word| word.key < first)..];
                visit_all(&rest[..rest.iter().take_while(|word| word.key <= last).count()]);
            }
        }
    }

    fn words(&self) -> impl Iterator<Item = u64> {
        self.near.rows().iter().copied().chain(self.far.iter().map(|word| word.bits))
    }

    /// The near rows and then the far words, in tiles.
    #[inline]
    pub(super) fn run(&self, index: usize) -> Option<Run> {
        let run = match index.checked_sub(self.near.rows().len()) {
            None => self.near.run(index),
            Some(index) => self.far.get(index)?.run(),
        };
        Some(placed(run, self.origin))
    }
}

#[inline]
fn placed(run: Run, origin: IVec2) -> Run {
    Run { start: run.start.wrapping_add(origin), ..run }
}

/// Copies the tiles, but not the working memory.
impl Clone for Fov {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        (self.origin, self.reach) = (source.origin, source.reach);
        self.near.clone_from(&source.near);
        self.far.clone_from(&source.far);
    }
}

impl PartialEq for Fov {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.entered_since(other).next().is_none()
    }
}

impl Eq for Fov {}

/// Prints a picture, if it is small enough to read: `.` is seen and `?` is not.
impl fmt::Debug for Fov {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let area =
            self.iter().map(|tile| Bounds::around(tile, 0)).fold(Bounds::EMPTY, Bounds::hull);
        write!(f, "Fov of {} tiles in {}..{}", self.len(), area.min(), area.max())?;
        for tile in area.tiles().take_while(|_| area.width().max(area.height()) <= 256) {
            f.write_str(if tile.x == area.min().x { "\n" } else { "" })?;
            f.write_str(if self.contains(tile) { "." } else { "?" })?;
        }
        Ok(())
    }
}

impl<'a> IntoIterator for &'a Fov {
    type Item = IVec2;
    type IntoIter = FovTiles<'a>;

    #[inline]
    fn into_iter(self) -> FovTiles<'a> {
        self.iter()
    }
}

/// The tiles of a [`Fov`].
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct FovTiles<'a> {
    fov: &'a Fov,
    run: Run,
    next_run: usize,
}

impl Iterator for FovTiles<'_> {
    type Item = IVec2;

    #[inline]
    fn next(&mut self) -> Option<IVec2> {
        while self.run.bits == 0 {
            self.run = self.fov.run(self.next_run)?;
            self.next_run += 1;
        }
        self.run.next()
    }

    #[inline]
    fn fold<B, F: FnMut(B, IVec2) -> B>(self, start: B, mut visit: F) -> B {
        let Fov { origin, near, far, .. } = self.fov;
        let mut result = self.run.fold(start, &mut visit);
        for row in self.next_run..near.rows().len() {
            result = placed(near.run(row), *origin).fold(result, &mut visit);
        }
        for word in &far[self.next_run.saturating_sub(near.rows().len())..] {
            result = placed(word.run(), *origin).fold(result, &mut visit);
        }
        result
    }
}

impl FusedIterator for FovTiles<'_> {}
