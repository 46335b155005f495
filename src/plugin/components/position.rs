//! Where an entity is, and how many tiles it takes up.

use alloc::vec::Vec;
use core::ops::Deref;

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use glam::{IVec2, Vec3};

use crate::map::Bounds;
use crate::plugin::layout::{GridLayout, TileShape};

/// The map that an entity and its descendants are on: an entity with a [`SightMap`](crate::SightMap).
///
/// You do not need it while there is only one map, or for a descendant of the map itself. Insert another to send an entity
/// to another level. As with `ChildOf`, despawning the map despawns all that is `OnMap` it.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[type_path = "gridsight"]
#[relationship(relationship_target = MapMembers)]
pub struct OnMap(#[entities] pub Entity);

/// The entities that are [`OnMap`] this one. Bevy keeps it up to date.
#[derive(Component, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
#[relationship_target(relationship = OnMap, linked_spawn)]
pub struct MapMembers(Vec<Entity>);

impl Deref for MapMembers {
    type Target = [Entity];

    fn deref(&self) -> &[Entity] {
        &self.0
    }
}

/// The storey that an entity and its descendants are on, in a map [with storeys](crate::SightMap::with_storeys). Without it, that is 0.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
#[doc(alias = "Floor", alias = "Story")]
pub struct Storey(pub i32);

/// The tile of an entity. A lockstep game should use this, since floats may round differently on
/// another machine. Without it, the tile comes from the entity's transform through the [`GridLayout`].
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
pub struct TilePosition(pub IVec2);

/// How far an entity flies above the ground of its tile, in the map's unit of elevation.
///
/// It raises the eye of the entity's [`Viewer`](crate::Viewer) and its
/// [`LightSource`](crate::LightSource). Other viewers add it to their target height when they look for
/// this entity. So they can see it over a cliff, even if they do not see the ground below it. Viewers
/// that see [by levels](crate::Sight::by_levels) look up at it too. Opaque tiles and thin walls still
/// hide it.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
pub struct Altitude(pub u16);

/// The tiles in which an entity blocks sight and can be seen.
///
/// They run from the entity's own tile towards greater x and y. Without a footprint, a viewer takes
/// up its [body](crate::Sight::with_body), and any other entity takes up one tile.
///
/// A [`SightBlocker`](crate::SightBlocker) that is also a [`Viewer`](crate::Viewer) looks out from
/// all its tiles, up to [`Sight::MAX_BODY_SIDE`](crate::Sight::MAX_BODY_SIDE) a side.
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
        assert!(
            width <= Self::MAX_SIDE && height <= Self::MAX_SIDE,
            "a footprint's side is above the limit of 255"
        );
        Self { width: width as u8, height: height as u8, is_centred: false }
    }

    /// The same footprint around its entity. With a [`TilePosition`], an even side has one tile more
    /// towards lesser coordinates.
    #[must_use]
    #[doc(alias = "centered")]
    pub const fn centred(self) -> Self {
        Self { is_centred: true, ..self }
    }

    pub(crate) const fn is_centred(self) -> bool {
        self.is_centred
    }

    /// The tiles of an entity at `tile`.
    #[must_use]
    pub fn at(self, tile: impl Into<IVec2>) -> Bounds {
        let corner_to_tile = if self.is_centred { self.size() / 2 } else { IVec2::ZERO };
        self.starting_at(tile.into().saturating_sub(corner_to_tile))
    }

    /// The tiles of an entity whose middle is at `position`. Along an even side, the middle lies on
    /// the border between two tiles.
    pub(crate) fn around(self, layout: &GridLayout, position: Vec3) -> Option<Bounds> {
        if !matches!(layout.shape, TileShape::Rectangle | TileShape::Diamond) {
            return Some(self.at(layout.tile_at(position)?));
        }
        let first_to_last = layout.shape.basis() * (self.size() - 1).as_vec2();
        let first_to_middle = layout.to_world(first_to_last / 2.0);
        Some(self.starting_at(layout.tile_at(position - first_to_middle)?))
    }

    fn size(self) -> IVec2 {
        IVec2::new(self.width.into(), self.height.into())
    }

    fn starting_at(self, corner: IVec2) -> Bounds {
        Bounds::new(corner, corner.saturating_add(self.size()))
    }
}
