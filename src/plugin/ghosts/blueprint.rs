//! All that is needed to spawn a marker, and spawning it.

use core::time::Duration;

use bevy_camera::visibility::Visibility;
use bevy_color::Alpha;
use bevy_ecs::prelude::*;
use bevy_sprite::Sprite;
use bevy_transform::components::GlobalTransform;

use super::copy::LooksCopy;
use crate::map::Bounds;
use crate::plugin::fog_entity::fog_entity;
use crate::plugin::knowledge::MarkerKind;
use crate::plugin::layout::GridLayout;

/// How an entity looked at one time.
pub(super) struct MarkerBlueprint {
    pub kind: MarkerKind,
    /// Where the entity was drawn, and the tiles that it had there.
    pub transform: GlobalTransform,
    pub body: Bounds,
    pub lifetime: Option<Duration>,
    /// `None` if it comes from a save, and the entity has not been in the world since.
    pub copy: Option<LooksCopy>,
}

impl MarkerBlueprint {
    /// Where a marker of these tiles is drawn. They are others than the blueprint's only if the entity was
    /// loaded, and has moved on since it was seen.
    pub fn transform_at(&self, body: Bounds, layout: &GridLayout) -> GlobalTransform {
        if body.min() == self.body.min() {
            return self.transform;
        }
        let shift = layout.centre_of(body.min()) - layout.centre_of(self.body.min());
        GlobalTransform::from_translation(shift) * self.transform
    }

    /// Gives `root` these looks, at `transform`.
    pub fn build(&self, world: &mut World, root: Entity, transform: GlobalTransform) {
        let name = match self.kind {
            MarkerKind::Faint => "Last seen marker",
            MarkerKind::Ghost => "Ghost",
        };
        let placed = (transform.compute_transform(), transform, Visibility::Inherited);
        world.entity_mut(root).insert((fog_entity(name), placed));
        if let Some(copy) = &self.copy {
            copy.apply(world, root, transform);
        }
        if self.kind == MarkerKind::Faint
            && let Some(mut sprite) = world.get_mut::<Sprite>(root)
        {
            sprite.color = sprite.color.with_alpha(sprite.color.alpha() / 2.0);
        }
    }
}
