//! Spawning and despawning markers, so that they are those that the maps list.

use core::any::Any;
use std::sync::Arc;

use bevy::ecs::{entity::EntityHashMap, entity_disabling::Disabled};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use gridsight::plugin::display::{Looks, MarkerId, MarkersRevision};
use gridsight::{LastSeenMarker, OnMap, SightMap, Storey, TeamFogs};

use super::copy::{LooksCopy, is_hidden_by_the_game, self_and_ancestors};
use super::fog_entity::{fog_entity, retire};
use super::ghost_looks::GhostLooks;
use super::saved_copy::{LookKey, LookNeeded};

/// The markers that are in the world, by their maps.
#[derive(Resource, Default)]
pub(super) struct StandingMarkers(EntityHashMap<MarkersOfMap>);

#[derive(Default)]
struct MarkersOfMap {
    revision: MarkersRevision,
    /// That of the map.
    place: GlobalTransform,
    markers: HashMap<MarkerId, (Entity, Looks)>,
}

/// Says which of its map's markers an entity is.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
pub(super) struct MarkerOf(Entity, MarkerId);

/// A marker that is to be spawned.
struct NewMarker {
    map: Entity,
    id: MarkerId,
    component: LastSeenMarker,
    storey: i32,
    looks: Looks,
}

type ShownMaps = QueryState<(Entity, &'static TeamFogs, &'static GlobalTransform), With<SightMap>>;

pub(super) fn show_markers(world: &mut World, maps: &mut ShownMaps) {
    let mut standing = core::mem::take(&mut world.resource_mut::<StandingMarkers>().0);
    let (mut new, mut kept, mut unwanted, mut shown) =
        (Vec::new(), Vec::new(), Vec::new(), EntityHashMap::new());
    for (map, fogs, &place) in maps
        .iter(world)
        .filter(|&(map, ..)| !is_hidden_by_the_game(world, self_and_ancestors(world, map)))
    {
        let mut before = standing.remove(&map).unwrap_or_default();
        if (before.revision, before.place) == (fogs.markers_revision(), place) {
            shown.insert(map, before);
            continue;
        }
        let mut markers = HashMap::new();
        for marker in fogs.markers() {
            let (id, component, looks) = (marker.id, marker.component, marker.looks.clone());
            match before.markers.remove(&id) {
                Some((entity, own))
                    if are_alike(&own, &looks)
                        && world.get::<Storey>(entity) == Some(&Storey(marker.storey)) =>
                {
                    kept.push((
                        entity,
                        component,
                        (before.place != place).then(|| placed(&looks, place)),
                    ));
                    markers.insert(id, (entity, looks));
                }
                other => {
                    unwanted.extend(other.map(|(entity, _)| entity));
                    new.push(NewMarker { map, id, component, storey: marker.storey, looks });
                }
            }
        }
        unwanted.extend(before.markers.into_values().map(|(entity, _)| entity));
        shown.insert(map, MarkersOfMap { revision: fogs.markers_revision(), place, markers });
    }
    unwanted.extend(
        standing.values().flat_map(|gone| gone.markers.values()).map(|&(entity, _)| entity),
    );
    world.resource_mut::<StandingMarkers>().0 = shown;

    unwanted.into_iter().for_each(|marker| retire(world, marker));
    for (entity, component, moved) in kept {
        let Ok(mut marker) = world.get_entity_mut(entity) else { continue };
        marker.get_mut::<LastSeenMarker>().map(|mut own| own.set_if_neq(component));
        if let Some(place) = moved {
            marker.insert((place.compute_transform(), place));
        }
    }
    new.into_iter().for_each(|marker| marker.spawn(world));
}

fn are_alike(a: &Looks, b: &Looks) -> bool {
    let parts_of =
        |looks: &Looks| looks.parts.as_ref().map(|parts| Arc::as_ptr(parts).cast::<()>());
    parts_of(a) == parts_of(b)
        && a.transform.to_cols_array().map(f32::to_bits)
            == b.transform.to_cols_array().map(f32::to_bits)
}

fn placed(looks: &Looks, map: GlobalTransform) -> GlobalTransform {
    (map.affine() * looks.transform).into()
}

impl NewMarker {
    fn spawn(self, world: &mut World) {
        let Self { map, id, component, storey, looks } = self;
        // An observer of an earlier marker may have despawned the map.
        let Some(&map_place) = world.get::<GlobalTransform>(map) else { return };
        let (place, name) =
            (placed(&looks, map_place), if looks.is_ghost { "Ghost" } else { "Last seen marker" });
        let root = (
            fog_entity(name),
            MarkerOf(map, id),
            OnMap(map),
            Storey(storey),
            place.compute_transform(),
            place,
            Visibility::Inherited,
        );
        let root = world.spawn(root).id();
        if let Some(of_map) = world.resource_mut::<StandingMarkers>().0.get_mut(&map) {
            of_map.markers.insert(id, (root, looks.clone()));
        }

        let parts = looks.parts.as_deref().map(|parts| parts as &dyn Any);
        let entities = match parts
            .map(|parts| (parts.downcast_ref::<LooksCopy>(), parts.downcast_ref::<String>()))
        {
            Some((Some(copy), _)) => copy.apply(world, root, place),
            Some((_, Some(text))) => apply_saved(world, root, place, text),
            _ => Vec::new(),
        };
        for part in entities.into_iter().filter(|_| !looks.is_ghost) {
            if let Some(mut sprite) = world.get_mut::<Sprite>(part) {
                sprite.color = sprite.color.with_alpha(sprite.color.alpha() / 2.0);
            }
        }
        // This comes last, so that a game that observes it finds the looks in place.
        if let Ok(mut root) = world.get_entity_mut(root) {
            root.insert(component);
        }
    }
}

/// Returns the entity of each part.
fn apply_saved(world: &mut World, root: Entity, place: GlobalTransform, text: &str) -> Vec<Entity> {
    GhostLooks::meet_registry(world);
    let copy = LooksCopy::from_text(text, world)
        .inspect_err(|error| log::error!("the looks of a saved ghost are corrupt: {error}"));
    let parts = copy.map(|copy| copy.apply(world, root, place)).unwrap_or_default();
    for &entity in &parts {
        if let Some(LookKey(key)) = world.get(entity).cloned() {
            world.trigger(LookNeeded { entity, key });
        }
    }
    world.flush();
    parts
}

/// The plugin's own markers are no longer listed as standing when it removes them. So this one is removed by the game.
pub(super) fn on_marker_removed(
    event: On<Remove<LastSeenMarker>>,
    markers: Query<&MarkerOf, Allow<Disabled>>,
    mut standing: ResMut<StandingMarkers>,
    mut maps: Query<&mut TeamFogs>,
) {
    if let Ok(&MarkerOf(map, id)) = markers.get(event.entity)
        && let Some(of_map) = standing.0.get_mut(&map)
        && of_map.markers.get(&id).is_some_and(|&(entity, _)| entity == event.entity)
        && let Ok(mut fogs) = maps.get_mut(map)
    {
        of_map.markers.remove(&id);
        fogs.bypass_change_detection().dismiss_marker(id, of_map.revision);
    }
}
