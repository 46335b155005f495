//! How a game wants the fog to look.

use core::time::Duration;

use bevy_color::{Alpha, Color};
use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};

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
}

impl Default for FogOverlay {
    fn default() -> Self {
        Self {
            unseen: Color::BLACK,
            explored: Color::BLACK.with_alpha(0.85),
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
