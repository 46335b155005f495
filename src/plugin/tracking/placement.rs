//! Where an entity is in the world now.
//!
//! An entity's `GlobalTransform` may be a frame old, or never set. So its place is worked out from
//! the local transforms of the entity and its ancestors.

use core::iter;

use bevy_ecs::{entity_disabling::Disabled, prelude::*, query::QueryData, system::SystemParam};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{Quat, Vec3};

use crate::plugin::components::TilePosition;
use crate::plugin::layout::GridLayout;

/// A walk up a hierarchy stops after this many steps, in case the hierarchy has a cycle.
pub(crate) const MAX_ANCESTORS: usize = 1024;

/// The components that can place an entity.
#[derive(QueryData)]
pub(crate) struct Placement {
    pub tile: Option<&'static TilePosition>,
    local: Option<&'static Transform>,
    global: Option<&'static GlobalTransform>,
    parent: Option<&'static ChildOf>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WorldPose {
    pub position: Vec3,
    pub rotation: Quat,
}

/// Works out where entities are.
#[derive(SystemParam)]
pub(crate) struct WorldSpace<'w, 's> {
    pub layout: Res<'w, GridLayout>,
    ancestors: Query<'w, 's, Placement, Allow<Disabled>>,
}

impl WorldSpace<'_, '_> {
    /// `None` if neither the entity nor an ancestor has a place.
    #[inline]
    pub(super) fn pose(&self, entity: &PlacementItem<'_, '_>) -> Option<WorldPose> {
        match (entity.local, entity.global, entity.parent) {
            (Some(local), _, None) => {
                Some(WorldPose { position: local.translation, rotation: local.rotation })
            }
            (None, Some(global), _) => {
                Some(WorldPose { position: global.translation(), rotation: global.rotation() })
            }
            (None, None, None) => None,
            _ => self.pose_in_hierarchy(entity),
        }
    }

    /// Rotations are multiplied on their own and not as matrices, so that no scale can turn a cone.
    fn pose_in_hierarchy(&self, entity: &PlacementItem<'_, '_>) -> Option<WorldPose> {
        let own = entity.local.copied().unwrap_or_default();
        let mut position = own.translation;
        let mut rotation = own.rotation;
        let mut is_placed = entity.local.is_some();
        // The nearest ancestor with a `TilePosition` stands on that tile, as a viewer would. The tile
        // takes the place of its translation and of all the translations above it.
        let mut tile_centre = None;
        for ancestor in self.placed_ancestors(entity) {
            if tile_centre.is_none() {
                tile_centre = ancestor.tile.map(|tile| self.layout.centre_of(tile.0));
            }
            let local = ancestor.local.copied().unwrap_or_default();
            position = local.rotation * (local.scale * position);
            if tile_centre.is_none() {
                position += local.translation;
            }
            rotation = local.rotation * rotation;
            is_placed = true;
        }
        position += tile_centre.unwrap_or_default();
        is_placed.then_some(WorldPose { position, rotation })
    }

    /// Where Bevy draws an entity. Unlike the pose, that takes no notice of any `TilePosition`.
    #[cfg(feature = "bevy_render")]
    pub fn drawn_at(&self, entity: &PlacementItem<'_, '_>) -> GlobalTransform {
        let Some(own) = entity.local else { return entity.global.copied().unwrap_or_default() };
        let mut affine = own.compute_affine();
        for local in self.placed_ancestors(entity).map_while(|ancestor| ancestor.local) {
            affine = local.compute_affine() * affine;
        }
        affine.into()
    }

    /// The entity's ancestors from its parent upwards, as long as each has a transform or a tile.
    fn placed_ancestors(
        &self,
        entity: &PlacementItem<'_, '_>,
    ) -> impl Iterator<Item = PlacementItem<'_, '_>> {
        let placed_parent = |child_of: Option<&ChildOf>| {
            let parent = self.ancestors.get(child_of?.parent()).ok()?;
            let is_placed = parent.local.is_some() || parent.tile.is_some();
            is_placed.then_some(parent)
        };
        iter::successors(placed_parent(entity.parent), move |child| placed_parent(child.parent))
            .take(MAX_ANCESTORS)
    }
}
