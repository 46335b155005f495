//! The components for a map's ambient light, for lamps, and for how far a viewer sees in the dark.

use bevy_ecs::prelude::*;
use bevy_reflect::{
    Reflect, ReflectDeserialize, ReflectSerialize, impl_reflect_opaque, std_traits::ReflectDefault,
};

use crate::light::Light;
use crate::sight::Sight;

impl_reflect_opaque!((in gridsight) Light(Clone, Debug, Hash, PartialEq, Serialize, Deserialize));

/// The ambient light of a map, which every tile has. Put it on the entity that has the [`SightMap`](crate::SightMap).
///
/// Without it there is no ambient light, which only affects viewers with a [`DarkRadius`].
/// With it, the light is drawn together with the fog.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[type_path = "gridsight::plugin"]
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

/// Lets a [`Viewer`](crate::Viewer) see as usual within this radius, and beyond it only tiles that are
/// lit.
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
