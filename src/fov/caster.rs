//! Computing a view: which kernel runs where.

use alloc::boxed::Box;
use alloc::vec::Vec;

use glam::IVec2;

use super::Fov;
use super::beam::{Beam, Beams, Sweep};
use super::builder::Builder;
use super::horizon::Horizons;
use super::view::{Canvas, Strip, View};
use super::wedge::{Haze, Wedges, cast_square};
use crate::bits::{Run, low_bits};
use crate::map::{Bounds, Lattice, TileMap};
use crate::sight::{Cone, Corners, Mode, Outlook, Quadrant, Range, Sight};

/// Up to this radius the large square pays. Beyond it, reading the small one keeps closets cheap.
const LARGE_SQUARE_RADIUS: u32 = 255;

/// Up to this radius, the first view makes room for any other.
const RESERVED_RADIUS: usize = 64;

/// Why a kernel gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    /// It was meant for flat ground, and met elevation or a low wall.
    Hills,
    /// The view has more strips than it may.
    TooLarge,
}

/// Fills views. It holds only working memory, which each call starts afresh, so one that a panic has
/// interrupted does no harm.
#[derive(Debug, Default)]
pub(crate) struct Caster(Option<Box<Memory>>);

#[derive(Debug, Default)]
struct Memory {
    beams: Beams,
    horizons: Horizons,
    builder: Builder,
}

/// A view that is wanted.
pub(super) struct Request<'a, 'r, M: ?Sized> {
    pub map: &'a M,
    pub sight: &'a Sight,
    pub viewer: IVec2,
    pub most_strips: usize,
    /// Is given areas that hold every tile whose change could change the view.
    pub reach: Option<&'r mut dyn FnMut(Bounds)>,
    /// Takes the beams on from the near square: [`Far::follow`], or the same on several threads.
    pub follow: Follow<M>,
}

pub(super) type Follow<M> = fn(&Far<'_, M>, &mut Beams, &mut View) -> Result<Bounds, Halt>;

/// The view from one eye, in the places of its chart.
pub(super) struct Cast<'a, M: ?Sized> {
    pub outlook: Outlook<'a, M>,
    pub range: Range,
    pub extent: Bounds,
    /// Only where it can spare work: on squares, and if it holds tiles by their centres.
    pub cone: Option<&'a Cone>,
    /// Is added to each place on its way into the view.
    pub origin: IVec2,
    pub most_strips: usize,
}

/// The part of a cast that is left to the beams.
pub(super) struct Far<'a, M: ?Sized> {
    pub cast: &'a Cast<'a, M>,
    /// The depth of the near square, and the wedges that it left lit. Without one, all rays go on.
    pub near: Option<(i32, &'a Wedges<'a>)>,
    pub is_over_hills: bool,
}

impl Caster {
    #[inline]
    pub(crate) fn cast(
        &mut self,
        map: &(impl TileMap + ?Sized),
        sight: &Sight,
        viewer: IVec2,
        fov: &mut Fov,
    ) {
        self.cast_view(map, sight, viewer, &mut fov.view);
    }

    #[inline]
    pub(super) fn cast_view(
        &mut self,
        map: &(impl TileMap + ?Sized),
        sight: &Sight,
        viewer: IVec2,
        view: &mut View,
    ) {
        self.fill(Request::new(map, sight, viewer), view);
    }

    /// Also tells `reach` which tiles matter. Leaves the view empty and returns `false` if it would
    /// have more than `most_strips` runs.
    #[inline]
    pub(crate) fn cast_watched(
        &mut self,
        map: &(impl TileMap + ?Sized),
        (sight, viewer): (&Sight, IVec2),
        most_strips: usize,
        reach: &mut dyn FnMut(Bounds),
        fov: &mut Fov,
    ) -> bool {
        self.fill(
            Request { most_strips, reach: Some(reach), ..Request::new(map, sight, viewer) },
            &mut fov.view,
        )
    }

    #[inline(never)]
    pub(super) fn fill<M: TileMap + ?Sized>(
        &mut self,
        mut request: Request<'_, '_, M>,
        view: &mut View,
    ) -> bool {
        view.clear();
        let Request { map, sight, viewer, .. } = request;
        if !sight.has_large_body() {
            if !map.bounds().contains(viewer) {
                return true;
            }
            let outlook = Outlook::new(map, sight, viewer);
            if outlook.chart.is_direct() {
                return self.cast_eye(&mut request, outlook, viewer, view);
            }
        }
        self.build(request, view)
    }

    /// A view from several eyes, or on hexagons or a seam, is put together from parts.
    #[inline(never)]
    fn build<M: TileMap + ?Sized>(
        &mut self,
        mut request: Request<'_, '_, M>,
        view: &mut View,
    ) -> bool {
        let mut builder = core::mem::take(&mut self.memory().builder);
        let fits = builder.build(self, &mut request, view);
        self.memory().builder = builder;
        fits
    }

    /// Fills `view`, which is empty, with the places that one eye sees, plus `origin`.
    #[inline(always)]
    pub(super) fn cast_eye<M: TileMap + ?Sized>(
        &mut self,
        request: &mut Request<'_, '_, M>,
        outlook: Outlook<'_, M>,
        origin: IVec2,
        view: &mut View,
    ) -> bool {
        let (sight, lattice) = (request.sight, outlook.chart.frame.tiling.lattice());
        let cast = Cast {
            outlook,
            range: sight.range.on(lattice),
            extent: outlook.chart.extent(),
            cone: sight
                .cone
                .as_ref()
                .filter(|_| lattice == Lattice::Square && !sight.is_cone_by_touch),
            origin,
            most_strips: request.most_strips,
        };
        let mut touched = match outlook.rule.mode {
            Mode::Unobstructed => cast.see_all(view),
            Mode::Sloped if outlook.chart.elevation(IVec2::ZERO) != 0 => Err(Halt::Hills),
            _ => self.cast_flat(&cast, request.follow, view),
        };
        if touched == Err(Halt::Hills) {
            touched = self.cast_hills(&cast, request.follow, view);
        }
        if let Some(reach) = &mut request.reach {
            cast.report(touched.unwrap_or(cast.extent), view, *reach);
        }
        if touched.is_err() {
            *view = View::default();
        } else if sight.cone.is_some() && lattice == Lattice::Square {
            keep_cone(sight, origin, view);
        }
        touched.is_ok()
    }

    /// Over flat ground, or by levels. Returns the places touched.
    #[inline(always)]
    fn cast_flat<M: TileMap + ?Sized>(
        &mut self,
        cast: &Cast<'_, M>,
        follow: Follow<M>,
        view: &mut View,
    ) -> Result<Bounds, Halt> {
        let mut haze: Option<Haze> = None;
        let (radius, mut wedges) =
            (cast.range.radius(), Wedges::new(cast.outlook.rule.corners, &mut haze));
        // A narrow cone touches so few tiles that beams beat the large square.
        let is_large = (9..=LARGE_SQUARE_RADIUS).contains(&radius)
            && cast.cone.is_none_or(|cone| cone.degrees() > 45.0);
        let (outlook, near) = (&cast.outlook, &mut view.near);
        let depth = if is_large
            && cast_square::<16, M>(outlook, cast.range, cast.square(16), near, &mut wedges)?
        {
            16
        } else {
            cast_square::<8, M>(outlook, cast.range, cast.square(8), near, &mut wedges)?;
            8
        };
        (view.corner, view.near_len) =
            (cast.origin.wrapping_sub(IVec2::splat(depth)), 2 * depth as usize + 1);
        if radius <= depth as u32 || wedges.lit_quadrants() == 0 {
            return Ok(cast.square(depth));
        }
        let far = Far { cast, near: Some((depth, &wedges)), is_over_hills: false };
        Ok(follow(&far, &mut self.memory().beams, view)?.hull(cast.square(depth)))
    }

    #[inline(never)]
    fn cast_hills<M: TileMap + ?Sized>(
        &mut self,
        cast: &Cast<'_, M>,
        follow: Follow<M>,
        view: &mut View,
    ) -> Result<Bounds, Halt> {
        if self.memory().horizons.cast(cast, view) {
            return Ok(cast.extent);
        }
        view.set_only(cast.origin);
        let touched =
            follow(&Far { cast, near: None, is_over_hills: true }, &mut self.memory().beams, view)?;
        Ok(touched.hull(Bounds::around((0, 0), 0)))
    }

    /// Makes room in `view` and here for any view of flat squares, at a radius worth reserving for.
    #[inline]
    pub(super) fn reserve(&mut self, sight: &Sight, view: &mut View) {
        let radius = (sight.radius() as usize).min(RESERVED_RADIUS);
        let needs_beams = radius > 16
            || (radius > 8 && (sight.cone.is_some() || sight.corners() == Corners::Solid));
        let strips = 4 * (radius + 2 * radius.saturating_sub(30));
        if needs_beams && (view.strips.capacity() < strips || self.0.is_none()) {
            view.clear();
            view.strips.reserve_exact(strips);
            self.memory().beams.reserve(radius);
        }
    }

    pub(super) fn canvas(&mut self) -> &mut Canvas {
        &mut self.memory().builder.canvas
    }

    #[inline]
    fn memory(&mut self) -> &mut Memory {
        self.0.get_or_insert_default()
    }
}

#[inline(never)]
fn keep_cone(sight: &Sight, origin: IVec2, view: &mut View) {
    view.filter_runs(
        #[inline(always)]
        |run| {
            sight.cone_bits(Lattice::Square, Run { start: run.start.wrapping_sub(origin), ..run })
        },
    );
}

impl<'a, M: TileMap + ?Sized> Request<'a, '_, M> {
    #[inline]
    pub fn new(map: &'a M, sight: &'a Sight, viewer: IVec2) -> Self {
        Self {
            map,
            sight,
            viewer,
            most_strips: usize::MAX,
            reach: None,
            follow: |far, beams, view| far.follow(beams, view),
        }
    }
}

impl<M: TileMap + ?Sized> Cast<'_, M> {
    /// The places out to `depth` that rays may pass.
    #[inline(always)]
    fn square(&self, depth: i32) -> Bounds {
        match self.cone {
            Some(cone) => cone.bounds(depth).intersection(self.extent),
            None => Bounds::new([-depth; 2], [depth + 1; 2]).intersection(self.extent),
        }
    }

    /// Every place in range.
    #[inline(never)]
    fn see_all(&self, view: &mut View) -> Result<Bounds, Halt> {
        let (chart, min, max) = (&self.outlook.chart, self.extent.min(), self.extent.max());
        for y in min.y..max.y {
            let half_width = self.range.half_width(y.unsigned_abs()) as i32;
            let (mut start, mut end) = (min.x.max(-half_width), max.x.min(half_width + 1));
            if chart.is_hex() {
                let [first, last] = chart.frame.hex_row(y, chart.map.bounds());
                [start, end] = [first, last + 1].map(|x| x.clamp(start.into(), end.into()) as i32);
            }
            view.strips.extend((start..end).step_by(64).map(|x| Strip {
                line: self.origin.y + y,
                first: self.origin.x + x,
                bits: low_bits((end - x).min(64) as u32),
            }));
            if view.strips.len() > self.most_strips {
                return Err(Halt::TooLarge);
            }
        }
        view.row_strips = view.strips.len();
        Ok(self.extent)
    }

    /// Tells `reach` of the tiles around the places that were read. A large view may be a thin
    /// cross, so there it goes by the strips, of which the beams leave one for each read.
    #[inline]
    fn report(&self, touched: Bounds, view: &View, reach: &mut dyn FnMut(Bounds)) {
        let mut report = |places| {
            self.outlook.chart.all_parts(places, |part| {
                reach(part);
                true
            })
        };
        if touched.area() <= 1 << 16 {
            report(touched);
            return;
        }
        report(Bounds::around((0, 0), 16).intersection(touched));
        for run in view.runs_from(view.near_len) {
            let start = run.start - self.origin;
            report(
                Bounds::spanning(start, start + run.step * 63).expanded(1).intersection(touched),
            );
        }
    }
}

impl<M: TileMap + ?Sized> Far<'_, M> {
    /// The quadrants that any ray goes on in, in the order of a view's strips.
    #[inline]
    pub fn sweeps(&self) -> impl Iterator<Item = (Quadrant, Sweep<'_, M>)> {
        let lit = self.near.map_or(0b1111, |(_, wedges)| wedges.lit_quadrants());
        let lit = Quadrant::IN_RISING_ORDER
            .into_iter()
            .filter(move |quadrant| lit >> quadrant.index() & 1 != 0);
        lit.filter_map(|quadrant| {
            Some((quadrant, Sweep::new(self.cast, quadrant, self.is_over_hills)?))
        })
    }

    /// Fills `beams` with those that set out in a quadrant, and returns the depth that they come to.
    #[inline]
    pub fn beams_into(&self, quadrant: Quadrant, beams: &mut Vec<Beam>) -> i32 {
        let Some((depth, wedges)) = self.near else {
            beams.clear();
            beams.push(Beam::WHOLE_QUADRANT);
            return 1;
        };
        wedges.beams_into(quadrant, beams);
        depth + 1
    }

    /// Adds what the beams see, and returns the places that they touched.
    pub fn follow(&self, beams: &mut Beams, view: &mut View) -> Result<Bounds, Halt> {
        let mut touched = Bounds::EMPTY;
        for (quadrant, sweep) in self.sweeps() {
            let (depth, start) = (self.beams_into(quadrant, &mut beams.present), view.strips.len());
            touched = touched.hull(sweep.run(depth..=i32::MAX, beams, &mut view.strips)?);
            if quadrant.sign() < 0 {
                view.strips[start..].reverse();
            }
            if quadrant.spans_rows() {
                view.row_strips = view.strips.len();
            }
        }
        Ok(touched)
    }
}
