//! What a game puts on its entities.

use bevy_ecs::prelude::*;
use bevy_reflect::{
    Reflect, ReflectDeserialize, ReflectSerialize, impl_reflect_opaque, std_traits::ReflectDefault,
};
use glam::{IVec2, Vec3};

use super::{GridLayout, TileShape};
use crate::light::Light;
use crate::map::Bounds;
use crate::sight::Sight;

impl_reflect_opaque!((in gridsight) Sight(Clone, Debug, Hash, PartialEq, Serialize, Deserialize));
impl_reflect_opaque!((in gridsight) Light(Clone, Debug, Hash, PartialEq, Serialize, Deserialize));

/// A side whose viewers share one fog.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Reflect,
    serde::Serialize,
    serde::Deserialize,
)]
#[reflect(Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
pub struct Team(pub u32);

/// The team whose knowledge the screen shows; `Team(0)` at first.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct ShownTeam(pub Team);

/// While this resource exists, the screen shows everything: no fog, no hidden entity and no marker.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct Spectator;

/// The light that every tile has. Without this resource there is none, and only viewers with a
/// [`DarkRadius`] notice. With it, the overlay and the fog texture draw the light too.
#[derive(Resource, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Resource, Clone, Debug, PartialEq)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub struct Ambience {
    /// The [ambient](crate::Lighting::ambient) red, green and blue.
    pub colour: [u8; 3],
    /// The [dark level](crate::Lighting::dark_level).
    pub dark_level: u8,
}

impl Ambience {
    /// It is night while no channel of `colour` is above `dark_level`.
    #[must_use]
    pub const fn new(colour: [u8; 3], dark_level: u8) -> Self {
        Self { colour, dark_level }
    }
}

/// Reveals what it sees to its team, from its [`TilePosition`] or else its transform.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub struct Viewer {
    /// How it sees.
    pub sight: Sight,
    /// Whom it sees for.
    pub team: Team,
}

impl Viewer {
    /// A viewer of `team`.
    #[must_use]
    pub const fn new(sight: Sight, team: Team) -> Self {
        Self { sight, team }
    }
}

/// Radius 8, for `Team(0)`.
impl Default for Viewer {
    fn default() -> Self {
        Self::new(Sight::new(8), Team(0))
    }
}

/// Lets a [`Viewer`] see only lit tiles beyond this radius.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct DarkRadius(pub u32);

/// Shines from the entity's tile, for all teams.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct LightSource(pub Light);

/// White, with radius 8.
impl Default for LightSource {
    fn default() -> Self {
        Self(Light::new(Sight::new(8), [255; 3]))
    }
}

/// Hides an entity from every team that has no [`Detector`] in sight of it. If it is a [`Viewer`], its
/// own team and their allies need none.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct Cloaked;

/// Lets a [`Viewer`] show [`Cloaked`] entities to its team. For a shorter range than its sight, put
/// both on a child entity.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct Detector;

/// The tile of an entity. Without it, the tile comes from the entity's transform through the
/// [`GridLayout`](super::GridLayout).
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
pub struct TilePosition(pub IVec2);

/// Turns the cone of a [`Viewer`] or a [`LightSource`] with its entity. The sight's own facing holds for no rotation.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct ConeFollowsRotation;

/// Makes an entity's tiles opaque, as for a closed door or a boulder.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct SightBlocker;

/// The tiles in which an entity blocks sight and can be seen, from its own tile towards greater x
/// and y. Without it they are a viewer's [body](Sight::with_body), or else one tile.
///
/// A [`SightBlocker`] that is also a [`Viewer`] looks out from all of them, up to
/// [`Sight::MAX_BODY_SIDE`] a side.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
pub struct Footprint {
    width: u8,
    height: u8,
    #[reflect(default)]
    is_centred: bool,
}

/// One tile.
impl Default for Footprint {
    fn default() -> Self {
        Self::new(1, 1)
    }
}

impl Footprint {
    /// The longest side.
    pub const MAX_SIDE: u32 = u8::MAX as u32;

    /// `width` columns by `height` rows.
    ///
    /// # Panics
    /// If a side is above [`MAX_SIDE`](Self::MAX_SIDE).
    #[must_use]
    #[track_caller]
    pub const fn new(width: u32, height: u32) -> Self {
        assert!(width | height <= Self::MAX_SIDE, "a footprint's side is above the limit of 255");
        Self { width: width as u8, height: height as u8, is_centred: false }
    }

    /// The same footprint around its entity. With a [`TilePosition`], an even side has one tile more
    /// towards lesser coordinates.
    #[must_use]
    #[doc(alias = "centered")]
    pub const fn centred(self) -> Self {
        Self { is_centred: true, ..self }
    }

    pub(super) const fn is_centred(self) -> bool {
        self.is_centred
    }

    /// The tiles of an entity at `tile`.
    #[must_use]
    pub fn at(self, tile: impl Into<IVec2>) -> Bounds {
        self.starting_at(tile.into().saturating_sub(self.size() / 2 * i32::from(self.is_centred)))
    }

    /// The tiles of a centred entity at a position, which for an even side is on a border.
    pub(super) fn around(self, layout: &GridLayout, position: Vec3) -> Option<Bounds> {
        if !matches!(layout.shape, TileShape::Rectangle | TileShape::Diamond) {
            return Some(self.at(layout.tile_at(position)?));
        }
        let to_middle = layout.to_world(layout.shape.basis() * (self.size() - 1).as_vec2() / 2.0);
        Some(self.starting_at(layout.tile_at(position - to_middle)?))
    }

    fn size(self) -> IVec2 {
        IVec2::new(self.width.into(), self.height.into())
    }

    fn starting_at(self, corner: IVec2) -> Bounds {
        Bounds::new(corner, corner.saturating_add(self.size()))
    }
}
