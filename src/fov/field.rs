//! [`Fov`], the public set of the tiles seen, with the calls that fill it and its iterator.

use core::{fmt, iter::FusedIterator};

use glam::IVec2;

use super::caster::{Caster, ViewRequest};
use super::view::{NearRows, View, add_to_chunk};
use crate::bitmap::BitChunk;
use crate::bits::Run;
use crate::map::{Bounds, TileMap};
use crate::sight::Sight;
use crate::sight::geometry::Octant;
use crate::sight::read::DynMap;

/// A field of view: the set of tiles that a viewer sees.
///
/// Keep one and refill it with [`Sight::fov_into`]. Two are equal when they hold the same tiles, and
/// `|`, `&` and `-` give their union, intersection and difference. Those work on 64 tiles at a time.
///
/// ```
/// use gridsight::{IVec2, OpacityMap, Sight};
///
/// let map: OpacityMap = ".....".parse()?;
/// let (before, after) = (Sight::new(1).fov(&map, (1, 0)), Sight::new(1).fov(&map, (2, 0)));
/// assert!(after.contains((3, 0)) && after.len() == 3);
/// assert!((&after - &before).iter().eq([IVec2::new(3, 0)]));    // what has come into view
/// assert_eq!(((&before | &after).len(), (&before & &after).len()), (4, 2));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Default)]
#[doc(alias = "field_of_view", alias = "viewshed")]
pub struct Fov {
    pub(crate) view: View,
    /// Working memory, kept for the next call that fills this view.
    pub(super) caster: Caster,
}

impl Sight {
    /// The tiles seen from `viewer`: exactly those for which [`can_see`](Self::can_see) is true.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@.#.".parse()?;
    /// let fov = Sight::new(8).fov(&map, (0, 0));
    /// assert!(fov.contains((2, 0)) && !fov.contains((3, 0)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[must_use]
    #[doc(alias = "field_of_view", alias = "compute_fov")]
    pub fn fov(&self, map: &(impl TileMap + ?Sized), viewer: impl Into<IVec2>) -> Fov {
        Fov::cast(&DynMap::new(&map), ViewRequest::new(self, viewer.into()))
    }

    /// Like [`fov`](Self::fov), replacing what `fov` held and reusing its memory. Prefer it for a view
    /// that is computed again and again.
    ///
    /// It allocates only until `fov` has grown large enough. On flat square tiles up to radius 64, that
    /// takes one view with the same sight. With haze, thin walls, a large body or other maps, `fov` may
    /// grow again for a view that is more intricate than any before.
    #[inline]
    pub fn fov_into(&self, map: &(impl TileMap + ?Sized), viewer: impl Into<IVec2>, fov: &mut Fov) {
        fov.refill(&DynMap::new(&map), self, viewer.into());
    }
}

impl Fov {
    /// A new view, for a request without a limit.
    pub(crate) fn cast(map: &DynMap<'_>, mut request: ViewRequest<'_>) -> Self {
        let mut fov = Self::default();
        _ = Caster::default().fill(map, &mut request, &mut fov.view);
        fov
    }

    fn refill(&mut self, map: &DynMap<'_>, sight: &Sight, viewer: IVec2) {
        self.caster.reserve(sight, &mut self.view);
        _ = self.caster.fill(map, &mut ViewRequest::new(sight, viewer), &mut self.view);
    }

    /// Whether `tile` is seen.
    #[inline]
    #[must_use]
    pub fn contains(&self, tile: impl Into<IVec2>) -> bool {
        self.view.contains(tile.into())
    }

    /// Whether any of `tiles` is seen, as a large creature is.
    #[must_use]
    pub fn contains_any(&self, tiles: impl IntoIterator<Item = impl Into<IVec2>>) -> bool {
        tiles.into_iter().any(|tile| self.contains(tile))
    }

    /// The number of tiles seen, counted a word at a time.
    #[must_use]
    pub fn len(&self) -> usize {
        self.view.len()
    }

    /// Whether nothing is seen, as from outside the map.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// The tiles seen, each once. The order is repeatable, but may change between releases.
    #[inline]
    pub fn iter(&self) -> FovTiles<'_> {
        FovTiles {
            view: &self.view,
            near: self.view.near.rows(),
            run: Run::default(),
            next_row: 0,
            octant: 0,
            next_strip: 0,
        }
    }

    /// Sets the seen tiles to `true` in `tiles`, which holds `area` row by row, and leaves the others
    /// as they are. That is much faster than iterating.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@#.".parse()?;
    /// let mut explored = [false; 3];
    /// Sight::new(8).fov(&map, (0, 0)).mark(map.bounds(), &mut explored);
    /// assert_eq!(explored, [true, true, false]);
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// # Panics
    /// If `tiles` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn mark(&self, area: Bounds, tiles: &mut [bool]) {
        area.assert_len(tiles.len());
        self.view.mark(area, tiles);
    }

    /// Makes the view empty, and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.view.clear();
    }

    /// Drops the tiles for which `keep` returns `false`, such as those that are dark by a rule of your
    /// own.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@.#".parse()?;
    /// let mut floor = Sight::new(8).fov(&map, (0, 0));
    /// floor.retain(|tile| !map.is_opaque(tile));
    /// assert_eq!(floor.len(), 2);
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    pub fn retain(&mut self, mut keep: impl FnMut(IVec2) -> bool) {
        self.view.filter_runs(|run| run.bits_where(&mut keep));
    }

    /// Adds what `views` see of `area`, which lies in one chunk, to `chunk`. It may add more of what
    /// they see in that chunk.
    pub(crate) fn add_to_chunk<'a>(
        views: impl Iterator<Item = &'a Self>,
        area: Bounds,
        chunk: &mut BitChunk,
    ) {
        add_to_chunk(views.map(|fov| &fov.view), area, chunk);
    }

    /// Visits the tiles seen in `area`, as runs that are not empty and start with a tile.
    #[inline]
    pub(crate) fn visit_runs(&self, area: Bounds, mut visit: impl FnMut(Run)) {
        let mut visit_part = |run: Run| run.within(area).into_iter().for_each(&mut visit);
        self.view.near.with_rows(|near| near.runs().for_each(&mut visit_part));
        self.view.visit_strips(area, visit_part);
    }
}

/// Copies the tiles, but not the working memory.
impl Clone for Fov {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.view.copy_from(&source.view);
    }
}

impl PartialEq for Fov {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|tile| other.contains(tile))
    }
}

impl Eq for Fov {}

/// Prints a picture, if it is small enough to read: `.` is seen and `?` is not.
impl fmt::Debug for Fov {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let area =
            self.iter().map(|tile| Bounds::around(tile, 0)).fold(Bounds::EMPTY, Bounds::hull);
        write!(f, "Fov of {} tiles in {}..{}", self.len(), area.min(), area.max())?;
        if area.width().max(area.height()) > 256 {
            return Ok(());
        }
        for tile in area.tiles() {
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
    view: &'a View,
    near: NearRows,
    /// What is left of the present row or strip.
    run: Run,
    next_row: usize,
    /// The octant whose strips follow, and the first of them that is left.
    octant: usize,
    next_strip: usize,
}

impl FovTiles<'_> {
    #[inline]
    fn next_run(&mut self) -> Option<Run> {
        if self.next_row < self.near.len {
            self.next_row += 1;
            return Some(self.near.run(self.next_row - 1));
        }
        while !self.view.strips.is_empty() {
            let section = self.view.section(*Octant::ALL.get(self.octant)?);
            if let Some(strip) = section.strips.get(self.next_strip) {
                self.next_strip += 1;
                return Some(section.run(strip));
            }
            (self.octant, self.next_strip) = (self.octant + 1, 0);
        }
        None
    }
}

impl Iterator for FovTiles<'_> {
    type Item = IVec2;

    #[inline]
    fn next(&mut self) -> Option<IVec2> {
        while self.run.bits == 0 {
            self.run = self.next_run()?;
        }
        self.run.next()
    }

    #[inline]
    fn fold<B, F: FnMut(B, IVec2) -> B>(mut self, start: B, mut visit: F) -> B {
        let mut result = self.run.fold(start, &mut visit);
        while let Some(run) = self.next_run() {
            result = run.fold(result, &mut visit);
        }
        result
    }
}

impl FusedIterator for FovTiles<'_> {}
