//! How lamps mix with the ambient light, and what is bright enough to see by.

use glam::IVec3;

use super::lamp::{BLACK, Colour};
use crate::sight::Sight;
use crate::space::Space;

/// What the game has said about the time of day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Daylight {
    /// The ambient light counts as any other, and only a viewer with a dark radius of its own needs light.
    #[default]
    Unsaid,
    /// All is lit, except in magical darkness.
    Day,
    /// The ambient light is drawn, but only lamps help to see.
    Night,
}

/// What the lamps give to one tile, and what magical darkness takes away.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LampLight {
    pub light: Colour,
    pub darkness: Colour,
}

impl LampLight {
    pub const NONE: Self = Self { light: BLACK, darkness: BLACK };

    #[inline]
    pub fn is_darkened(self) -> bool {
        self.darkness[..3] != [0; 3]
    }

    #[inline]
    fn on_top_of(self, ambient: [u8; 3]) -> [u8; 3] {
        core::array::from_fn(|channel| {
            ambient[channel]
                .saturating_add(self.light[channel])
                .saturating_sub(self.darkness[channel])
        })
    }
}

/// The settings that hold for every tile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sky {
    pub ambient: [u8; 3],
    pub dark_level: u8,
    pub daylight: Daylight,
}

impl Sky {
    /// How far a viewer without a dark radius of its own sees without light.
    const DEFAULT_DARK_RADIUS: u32 = 1;

    /// The colour to draw.
    #[inline]
    pub fn level(&self, lamps: LampLight) -> [u8; 3] {
        lamps.on_top_of(self.ambient)
    }

    /// Whether a viewer who needs light can make out a tile.
    #[inline]
    pub fn is_lit(&self, lamps: LampLight) -> bool {
        let helpful_ambient = if self.daylight == Daylight::Night { [0; 3] } else { self.ambient };
        let [red, green, blue] = lamps.on_top_of(helpful_ambient);
        (red.max(green).max(blue) > self.dark_level)
            | (self.daylight == Daylight::Day && !lamps.is_darkened())
    }

    /// Whether a tile that no lamp reaches is lit.
    pub fn is_bright(&self) -> bool {
        self.is_lit(LampLight::NONE)
    }

    /// Whether the same lamps light the same tiles under both skies.
    pub fn lights_alike(&self, other: &Self) -> bool {
        let has_same_ambient = self.ambient == other.ambient || self.daylight == Daylight::Night;
        (self.daylight, self.dark_level) == (other.daylight, other.dark_level) && has_same_ambient
    }

    /// How a viewer sees in the dark. `None` if it needs no light anywhere in its range.
    #[inline]
    pub fn night_vision(&self, sight: &Sight, dark_radius: Option<u32>) -> Option<NightVision> {
        let default = (self.daylight != Daylight::Unsaid).then_some(Self::DEFAULT_DARK_RADIUS);
        let radius = dark_radius.or(default).filter(|&radius| radius < sight.radius())?;
        Some(NightVision(sight.with_radius(radius)))
    }
}

/// A viewer's sight, cut down to its dark radius.
#[derive(Clone, Copy)]
pub(crate) struct NightVision(pub Sight);

impl NightVision {
    /// Whether a cell is so near that it needs no light.
    pub fn reaches(&self, map: &Space<'_>, viewer: IVec3, cell: IVec3) -> bool {
        let (eye, tile) = (viewer.truncate(), cell.truncate());
        viewer.z.abs_diff(cell.z) <= self.0.radius()
            && map.on_storey(cell.z, |map| self.0.is_in_range_of_body(map, eye, tile)) == Some(true)
    }
}
