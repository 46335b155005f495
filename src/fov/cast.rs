//! Computing a view: which kernel runs where.

use alloc::vec::Vec;

use glam::IVec2;

use super::Fov;
use super::beams::Beam;
use super::near::{Near, rows_in_range};
use super::sweep::Sweep;
use super::wedges::{Wedges8, Wedges16};
use crate::bits::{low_bits, set_bits};
use crate::sight::{Cone, Quadrant};
use crate::{Bounds, Corners, Sight, TileMap};

/// Up to this radius the large square pays. Beyond it, reading the small one keeps closets cheap.
const LARGE_SQUARE_RADIUS: u32 = 255;

/// Up to this radius, the first view makes room for any other.
const RESERVED_RADIUS: usize = 64;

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
        let mut fov = Fov::default();
        fov.cast(map, self, viewer.into());
        fov
    }

    /// Like [`fov`](Self::fov), replacing what `fov` held and reusing its memory.
    ///
    /// Nothing is allocated once `fov` is warm. Up to radius 64 one view with the same sight warms
    /// it; with haze, thin walls, a body or a larger radius, it takes a view as intricate.
    #[inline]
    pub fn fov_into(&self, map: &(impl TileMap + ?Sized), viewer: impl Into<IVec2>, fov: &mut Fov) {
        if fov.far.capacity() < self.reserved_words() {
            fov.reserve(self);
        }
        fov.cast(map, self, viewer.into());
    }

    /// The most words that a view without haze needs, at a radius worth reserving for.
    #[inline]
    fn reserved_words(&self) -> usize {
        let radius = (self.radius() as usize).min(RESERVED_RADIUS);
        let needs_beams =
            radius > Near::MAX_DEPTH || self.cone.is_some() || self.corners() != Corners::Open;
        if needs_beams { 4 * (radius + 2 * radius.saturating_sub(31)) } else { 0 }
    }
}

/// Whether a sight touches so few tiles that beams beat the large square.
#[inline]
fn is_narrow(sight: &Sight) -> bool {
    sight.cone.is_some_and(|cone| cone.degrees() <= 45.0)
}

/// The rays that go on behind the near square.
pub(super) enum Survivors {
    All,
    Of8(Wedges8),
    Of16(Wedges16),
}

impl Survivors {
    /// The quadrants that have any. One loop over them is easier to predict than four tests.
    #[inline]
    pub fn quadrants(&self) -> impl Iterator<Item = Quadrant> {
        let lit = match self {
            Self::All => 0b1111,
            Self::Of8(wedges) => wedges.lit_quadrants(),
            Self::Of16(wedges) => wedges.lit_quadrants(),
        };
        set_bits(lit.into()).map(|bit| Quadrant::ALL[bit as usize % 4])
    }

    #[inline]
    pub fn beams_into(&self, quadrant: Quadrant, beams: &mut Vec<Beam>) {
        beams.clear();
        match self {
            Self::All => beams.push(Beam::WHOLE_QUADRANT),
            Self::Of8(wedges) => wedges.append_beams(quadrant, beams),
            Self::Of16(wedges) => wedges.append_beams(quadrant, beams),
        }
    }
}

impl Fov {
    #[cold]
    fn reserve(&mut self, sight: &Sight) {
        self.far.clear();
        self.far.reserve_exact(sight.reserved_words() + 1);
        self.scratch.reserve((sight.radius() as usize).min(RESERVED_RADIUS));
    }

    #[inline]
    pub(crate) fn cast(&mut self, map: &(impl TileMap + ?Sized), sight: &Sight, viewer: IVec2) {
        self.cast_with(map, sight, viewer, |fov, survivors| fov.cast_far(map, sight, survivors));
    }

    /// The view from every tile of the viewer. `cast_far` takes the survivors on from a near square.
    #[inline(always)]
    pub(super) fn cast_with(
        &mut self,
        map: &(impl TileMap + ?Sized),
        sight: &Sight,
        viewer: IVec2,
        cast_far: impl Fn(&mut Self, &Survivors) + Copy,
    ) {
        let cast_eye = |fov: &mut Self, eye| fov.cast_eye(map, sight, eye, cast_far);
        if sight.has_large_body() {
            self.cast_body(map, sight, viewer, cast_eye)
        } else {
            cast_eye(self, viewer)
        }
    }

    /// The view from one tile.
    fn cast_eye(
        &mut self,
        map: &(impl TileMap + ?Sized),
        sight: &Sight,
        eye: IVec2,
        cast_far: impl FnOnce(&mut Self, &Survivors),
    ) {
        self.clear();
        self.origin = eye;
        if !map.bounds().contains(eye) {
            return;
        }
        let survivors = self.cast_near(map, sight);
        if sight.radius() as i32 > self.near.depth {
            cast_far(self, &survivors);
        }
        if let Some(cone) = &sight.cone {
            self.keep_cone(cone);
        }
    }

    fn keep_cone(&mut self, cone: &Cone) {
        self.filter_runs(
            #[inline(always)]
            |run| cone.filter(run.start, run.step, run.bits),
        );
    }

    #[inline(always)]
    fn cast_near(&mut self, map: &(impl TileMap + ?Sized), sight: &Sight) -> Survivors {
        self.near.reset(true);
        self.reach = Bounds::spanning(self.origin, self.origin);
        if (9..=LARGE_SQUARE_RADIUS).contains(&sight.radius())
            && !is_narrow(sight)
            && let Some(wedges) = self.cast_square::<16, _>(map, sight, Wedges16::cast)
        {
            return Survivors::Of16(wedges);
        }
        self.cast_square::<8, _>(map, sight, Wedges8::cast).map_or(Survivors::All, Survivors::Of8)
    }

    /// Fills the near square to depth `N`, unless more than opacity decides there.
    #[inline(always)]
    fn cast_square<const N: usize, W>(
        &mut self,
        map: &(impl TileMap + ?Sized),
        sight: &Sight,
        kernel: impl FnOnce(&mut Near, u64) -> W,
    ) -> Option<W> {
        let depth = sight.radius().min(N as u32);
        let area = match &sight.cone {
            Some(cone) => cone.bounds(self.origin, depth as i32),
            None => Bounds::around(self.origin, depth),
        };
        let area = area.intersection(map.bounds());
        if !sight.rule.is_decided_by_opacity(map, || area) {
            return None;
        }
        let (min, width, height) = (area.min(), area.width(), area.height());
        let skipped = min - self.origin + N as i32;
        let rows_read = skipped.y as usize..skipped.y as usize + height as usize;

        self.reach = area;
        self.near.depth = N as i32;
        for (row, y) in self.near.rows[rows_read.clone()].iter_mut().zip(0..) {
            *row = map.opaque_row(min + IVec2::Y * y, width);
        }
        if skipped.x > 0 {
            self.near.rows[..=2 * N].iter_mut().for_each(|row| *row <<= skipped.x);
        }
        // Other rows are stale, but shade only tiles that are off the map, range or cone too.
        let wedges = kernel(
            &mut self.near,
            map.opaque_column(min.with_x(self.origin.x), height) << skipped.y,
        );

        let columns_read = low_bits(width) << skipped.x;
        let in_range = &rows_in_range(sight.range)[Near::MAX_DEPTH - N..];
        for (row, in_range) in self.near.rows[..=2 * N].iter_mut().zip(in_range) {
            *row &= columns_read & in_range >> (Near::MAX_DEPTH - N);
        }
        if height as usize <= 2 * N {
            self.near.rows[..rows_read.start].fill(0);
            self.near.rows[rows_read.end..=2 * N].fill(0);
        }
        Some(wedges)
    }

    pub(super) fn cast_far(
        &mut self,
        map: &(impl TileMap + ?Sized),
        sight: &Sight,
        survivors: &Survivors,
    ) {
        for quadrant in survivors.quadrants() {
            if let Some(sweep) = Sweep::new(map, sight, self.origin, quadrant) {
                survivors.beams_into(quadrant, &mut self.scratch.present);
                let touched =
                    sweep.run(self.near.depth + 1..=i32::MAX, &mut self.scratch, &mut self.far);
                self.reach = self.reach.hull(touched);
            }
        }
    }
}
