//! The colour that is blended over the scene for a clarity and a light.

use core::array;

use bevy_color::ColorToComponents;
use glam::{Vec3A, Vec4};

use super::shade::{Clarity, EXPLORED};
use super::style::FogOverlay;

/// The darkest visible tile is covered this much, compared with an explored one. So it still looks
/// a little brighter.
const MAX_DARKNESS: f32 = 0.92;

/// How strongly coloured light tints the ground.
const TINT_STRENGTH: f32 = 0.33;

/// The sRGB bytes and the alpha of a texel.
pub(super) type TexelColour = [u8; 4];

#[derive(Debug)]
pub(super) struct Palette {
    /// `None` if no light is drawn.
    pub ambient: Option<[u8; 3]>,
    explored: Vec4,
    /// Where no light source shines.
    by_clarity: [TexelColour; 256],
}

impl Palette {
    pub fn new(style: &FogOverlay, ambient: Option<[u8; 3]>) -> Self {
        let unseen = style.unseen.to_srgba().to_vec4();
        let explored = style.explored.to_srgba().to_vec4();
        let visible = match ambient {
            Some(level) => colour_of_light(Vec3A::from(level.map(f32::from)), explored.w),
            None => explored.with_w(0.0),
        };
        let by_clarity = array::from_fn(|clarity| {
            // 0 is unseen, 1 explored and 2 visible.
            let progress = clarity as f32 / f32::from(EXPLORED);
            if progress <= 1.0 {
                to_texel(unseen.lerp(explored, progress))
            } else {
                to_texel(explored.lerp(visible, progress - 1.0))
            }
        });
        Self { ambient, explored, by_clarity }
    }

    /// The colour in the ambient light.
    #[inline]
    pub fn colour(&self, clarity: Clarity) -> TexelColour {
        self.by_clarity[usize::from(clarity)]
    }

    /// The colour in another light, which runs from 0 to 255.
    #[inline]
    pub fn colour_in(&self, clarity: Clarity, light: Vec3A) -> TexelColour {
        if clarity <= EXPLORED {
            return self.colour(clarity);
        }
        let progress = f32::from(clarity - EXPLORED) / f32::from(EXPLORED);
        to_texel(self.explored.lerp(colour_of_light(light, self.explored.w), progress))
    }
}

/// The colour to blend over a visible tile so that it looks lit by `light`.
///
/// Light should multiply the ground's colour, but alpha blending cannot multiply. So the alpha darkens
/// the ground, and the colour adds a tint, as if the ground were a middle grey.
#[inline]
fn colour_of_light(light: Vec3A, explored_alpha: f32) -> Vec4 {
    // Squaring is roughly the conversion from sRGB to linear, and the root is the way back.
    let light = light * light * (1.0 / (255.0 * 255.0));
    let weakest = light.min_element();
    let mean = light.element_sum() * (1.0 / 3.0);
    let alpha = (1.0 - (weakest + mean) * 0.5) * MAX_DARKNESS * explored_alpha;
    // The tint is what each channel has above the weakest. Blending will multiply it by the alpha, so
    // it is divided by the alpha here, as far as that keeps it below 1.
    let tint = (light - weakest) * (TINT_STRENGTH / alpha.max(TINT_STRENGTH));
    tint.sqrt().extend(alpha)
}

#[inline]
fn to_texel(colour: Vec4) -> TexelColour {
    rounded(colour.clamp(Vec4::ZERO, Vec4::ONE) * 255.0)
}

/// Rounds four numbers from 0 to 255.
#[inline]
pub(super) fn rounded(values: Vec4) -> [u8; 4] {
    // From 2²³ on, an `f32` has no room for a fraction. So this sum is rounded, and its lowest bits are
    // the answer. Unlike `round` and `as u8`, that is one instruction for all four.
    const NO_FRACTION: f32 = (1 << 23) as f32;
    let sums = values + NO_FRACTION;
    let byte = |index: usize| sums[index].to_bits() as u8;
    [byte(0), byte(1), byte(2), byte(3)]
}
