use core::time::Duration;

use bevy_color::{Alpha, Color, ColorToPacked, Mix, Srgba};
use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};

use glam::Vec3;

use crate::fog::FogState;

/// How the overlay passes from one tile to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub enum FogEdges {
    /// Each tile has one colour.
    Hard,
    /// A tile darkens from its centre towards its darker neighbours.
    #[default]
    Soft,
    /// Round and soft, with no staircase on a diagonal. The centre of a seen tile stays clear, and
    /// that of an unseen one covered.
    Smooth,
}

/// Insert this resource to cover the map with sprites that show the fog of the
/// [`ShownTeam`](crate::ShownTeam).
///
/// ```
/// use gridsight::{FogEdges, FogOverlay};
///
/// let overlay = FogOverlay::default().with_edges(FogEdges::Hard).with_height(10.0);
/// assert_eq!(overlay.height, 10.0);
/// ```
#[derive(Resource, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub struct FogOverlay {
    /// The colour over unseen tiles; black by default.
    pub unseen: Color,
    /// The colour over explored tiles; translucent black by default.
    pub explored: Color,
    /// Soft by default.
    pub edges: FogEdges,
    /// The real time that a tile takes from unseen to visible; a quarter second by default.
    pub fade: Duration,
    /// How far above the grid's plane the sprites lie (their z, in 2D); 100 by default.
    pub height: f32,
}

/// How much of a tile shows, from 0 (unseen) over [`EXPLORED`] to [`VISIBLE`].
pub(super) type Level = u8;
pub(super) const EXPLORED: Level = 127;
const VISIBLE: Level = 2 * EXPLORED;

pub(super) fn level_of(state: FogState) -> Level {
    EXPLORED * state as u8
}

impl FogOverlay {
    /// The same overlay with other colours.
    #[must_use]
    #[doc(alias = "with_colors")]
    pub fn with_colours(self, unseen: impl Into<Color>, explored: impl Into<Color>) -> Self {
        Self { unseen: unseen.into(), explored: explored.into(), ..self }
    }

    /// The same overlay with other edges.
    #[must_use]
    pub const fn with_edges(self, edges: FogEdges) -> Self {
        Self { edges, ..self }
    }

    /// The same overlay with another fade; zero for none.
    #[must_use]
    pub const fn with_fade(self, fade: Duration) -> Self {
        Self { fade, ..self }
    }

    /// The same overlay at another height.
    #[must_use]
    pub const fn with_height(self, height: f32) -> Self {
        Self { height, ..self }
    }

    /// The texel of a level. `light` is from 0 to 255, if any is drawn.
    pub(super) fn colour(&self, level: f32, light: Option<Vec3>) -> [u8; 4] {
        let (position, explored) = (level / f32::from(EXPLORED), self.explored.to_srgba());
        if position <= 1.0 {
            return self.unseen.to_srgba().mix(&explored, position).to_u8_array();
        }
        let visible = light.map_or(explored.with_alpha(0.0), |light| {
            // Blending cannot multiply. So it darkens as far as the light's middle asks, and tints with
            // what each channel has above the weakest, as if the ground were a middle grey.
            let light = (light / 255.0).powf(2.0);
            let alpha = (1.0 - light.min_element().midpoint(light.element_sum() / 3.0))
                * 0.92
                * explored.alpha;
            let tint = (light - light.min_element()) * 0.3 / alpha.max(0.3);
            Srgba::from(Color::linear_rgba(tint.x, tint.y, tint.z, alpha))
        });
        explored.mix(&visible, position - 1.0).to_u8_array()
    }

    /// How far a level moves in `time`.
    pub(super) fn step(&self, time: Duration) -> Level {
        if time >= self.fade {
            Level::MAX
        } else {
            (f32::from(VISIBLE) * time.div_duration_f32(self.fade)).ceil() as Level
        }
    }
}

impl Default for FogOverlay {
    fn default() -> Self {
        let (unseen, explored) = (Color::BLACK, Color::BLACK.with_alpha(0.85));
        Self {
            unseen,
            explored,
            edges: FogEdges::Soft,
            fade: Duration::from_millis(250),
            height: 100.0,
        }
    }
}

/// Marks the sprites of the [`FogOverlay`], so that a game can give them render layers.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub struct FogOverlaySprite;
