//! Taking fine beams outward, one depth at a time. The beams that have come to one depth are its *front*.

use alloc::vec::Vec;

use super::arrival::{Arrival, FineLine, RayFan};
use super::band::{Band, BandShape, Stretch};
use crate::bits::{Run, bits_between};
use crate::fov::scene::Scene;
use crate::fov::write::Canvas;
use crate::map::Bounds;
use crate::sight::geometry::{Fraction, Octant, Quadrant};
use crate::sight::rule::{LowHaze, Occlusion, Pitch, RayTerrain, Rule};

const BAND_DEPTHS: i32 = 8;

/// The lowest and the highest point of any target, on the scale of elevations.
#[derive(Clone, Copy, Debug)]
pub(in crate::fov) struct TargetLevels {
    pub lowest: i32,
    pub highest: i32,
}

impl TargetLevels {
    /// The range of the pitches to the targets between two depths. The pitch to one level is greatest and least at those two.
    fn pitches(self, eye_level: i32, near: i32, far: i32) -> PitchRange {
        let to = |level: i32, depth: i32| Pitch { rise: level - eye_level, half_steps: 2 * depth };
        PitchRange {
            least: to(self.lowest, if self.lowest < eye_level { near } else { far.max(near) }),
            greatest: to(self.highest, if self.highest > eye_level { near } else { far.max(near) }),
        }
    }
}

/// The working memory of fine beams.
#[derive(Debug, Default)]
pub(in crate::fov) struct FineSweep {
    band: Band,
    front: Front,
    next: Front,
    arrivals: Vec<Arrival>,
}

impl FineSweep {
    /// Replaces `canvas` with what is seen of `places`, where the rays run to `levels`.
    pub fn cast(
        &mut self,
        scene: &Scene<'_>,
        places: Bounds,
        levels: TargetLevels,
        canvas: &mut Canvas,
    ) {
        let origin = scene.viewport.origin;
        canvas.reset(origin);
        canvas.add(Run::row(origin, 1));
        self.run(scene, places, levels, &mut |FineLine { quadrant, depth, arrivals }| {
            for arrival in arrivals {
                let (first, last) = arrival.columns_seen(depth).into_inner();
                for first in (first..=last).step_by(64) {
                    let start = origin + quadrant.place(depth, first);
                    canvas.add(Run {
                        start,
                        step: quadrant.across(),
                        bits: bits_between(0, last - first),
                    });
                }
            }
        });
    }

    /// Visits the lines of `places`, a part of the scene's extent that holds the eye. It goes quadrant by
    /// quadrant in the order of [`Quadrant::ALL`], and outward in each.
    ///
    /// Its caller asks only about points at the given `levels`, which lets most beams merge or end.
    pub fn run(
        &mut self,
        scene: &Scene<'_>,
        places: Bounds,
        levels: TargetLevels,
        visit: &mut dyn FnMut(FineLine<'_>),
    ) {
        let (min, max) = (places.min(), places.max() - 1);
        for quadrant in Quadrant::ALL {
            let mut octants =
                Octant::ALL.into_iter().filter(|octant| octant.forward() == quadrant.forward());
            if scene.viewport.cone.is_none_or(|cone| {
                octants.any(|octant| cone.by_octants().slopes_in(octant, 1).is_some())
            }) {
                let whole = BandShape {
                    quadrant,
                    passed: 0,
                    last_depth: quadrant.depth_of(min).max(quadrant.depth_of(max)),
                    first_column: quadrant.column_of(min),
                    last_column: quadrant.column_of(max),
                };
                self.cross_quadrant(scene, &whole, levels, visit);
            }
        }
    }

    fn cross_quadrant(
        &mut self,
        scene: &Scene<'_>,
        whole: &BandShape,
        levels: TargetLevels,
        visit: &mut dyn FnMut(FineLine<'_>),
    ) {
        self.front.start_at_eye();
        for passed in (0..whole.last_depth).step_by(BAND_DEPTHS as usize) {
            let Some(shape) = self.next_band(whole, passed) else { return };
            self.band.start(&shape);
            for depth in passed + 1..=shape.last_depth {
                let pitches = levels.pitches(scene.context.eye_level, depth + 1, whole.last_depth);
                self.cross_line(scene, &shape, depth, pitches);
                visit(FineLine { quadrant: shape.quadrant, depth, arrivals: &self.arrivals });
            }
        }
    }

    /// `None` if all rays have ended, or have left the quadrant's columns.
    fn next_band(&self, whole: &BandShape, passed: i32) -> Option<BandShape> {
        let (low, high) = (self.front.beams.first()?.rays.low, self.front.beams.last()?.rays.high);
        let last_depth = (passed + BAND_DEPTHS).min(whole.last_depth);
        // A step's side tiles lie between its two ends, so they are among these columns too.
        let lowest = low.column_above(passed).min(low.column_above(last_depth));
        let highest = high.column_below(passed).max(high.column_below(last_depth));
        let first_column = lowest.max(whole.first_column).max(-last_depth);
        let last_column = highest.min(whole.last_column).min(last_depth);
        let shape = BandShape { passed, last_depth, first_column, last_column, ..*whole };
        (first_column <= last_column).then_some(shape)
    }

    /// Moves the front on to `depth`, and lists its arrivals there. All later targets lie within `pitches`.
    fn cross_line(
        &mut self,
        scene: &Scene<'_>,
        shape: &BandShape,
        depth: i32,
        pitches: PitchRange,
    ) {
        // A ray that has left the map or the range never comes back.
        let half_width = (scene.viewport.range.half_width(depth as u32) as i32).min(depth);
        let least_column = shape.first_column.max(-half_width);
        let greatest_column = shape.last_column.min(half_width);

        let Self { band, front, next, arrivals } = self;
        next.clear();
        arrivals.clear();
        let mut crossing = LineCrossing { scene, depth, pitches, front, next, arrivals };
        for beam in &front.beams {
            let mut column = beam.rays.low.column_above(depth).max(least_column);
            let last = beam.rays.high.column_below(depth).min(greatest_column);
            while column <= last {
                let stretch = band.stretch(scene, shape, depth, column..=last);
                crossing.cross_stretch(beam, column, &stretch);
                column = stretch.last_column + 1;
            }
        }
        core::mem::swap(&mut self.front, &mut self.next);
    }
}

/// The beams of `front` on their way through one line.
struct LineCrossing<'a> {
    scene: &'a Scene<'a>,
    depth: i32,
    pitches: PitchRange,
    front: &'a Front,
    next: &'a mut Front,
    arrivals: &'a mut Vec<Arrival>,
}

impl LineCrossing<'_> {
    #[inline]
    fn cross_stretch(&mut self, beam: &FineBeam, first_column: i32, stretch: &Stretch<'_>) {
        let (context, depth) = (&self.scene.context, self.depth);
        let Stretch { block, at, last_column } = *stretch;
        let (mut passing, ground) = (block.passing(at), block.elevation(at));
        if passing.haze != 0 {
            // A block does not hold the heights of haze.
            passing = context.terrain.passing(block.place_of(at));
        }
        let (in_tile, new_layer) = context.passing_occlusion(passing, depth);
        let (layers, is_opaque) = (self.front.layers_of(beam), passing.is_opaque());

        let mut enter = |rays: RayFan, occlusion: Occlusion| {
            if context.reaches(occlusion, ground, depth) {
                self.arrivals.push(Arrival {
                    rays,
                    first_column,
                    last_column,
                    ground,
                    is_opaque,
                    occlusion,
                });
            }
            let limits = (&context.rule, self.pitches);
            self.next.add(rays, occlusion.plus(in_tile), (layers, new_layer), limits);
        };
        let rays = beam.rays.through(first_column, last_column, depth);
        if block.steps.any(at.y as usize) >> at.x & 1 == 0 {
            return enter(rays, beam.occlusion);
        }
        rays.visit_steps(first_column, depth, context.rule.corners, |rays, kind| {
            let in_step = context.step_occlusion(block.step_height(context, at, kind), depth);
            enter(rays, beam.occlusion.plus(in_step));
        });
    }
}

#[derive(Clone, Copy, Debug)]
struct FineBeam {
    pub rays: RayFan,
    pub occlusion: Occlusion,
    /// Where its low haze lies in the front's list.
    first_layer: usize,
    layer_count: usize,
}

#[derive(Clone, Copy, Debug)]
struct PitchRange {
    pub least: Pitch,
    pub greatest: Pitch,
}

#[derive(Debug, Default)]
struct Front {
    /// In rising order.
    pub beams: Vec<FineBeam>,
    /// For each beam, the low haze that reaches above its horizon, in falling order.
    layers: Vec<LowHaze>,
}

impl Front {
    pub fn clear(&mut self) {
        self.beams.clear();
        self.layers.clear();
    }

    /// Leaves one beam with all rays of a quadrant, and those past its diagonals that still cross the
    /// tiles there.
    pub fn start_at_eye(&mut self) {
        self.clear();
        let rays = RayFan { low: Fraction::border(-1, 1), high: Fraction::border(2, 1) };
        self.beams.push(FineBeam {
            rays,
            occlusion: Occlusion::NONE,
            first_layer: 0,
            layer_count: 0,
        });
    }

    #[inline]
    pub fn layers_of(&self, beam: &FineBeam) -> &[LowHaze] {
        &self.layers[beam.first_layer..][..beam.layer_count]
    }

    /// Adds rays that have met `occlusion`, the low haze `earlier` and perhaps a `new` layer, unless they
    /// can reach no target within `pitches` any more.
    #[inline]
    pub fn add(
        &mut self,
        rays: RayFan,
        mut occlusion: Occlusion,
        (earlier, new): (&[LowHaze], Option<LowHaze>),
        (rule, pitches): (&Rule, PitchRange),
    ) {
        // What is below all targets hides none. Forgetting it lets beams merge again.
        occlusion = occlusion.plus(Occlusion { haze: 0, horizon: pitches.least });
        let first_layer = self.layers.len();
        if !earlier.is_empty() || new.is_some() {
            occlusion = self.add_layers(occlusion, earlier, new, rule);
        }
        if rule.is_too_hazy(occlusion.haze) || pitches.greatest.is_below(occlusion.horizon) {
            return self.layers.truncate(first_layer);
        }
        if let Some(last) = self.beams.last_mut()
            && !last.rays.high.is_below(rays.low)
            && last.occlusion == occlusion
            && self.layers[last.first_layer..first_layer] == self.layers[first_layer..]
        {
            last.rays.high = rays.high;
            return self.layers.truncate(first_layer);
        }
        let layer_count = self.layers.len() - first_layer;
        self.beams.push(FineBeam { rays, occlusion, first_layer, layer_count });
    }

    /// Raises the horizon to the least pitch that stays within the haze limit, and keeps the layers that reach above that.
    fn add_layers(
        &mut self,
        occlusion: Occlusion,
        earlier: &[LowHaze],
        new: Option<LowHaze>,
        rule: &Rule,
    ) -> Occlusion {
        let first = self.layers.len();
        self.layers.extend(earlier.iter().copied());
        if let Some(new) = new {
            let higher = earlier.partition_point(|layer| new.top.is_below(layer.top));
            self.layers.insert(first + higher, new);
        }
        let layers = &self.layers[first..];
        let occlusion = occlusion.below_low_haze(rule, layers.iter().copied());
        let kept = layers.partition_point(|layer| occlusion.horizon.is_below(layer.top));
        self.layers.truncate(first + kept);
        occlusion
    }
}
