//! The materials of ghosts.
//!
//! A game may change a material while its building is under fog, so a ghost cannot share it. It wears a copy of the material as the team
//! last saw it. All ghosts of one material share that copy, for as long as the material stays the same.
//!
//! This package knows no type of material, so all of it goes by reflection. A material that is not reflected stays shared.

use std::sync::Arc;

use bevy::asset::{ReflectAsset, ReflectHandle, UntypedAssetId};
use bevy::ecs::entity::EntityHashSet;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::reflect::TypeRegistry;

/// The components whose only field is the handle of a material.
pub(super) const MATERIAL_COMPONENTS: [&str; 3] =
    ["MeshMaterial2d", "MeshMaterial3d", "SpriteMaterial"];

/// A material as it once was.
pub(super) struct FrozenMaterial {
    /// For when it is saved, since the assets are out of reach then.
    pub value: Box<dyn Reflect>,
    handle: UntypedHandle,
}

impl FrozenMaterial {
    /// Adds a value to the assets of its type. `None` if there are none.
    pub fn new(
        value: Box<dyn Reflect>,
        world: &mut World,
        registry: &TypeRegistry,
    ) -> Option<Arc<Self>> {
        let assets = assets_of(value.as_any().type_id(), world, registry)?;
        let handle = assets.add(world, value.as_partial_reflect());
        // Adding has lost the fields that reflection ignores, such as which faces are culled.
        if let (Some(added), Ok(whole)) = (assets.get_mut(world, &handle), value.reflect_clone()) {
            _ = added.set(whole);
        }
        Some(Arc::new(Self { value, handle }))
    }

    /// Puts it into a component, if that holds a material of its type.
    pub fn put_on(&self, component: &mut dyn Reflect, registry: &TypeRegistry) {
        if let Some((kind, own)) = material_in(component, registry)
            && own.type_id() == self.handle.type_id()
            && let Ok(fields) = component.reflect_mut().as_tuple_struct()
            && let Some(field) = fields.field_mut(0).and_then(PartialReflect::try_as_reflect_mut)
        {
            _ = field.set(kind.typed(self.handle.clone()));
        }
    }
}

/// `None` unless it is one of the [`MATERIAL_COMPONENTS`].
pub(super) fn material_in<'a>(
    component: &dyn Reflect,
    registry: &'a TypeRegistry,
) -> Option<(&'a ReflectHandle, UntypedHandle)> {
    component.reflect_type_ident().filter(|name| MATERIAL_COMPONENTS.contains(name))?;
    let field =
        component.reflect_ref().as_tuple_struct().ok()?.field(0)?.try_as_reflect()?.as_any();
    let kind = registry.get_type_data::<ReflectHandle>(field.type_id())?;
    Some((kind, kind.downcast_handle_untyped(field)?))
}

fn assets_of<'a>(
    material: core::any::TypeId,
    world: &World,
    registry: &'a TypeRegistry,
) -> Option<&'a ReflectAsset> {
    let assets = registry.get_type_data::<ReflectAsset>(material)?;
    let resource = world.components().get_valid_id(assets.assets_resource_type_id())?;
    world.contains_resource_by_id(resource).then_some(assets)
}

/// The materials of the entities in sight that leave markers, by the ids of the game's own.
#[derive(Resource, Default)]
pub(super) struct MaterialsInSight(HashMap<UntypedAssetId, InSight>);

#[derive(Default)]
struct InSight {
    /// `None` while the material is loading.
    frozen: Option<Arc<FrozenMaterial>>,
    /// The entities whose copies have it. Some may be out of sight by now.
    wearers: EntityHashSet,
}

impl MaterialsInSight {
    /// The material of a component as it is now, for the copy of `wearer`.
    pub fn freeze(
        world: &mut World,
        component: &dyn Reflect,
        wearer: Entity,
        registry: &TypeRegistry,
    ) -> Option<Arc<FrozenMaterial>> {
        let id = material_in(component, registry)?.1.id();
        let assets = assets_of(id.type_id(), world, registry)?;
        let known = world.resource::<Self>().0.get(&id).and_then(|known| known.frozen.clone());
        let frozen = known.or_else(|| {
            FrozenMaterial::new(assets.get(world, id)?.reflect_clone().ok()?, world, registry)
        });
        let mut materials = world.resource_mut::<Self>();
        let in_sight = materials.0.entry(id).or_default();
        in_sight.wearers.insert(wearer);
        in_sight.frozen.clone_from(&frozen);
        frozen
    }

    /// Adds the entities whose copies have a material that has changed since. Bevy's events for that are not reflected, so this compares.
    pub fn find_changed(
        world: &mut World,
        is_in_sight: impl Fn(&World, Entity) -> bool,
        changed: &mut Vec<Entity>,
    ) {
        let mut materials = core::mem::take(&mut world.resource_mut::<Self>().0);
        let registry = world.resource::<AppTypeRegistry>().clone();
        let registry = registry.read();
        materials.retain(|&id, InSight { frozen, wearers }| {
            let now =
                assets_of(id.type_id(), world, &registry).and_then(|assets| assets.get(world, id));
            let is_same = match (now, frozen) {
                (Some(now), Some(then)) => {
                    now.reflect_partial_eq(then.value.as_partial_reflect()) != Some(false)
                }
                (now, then) => now.is_none() && then.is_none(),
            };
            if !is_same {
                changed.extend(wearers.drain());
            } else if wearers.iter().next().is_some_and(|&first| !is_in_sight(world, first)) {
                wearers.retain(|&wearer| is_in_sight(world, wearer));
            }
            !wearers.is_empty()
        });
        world.resource_mut::<Self>().0 = materials;
    }
}
