//! How a game wants the fog to look.

use core::time::Duration;

use bevy::prelude::*;

/// How the fog is drawn where tiles of different states meet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub enum FogEdges {
    /// Each tile has one shade.
    Hard,
    /// The lighter tile darkens towards the border, so the darker one stays covered.
    Soft,
    /// Steps and corners are rounded off. Even a lone tile shows if it is seen, and is covered if it is not.
    #[default]
    Smooth,
}

/// How a [`FogCamera`](crate::FogCamera) draws the fog. You can change it in every frame, at no cost.
///
/// ```
/// use bevy::prelude::*;
/// use bevy_gridsight::FogLook;
///
/// // Grey mist, and a night that limits sight but leaves the lighting to the game.
/// let look = FogLook::default().with_unseen(Color::srgb(0.6, 0.6, 0.65)).with_tint(0.0);
/// ```
#[derive(Resource, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
// Saved worlds know it by this path.
#[type_path = "gridsight_3d"]
#[non_exhaustive]
pub struct FogLook {
    /// The colour of unseen ground; black by default. With an alpha below 1, the ground shows through.
    pub unseen: Color,
    /// The share of its light that explored ground keeps; 0.25 by default.
    pub explored_brightness: f32,
    /// The share of its colour that explored ground keeps, from 0 for grey to 1; 0.25 by default.
    pub explored_saturation: f32,
    /// How strongly the `Ambience` and each `LightSource` colour the scene, from 0 to 1; 1 by default.
    ///
    /// At 0 they still decide what viewers with a `DarkRadius` see, but are not drawn.
    pub tint: f32,
    /// Smooth by default.
    ///
    /// In 3D, smooth edges may uncover a rim of a third of a tile at the corners of unseen ground, if that belongs to a mesh which is
    /// partly seen. Soft and hard edges uncover a fiftieth.
    pub edges: FogEdges,
    /// The real time that a tile takes from unseen to visible; a quarter second by default.
    pub fade: Duration,
}

impl FogLook {
    /// The same look with another colour for unseen ground.
    #[must_use]
    pub fn with_unseen(self, colour: impl Into<Color>) -> Self {
        Self { unseen: colour.into(), ..self }
    }

    /// The same look with another brightness and saturation for explored ground.
    #[must_use]
    pub const fn with_explored(self, brightness: f32, saturation: f32) -> Self {
        Self { explored_brightness: brightness, explored_saturation: saturation, ..self }
    }

    /// The same look with another [tint](Self::tint).
    #[must_use]
    pub const fn with_tint(self, tint: f32) -> Self {
        Self { tint, ..self }
    }

    /// The same look with other edges.
    #[must_use]
    pub const fn with_edges(self, edges: FogEdges) -> Self {
        Self { edges, ..self }
    }

    /// The same look with another fade; zero for none.
    #[must_use]
    pub const fn with_fade(self, fade: Duration) -> Self {
        Self { fade, ..self }
    }
}

impl Default for FogLook {
    fn default() -> Self {
        Self {
            unseen: Color::BLACK,
            explored_brightness: 0.25,
            explored_saturation: 0.25,
            tint: 1.0,
            edges: FogEdges::Smooth,
            fade: Duration::from_millis(250),
        }
    }
}
