//! What a cell shows, and how fast that fades.

use core::time::Duration;

use super::style::FogOverlay;
use crate::fog::FogState;

/// How much of a tile shows, from [`UNSEEN`] through [`EXPLORED`] to [`VISIBLE`]. A fade passes
/// through the values in between.
pub(super) type Clarity = u8;
pub(super) const UNSEEN: Clarity = 0;
pub(super) const EXPLORED: Clarity = 127;
pub(super) const VISIBLE: Clarity = 2 * EXPLORED;

pub(super) fn clarity_of(state: FogState) -> Clarity {
    match state {
        FogState::Unseen => UNSEEN,
        FogState::Explored => EXPLORED,
        FogState::Visible => VISIBLE,
    }
}

/// What the light sources do to a tile. The ambient light is left out, so that no cell has to be read
/// again when that changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct LampLight {
    pub light: [u8; 3],
    pub darkness: [u8; 3],
}

impl LampLight {
    pub const NONE: Self = Self { light: [0; 3], darkness: [0; 3] };

    /// The [level](crate::Lighting::level) of the tile.
    pub fn level(self, ambient: [u8; 3]) -> [u8; 3] {
        let mix = |channel: usize| {
            let lit = ambient[channel].saturating_add(self.light[channel]);
            lit.saturating_sub(self.darkness[channel])
        };
        [mix(0), mix(1), mix(2)]
    }
}

/// What a cell shows. The default is unseen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Shade {
    pub clarity: Clarity,
    pub lamps: LampLight,
}

impl Shade {
    /// Whether it is visible, or has not yet faded from that to explored.
    pub fn is_in_view(self) -> bool {
        self.clarity > EXPLORED
    }

    pub fn shows_lamps(self) -> bool {
        self.is_in_view() && self.lamps != LampLight::NONE
    }

    /// This shade with each of its values moved towards `target` by at most `step`.
    pub fn faded_towards(self, target: Self, step: u8) -> Self {
        let light = faded_colour(self.lamps.light, target.lamps.light, step);
        let darkness = faded_colour(self.lamps.darkness, target.lamps.darkness, step);
        let clarity = faded(self.clarity, target.clarity, step);
        Self { clarity, lamps: LampLight { light, darkness } }
    }
}

fn faded(now: u8, target: u8, step: u8) -> u8 {
    target.max(now.saturating_sub(step)).min(now.saturating_add(step))
}

pub(super) fn faded_colour(now: [u8; 3], target: [u8; 3], step: u8) -> [u8; 3] {
    let fade = |channel: usize| faded(now[channel], target[channel], step);
    [fade(0), fade(1), fade(2)]
}

/// How far a shade fades in `time`.
pub(super) fn fade_step(style: &FogOverlay, time: Duration) -> u8 {
    if time >= style.fade {
        return u8::MAX;
    }
    (f32::from(VISIBLE) * time.div_duration_f32(style.fade)).ceil() as u8
}
