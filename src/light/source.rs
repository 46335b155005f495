use glam::IVec2;

use crate::watch::Watcher;
use crate::{RangeShape, Sight};

/// How a [`Light`] fades, where `t` is the distance over one more than the radius.
///
/// Distance is measured as the range's shape measures it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Falloff {
    /// Not at all.
    Flat,
    /// As `1 - t`.
    #[default]
    Linear,
    /// As `(1 - t)²`: a bright core and a long dusk.
    Quadratic,
    /// As `1 - t²`: a wide pool with a quick edge.
    Dome,
}

/// A coloured light. It lights exactly the tiles that its [`Sight`] sees, so cones, haze and
/// thin walls apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Light {
    pub(super) sight: Sight,
    pub(super) glow: Glow,
}

impl Light {
    /// A light of this red, green and blue at its source, with linear falloff.
    #[must_use]
    pub const fn new(sight: Sight, colour: [u8; 3]) -> Self {
        Self { sight, glow: Glow { colour, falloff: Falloff::Linear } }
    }

    /// The same light with another falloff.
    #[must_use]
    pub const fn with_falloff(mut self, falloff: Falloff) -> Self {
        self.glow.falloff = falloff;
        self
    }

    /// Where it shines.
    #[must_use]
    pub const fn sight(&self) -> Sight {
        self.sight
    }

    /// Its red, green and blue at the source.
    #[must_use]
    #[doc(alias = "color")]
    pub const fn colour(&self) -> [u8; 3] {
        self.glow.colour
    }

    /// How it fades.
    #[must_use]
    pub const fn falloff(&self) -> Falloff {
        self.glow.falloff
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Glow {
    colour: [u8; 3],
    falloff: Falloff,
}

/// What a light gives to a tile that it sees. It rounds up, so that all such tiles get some.
pub(super) fn shine(light: &Watcher<Glow>, tile: IVec2) -> [u8; 3] {
    const ONE: u64 = 1 << 24;
    let [x, y] = light.sight.offset_from_body(light.tile, tile).map(i64::unsigned_abs);
    let distance = match light.sight.shape() {
        RangeShape::Circle | RangeShape::Rounded => ((x * x + y * y) << 16).isqrt(),
        RangeShape::Square => x.max(y) << 8,
        RangeShape::Diamond => (x + y) << 8,
    };
    let t = ((distance << 16) / u64::from(light.sight.radius() + 1)).min(ONE);
    let weight = match light.extra.falloff {
        Falloff::Flat => ONE * ONE,
        Falloff::Linear => (ONE - t) * ONE,
        Falloff::Quadratic => (ONE - t) * (ONE - t),
        Falloff::Dome => ONE * ONE - t * t,
    };
    light.extra.colour.map(|channel| (u64::from(channel) * weight).div_ceil(ONE * ONE) as u8)
}

/// Saturating sums of unsigned numbers are the same in any order.
pub(super) fn add(a: [u8; 3], b: [u8; 3]) -> [u8; 3] {
    [0, 1, 2].map(|channel| a[channel].saturating_add(b[channel]))
}
