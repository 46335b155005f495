//! Where an entity is in the world now. Its `GlobalTransform` may be a frame old, or never set.

use bevy_ecs::{prelude::*, query::QueryData};
use bevy_transform::components::{GlobalTransform, Transform};

/// Ends the walk up a hierarchy that has a cycle.
const MAX_ANCESTORS: usize = 1024;

pub(super) type Ancestors<'w, 's> = Query<'w, 's, Placement>;

#[derive(QueryData)]
pub(super) struct Placement {
    local: Option<&'static Transform>,
    global: Option<&'static GlobalTransform>,
    parent: Option<&'static ChildOf>,
}

impl PlacementItem<'_, '_> {
    #[inline]
    pub fn transform(&self, ancestors: &Ancestors) -> Option<Transform> {
        let Some(&local) = self.local else {
            return self.global.map(GlobalTransform::compute_transform);
        };
        if self.parent.is_none() {
            return Some(local);
        }
        let above = |child: &PlacementItem| ancestors.get(child.parent?.parent()).ok();
        let locals = core::iter::successors(above(self), above).map_while(|parent| parent.local);
        let global = locals
            .take(MAX_ANCESTORS)
            .fold(GlobalTransform::from(local), |below, &parent| parent * below);
        Some(global.compute_transform())
    }
}
