//! The fine beams that have come to one depth.

use alloc::vec::Vec;

use super::arrival::RayFan;
use crate::sight::geometry::Fraction;
use crate::sight::rule::{LowHaze, Occlusion, Pitch, Rule};

#[derive(Clone, Copy, Debug)]
pub(super) struct FineBeam {
    pub rays: RayFan,
    pub occlusion: Occlusion,
    /// Where its low haze lies in the front's list.
    first_layer: usize,
    layer_count: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PitchRange {
    pub least: Pitch,
    pub greatest: Pitch,
}

#[derive(Debug, Default)]
pub(super) struct Front {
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

    /// Raises the horizon above what is too much haze, and keeps the layers that reach above it.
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
