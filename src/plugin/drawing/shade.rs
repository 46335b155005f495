//! What a cell shows, how fast that fades, and the colour that it has.

use core::time::Duration;

use bevy_color::{Alpha, Color, ColorToPacked, Mix, Srgba};
use glam::Vec3;

use super::style::FogOverlay;
use crate::fog::FogState;

/// How much of a tile shows, from [`UNSEEN`] through [`EXPLORED`] to [`VISIBLE`]. A fade passes
/// through the values in between.
pub(super) type Clarity = u8;
pub(super) const UNSEEN: Clarity = 0;
pub(super) const EXPLORED: Clarity = 127;
const VISIBLE: Clarity = 2 * EXPLORED;

/// The darkest visible tile is covered this much, compared with an explored one. So it still looks
/// a little brighter.
const MAX_DARKNESS: f32 = 0.92;

/// How strongly coloured light tints the ground.
const TINT_STRENGTH: f32 = 0.3;

pub(super) fn clarity_of(state: FogState) -> Clarity {
    match state {
        FogState::Unseen => UNSEEN,
        FogState::Explored => EXPLORED,
        FogState::Visible => VISIBLE,
    }
}

/// What a cell shows. The default is unseen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Shade {
    pub clarity: Clarity,
    pub light: [u8; 3],
}

impl Shade {
    /// This shade with each of its values moved towards `target` by at most `step`.
    pub fn faded_towards(self, target: Self, step: u8) -> Self {
        let fade =
            |now: u8, target: u8| target.clamp(now.saturating_sub(step), now.saturating_add(step));
        Self {
            clarity: fade(self.clarity, target.clarity),
            light: [0, 1, 2].map(|channel| fade(self.light[channel], target.light[channel])),
        }
    }
}

/// How far a shade fades in `time`.
pub(super) fn fade_step(style: &FogOverlay, time: Duration) -> u8 {
    if time >= style.fade {
        return u8::MAX;
    }
    (f32::from(VISIBLE) * time.div_duration_f32(style.fade)).ceil() as u8
}

/// The sRGB bytes of a texel. `light` runs from 0 to 255, and is `None` if no light is drawn.
pub(super) fn texel_colour(style: &FogOverlay, clarity: f32, light: Option<Vec3>) -> [u8; 4] {
    let explored = style.explored.to_srgba();
    // 0 is unseen, 1 explored and 2 visible.
    let progress = clarity / f32::from(EXPLORED);
    if progress <= 1.0 {
        return style.unseen.to_srgba().mix(&explored, progress).to_u8_array();
    }
    let visible = match light {
        Some(light) => colour_of_light(light, explored.alpha),
        None => explored.with_alpha(0.0),
    };
    explored.mix(&visible, progress - 1.0).to_u8_array()
}

/// The colour to blend over a visible tile so that it looks lit by `light`.
///
/// Light should multiply the ground's colour, but alpha blending cannot multiply. So the alpha darkens
/// the ground, and the colour adds a tint, as if the ground were a middle grey.
fn colour_of_light(light: Vec3, explored_alpha: f32) -> Srgba {
    // Squaring is roughly the conversion from sRGB to linear.
    let light = (light / 255.0).powf(2.0);
    let weakest = light.min_element();
    let mean = light.element_sum() / 3.0;
    let alpha = (1.0 - weakest.midpoint(mean)) * MAX_DARKNESS * explored_alpha;
    // The tint is what each channel has above the weakest. Blending will multiply it by the alpha, so
    // it is divided by the alpha here, as far as that keeps it below 1.
    let tint = (light - weakest) * TINT_STRENGTH / alpha.max(TINT_STRENGTH);
    Srgba::from(Color::linear_rgba(tint.x, tint.y, tint.z, alpha))
}
