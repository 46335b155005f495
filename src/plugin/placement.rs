//! Where an entity is in the world now. Its `GlobalTransform` may be a frame old, or never set.

use bevy_ecs::{entity_disabling::Disabled, prelude::*, query::QueryData, system::SystemParam};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{Affine3A, Quat, Vec3};

use super::{GridLayout, TilePosition};

/// Ends a walk through a hierarchy that has a cycle.
pub(super) const MAX_ANCESTORS: usize = 1024;

#[derive(QueryData)]
pub(super) struct Placement {
    pub tile: Option<&'static TilePosition>,
    local: Option<&'static Transform>,
    global: Option<&'static GlobalTransform>,
    parent: Option<&'static ChildOf>,
}

#[derive(SystemParam)]
pub(super) struct Space<'w, 's> {
    pub layout: Res<'w, GridLayout>,
    ancestors: Query<'w, 's, Placement, Allow<Disabled>>,
}

impl Space<'_, '_> {
    /// An entity's place and its rotation. Rotations are multiplied on their own, so that no scale can
    /// turn a cone. An ancestor's `TilePosition` places that ancestor, as it would a viewer.
    #[inline]
    pub fn pose(&self, entity: &PlacementItem<'_, '_>) -> Option<(Vec3, Quat)> {
        match (entity.local, entity.global, entity.parent) {
            (Some(local), _, None) => Some((local.translation, local.rotation)),
            (None, Some(global), _) => Some((global.translation(), global.rotation())),
            (None, None, None) => None,
            _ => self.pose_in_hierarchy(entity),
        }
    }

    fn pose_in_hierarchy(&self, entity: &PlacementItem<'_, '_>) -> Option<(Vec3, Quat)> {
        let own = entity.local.copied().unwrap_or_default();
        let (mut place, mut rotation, mut anchor) = (own.translation, own.rotation, None);
        let mut is_placed = entity.local.is_some();
        for ancestor in self.ancestors_of(entity) {
            let local = ancestor.local.copied().unwrap_or_default();
            anchor = anchor.or(ancestor.tile.map(|tile| self.layout.centre_of(tile.0)));
            place = local.rotation * (local.scale * place)
                + if anchor.is_some() { Vec3::ZERO } else { local.translation };
            (rotation, is_placed) = (local.rotation * rotation, true);
        }
        is_placed.then_some((place + anchor.unwrap_or_default(), rotation))
    }

    /// Where an entity is drawn.
    #[cfg_attr(not(feature = "bevy_render"), expect(dead_code, reason = "only markers ask"))]
    pub fn drawn_at(&self, entity: &PlacementItem<'_, '_>) -> GlobalTransform {
        let Some(own) = entity.local else { return entity.global.copied().unwrap_or_default() };
        let locals = self.ancestors_of(entity).map_while(|ancestor| ancestor.local);
        locals
            .fold(own.compute_affine(), |below: Affine3A, local| local.compute_affine() * below)
            .into()
    }

    /// As far up as they have a place of their own.
    fn ancestors_of(
        &self,
        entity: &PlacementItem<'_, '_>,
    ) -> impl Iterator<Item = PlacementItem<'_, '_>> {
        let above = |parent: Option<&ChildOf>| {
            self.ancestors
                .get(parent?.parent())
                .ok()
                .filter(|above| above.local.is_some() || above.tile.is_some())
        };
        core::iter::successors(above(entity.parent), move |child| above(child.parent))
            .take(MAX_ANCESTORS)
    }
}
