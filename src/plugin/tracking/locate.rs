//! Working out where an entity is, and making an actor of its components.

use core::iter;

use bevy_ecs::entity_disabling::Disabled;
use bevy_ecs::prelude::*;
use bevy_ecs::query::{Has, QueryData};
use bevy_ecs::system::SystemParam;
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{Affine3A, IVec2, IVec3, Quat, Vec3};

use crate::map::Bounds;
use crate::perception::Actor;
use crate::plugin::components::{
    Altitude, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource, OwnedBy,
    RevealedTo, SightBlocker, Spottable, Viewer,
};
use crate::plugin::{GridLayout, OnMap, SightMap, Storey, TilePosition};
use crate::sight::Sight;

/// All that tracking reads of an entity.
#[derive(QueryData)]
pub(super) struct Trackable {
    pub placement: Placement,
    pub spottable: Option<&'static Spottable>,
    footprint: Option<&'static Footprint>,
    viewer: Option<&'static Viewer>,
    dark_radius: Option<&'static DarkRadius>,
    light: Option<&'static LightSource>,
    cone_follows_rotation: Has<ConeFollowsRotation>,
    is_blocker: Has<SightBlocker>,
    is_cloaked: Has<Cloaked>,
    is_detector: Has<Detector>,
    altitude: Option<&'static Altitude>,
    owner: Option<&'static OwnedBy>,
    revealed_to: Option<&'static RevealedTo>,
}

impl TrackableItem<'_, '_> {
    /// `None` if the entity has no valid tile, or a cone of it points straight out of the grid.
    pub fn locate(&self, space: &WorldSpace, map: &MapSpace) -> Option<Actor<IVec3>> {
        let pose = space.pose(&self.placement, map);
        let tile = match self.placement.tile {
            Some(tile) => tile.0,
            None => map.layout.tile_at(pose?.position)?,
        };
        let mut actor = Actor::new(tile.extend(space.storey(&self.placement)));
        if let Some(&footprint) = self.footprint {
            let body = self.body(footprint, map, pose, tile)?;
            let corner = body.min().saturating_sub(tile);
            actor.footprint = Some(Bounds::new(
                corner,
                corner.saturating_add(body.max().wrapping_sub(body.min())),
            ));
            // A building would stand in the way of its own sight, so all its tiles look out.
            actor.looks_from_footprint = self.is_blocker;
        }
        if let Some(viewer) = self.viewer {
            actor.sight = Some(self.rotated(viewer.sight, map, pose)?);
            actor.dark_radius = self.dark_radius.map(|radius| radius.0);
        }
        if let Some(LightSource(light)) = self.light {
            actor.light = Some(light.with_sight(self.rotated(light.sight(), map, pose)?));
        }
        let owner = self.owner.map(|owner| owner.0);
        actor.team = self.viewer.map(|viewer| viewer.team).or(owner);
        actor.revealed_to.extend(owner.filter(|&owner| Some(owner) != actor.team));
        actor.revealed_to.extend(self.revealed_to.into_iter().flat_map(|teams| &teams.0));
        actor.altitude = self.altitude.map_or(0, |altitude| altitude.0);
        (actor.is_cloaked, actor.is_detector, actor.blocks_sight) =
            (self.is_cloaked, self.is_detector, self.is_blocker);
        Some(actor)
    }

    /// Whether the entity's own tile or transform decides its actor's place, and nothing else about the actor. A move is then
    /// quick to follow.
    pub fn moves_plainly(&self) -> bool {
        let place = &self.placement;
        let is_centred = self.footprint.is_some_and(|footprint| footprint.is_centred());
        !self.cone_follows_rotation
            && (place.tile.is_some()
                || (place.local.is_some() && place.parent.is_none() && !is_centred))
    }

    fn body(
        &self,
        footprint: Footprint,
        map: &MapSpace,
        pose: Option<Pose>,
        tile: IVec2,
    ) -> Option<Bounds> {
        if footprint.is_centred() && self.placement.tile.is_none() {
            return footprint.around(&map.layout, pose?.position);
        }
        Some(footprint.at(tile))
    }

    /// `sight` with its cone turned as the entity is, if the entity asks for that.
    fn rotated(&self, sight: Sight, map: &MapSpace, pose: Option<Pose>) -> Option<Sight> {
        let Some(pose) = pose.filter(|_| self.cone_follows_rotation && sight.cone.is_some()) else {
            return Some(sight);
        };
        sight.with_facing(map.layout.rotate_facing(sight.facing()?, pose.rotation)).ok()
    }
}

// Finding where an entity is now.
//
// An entity's `GlobalTransform` may be a frame old, or never set. So its place is worked out from
// the local transforms of the entity and its ancestors.

/// A walk up a hierarchy stops after this many steps, in case the hierarchy has a cycle.
const MAX_ANCESTORS: usize = 1024;

/// The components that can place an entity.
#[derive(QueryData)]
pub(super) struct Placement {
    pub entity: Entity,
    pub tile: Option<&'static TilePosition>,
    pub local: Option<&'static Transform>,
    global: Option<&'static GlobalTransform>,
    pub parent: Option<&'static ChildOf>,
    map: Option<&'static OnMap>,
    is_map: Has<SightMap>,
    storey: Option<&'static Storey>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pose {
    pub position: Vec3,
    pub rotation: Quat,
}

/// Where the tiles of a map lie in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MapSpace {
    pub entity: Entity,
    pub layout: GridLayout,
    from_world: Affine3A,
    rotation_from_world: Quat,
}

impl MapSpace {
    /// Converts a position and a rotation in the world to a pose relative to the map.
    #[inline]
    pub fn pose(&self, position: Vec3, rotation: Quat) -> Pose {
        Pose {
            position: self.from_world.transform_point3(position),
            rotation: self.rotation_from_world * rotation,
        }
    }
}

/// Works out where entities are.
#[derive(SystemParam)]
pub(in crate::plugin) struct WorldSpace<'w, 's> {
    ancestors: Query<'w, 's, Placement, Allow<Disabled>>,
}

impl WorldSpace<'_, '_> {
    pub(super) fn of_map(&self, map: &PlacementItem<'_, '_>, layout: GridLayout) -> MapSpace {
        let (mut to_world, mut rotation) = (Affine3A::IDENTITY, Quat::IDENTITY);
        let above = self.ancestors(map).map_while(|ancestor| ancestor.local);
        for local in map.local.into_iter().chain(above) {
            (to_world, rotation) = (local.compute_affine() * to_world, local.rotation * rotation);
        }
        MapSpace {
            entity: map.entity,
            layout,
            from_world: to_world.inverse(),
            rotation_from_world: rotation.conjugate(),
        }
    }

    /// The map that an entity or its nearest ancestor names, or is.
    pub(super) fn named_map(&self, entity: &PlacementItem<'_, '_>) -> Option<Entity> {
        let named = |item: &PlacementItem<'_, '_>| {
            item.is_map.then_some(item.entity).or(item.map.map(|map| map.0))
        };
        named(entity).or_else(|| self.ancestors(entity).find_map(|ancestor| named(&ancestor)))
    }

    pub(super) fn storey(&self, entity: &PlacementItem<'_, '_>) -> i32 {
        entity
            .storey
            .or_else(|| self.ancestors(entity).find_map(|ancestor| ancestor.storey))
            .map_or(0, |storey| storey.0)
    }

    /// Relative to the map. `None` if neither the entity nor an ancestor has a place.
    #[inline]
    pub(super) fn pose(&self, entity: &PlacementItem<'_, '_>, map: &MapSpace) -> Option<Pose> {
        match (entity.local, entity.global, entity.parent) {
            (Some(local), _, None) => Some(map.pose(local.translation, local.rotation)),
            (None, Some(global), _) => Some(map.pose(global.translation(), global.rotation())),
            (None, None, None) => None,
            _ => self.pose_in_hierarchy(entity, map),
        }
    }

    /// Rotations are multiplied on their own and not as matrices, so that no scale can turn a cone.
    fn pose_in_hierarchy(&self, entity: &PlacementItem<'_, '_>, map: &MapSpace) -> Option<Pose> {
        let own = entity.local.copied().unwrap_or_default();
        let (mut position, mut rotation) = (own.translation, own.rotation);
        let mut is_placed = entity.local.is_some();
        // The nearest ancestor with a `TilePosition` stands on that tile, as a viewer would. The tile
        // takes the place of its translation and of all the translations above it.
        let mut tile_centre = None;
        for ancestor in
            self.ancestors(entity).take_while(|item| item.local.is_some() || item.tile.is_some())
        {
            if ancestor.entity == map.entity {
                return is_placed.then(|| Pose {
                    position: position + tile_centre.unwrap_or_default(),
                    rotation,
                });
            }
            tile_centre =
                tile_centre.or_else(|| ancestor.tile.map(|tile| map.layout.centre_of(tile.0)));
            let local = ancestor.local.copied().unwrap_or_default();
            position = local.rotation * (local.scale * position);
            if tile_centre.is_none() {
                position += local.translation;
            }
            rotation = local.rotation * rotation;
            is_placed = true;
        }
        let pose = map.pose(position, rotation);
        let on_tile = |centre: Vec3| Pose {
            position: centre + map.from_world.transform_vector3(position),
            ..pose
        };
        is_placed.then(|| tile_centre.map_or(pose, on_tile))
    }

    /// From the entity's parent upwards.
    fn ancestors(
        &self,
        entity: &PlacementItem<'_, '_>,
    ) -> impl Iterator<Item = PlacementItem<'_, '_>> {
        let parent = |child_of: Option<&ChildOf>| self.ancestors.get(child_of?.parent()).ok();
        iter::successors(parent(entity.parent), move |child| parent(child.parent))
            .take(MAX_ANCESTORS)
    }
}
