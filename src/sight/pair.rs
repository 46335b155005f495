//! Whether a viewer sees a target.

use glam::IVec2;

use super::search::look_at;
use super::{Frame, Sight};
use crate::bits::Run;
use crate::map::{Bounds, Lattice, Offset, TileMap, Tiling, delta};

impl Sight {
    /// Whether a viewer at `viewer` sees `target`. Takes time in proportion to the distance, and
    /// does not allocate.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@.#.".parse()?;
    /// assert!(Sight::new(8).can_see(&map, (0, 0), (2, 0)));
    /// assert!(!Sight::new(8).can_see(&map, (0, 0), (3, 0)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[inline]
    #[must_use]
    #[doc(alias = "line_of_sight", alias = "los")]
    pub fn can_see(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> bool {
        let (viewer, target) = (viewer.into(), target.into());
        if self.has_large_body() || !map.tiling().is_square_plane() {
            return self.does_body_see(map, viewer, target);
        }
        let (bounds, offset) = (map.bounds(), delta(viewer, target));
        self.holds_offset(Lattice::Square, offset)
            && bounds.contains(viewer) & bounds.contains(target)
            && look_at(map, self, viewer, target - viewer).is_ok()
    }

    /// Whether any of `targets` is seen, as a large creature is.
    #[must_use]
    pub fn can_see_any(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        targets: impl IntoIterator<Item = impl Into<IVec2>>,
    ) -> bool {
        let viewer = viewer.into();
        targets.into_iter().any(|target| self.can_see(map, viewer, target))
    }

    /// Whether `target` is on the map and within the range and the cone, whatever lies between.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@#...".parse()?;
    /// assert!(Sight::new(3).has_in_range(&map, (0, 0), (3, 0)));
    /// assert!(!Sight::new(3).has_in_range(&map, (0, 0), (4, 0)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[must_use]
    pub fn has_in_range(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> bool {
        self.unobstructed().can_see(map, viewer, target)
    }

    /// Whether one eye on the map sees a tile.
    pub(super) fn does_eye_see(
        &self,
        map: &(impl TileMap + ?Sized),
        eye: IVec2,
        target: IVec2,
    ) -> bool {
        self.places_of(map, eye, target).any(|place| look_at(map, self, eye, place).is_ok())
    }

    /// The places at which an eye may see a tile: those of its nearest copies that it holds.
    pub(super) fn places_of<M: TileMap + ?Sized>(
        &self,
        map: &M,
        eye: IVec2,
        target: IVec2,
    ) -> impl Iterator<Item = IVec2> + use<'_, M> {
        let (tiling, is_on_map): (Tiling, _) = (map.tiling(), map.bounds().contains(target));
        (tiling.offsets(eye, target))
            .filter(move |&offset| is_on_map && self.holds_offset(tiling.lattice(), offset))
            .map(move |offset| Frame { eye, tiling }.place_of(offset).map(|way| way as i32).into())
    }

    #[inline(always)]
    fn holds_offset(&self, lattice: Lattice, offset: Offset) -> bool {
        self.is_in_range(lattice, offset) && self.faces(lattice, offset)
    }

    #[inline(always)]
    pub(crate) fn is_in_range(&self, lattice: Lattice, offset: Offset) -> bool {
        match lattice {
            Lattice::Square => self.range.contains(offset),
            Lattice::Hex => lattice.steps(offset) <= self.radius().into(),
        }
    }

    /// The bits of a run of offsets that the sight faces.
    #[inline(always)]
    pub(crate) fn cone_bits(&self, lattice: Lattice, run: Run) -> u64 {
        let Some(cone) = &self.cone else { return run.bits };
        let centred = cone.filter(lattice, run);
        if !self.is_cone_by_touch {
            return centred;
        }
        let touches = |offset: IVec2| cone.touches(lattice, offset.to_array().map(i64::from));
        // A tile is less than a step wide, so only those beside an edge need the exact test.
        let near = cone.filter_from_any(lattice, Bounds::around((0, 0), 1), run);
        centred | Run { bits: near & !centred, ..run }.bits_where(touches)
    }

    #[inline(always)]
    pub(crate) fn faces(&self, lattice: Lattice, offset: Offset) -> bool {
        self.cone.as_ref().is_none_or(|cone| {
            cone.holds(lattice, offset) || (self.is_cone_by_touch && cone.touches(lattice, offset))
        })
    }
}
