//! Taking what a camera must not show off its list of visible entities, and off the lists of its shadows.
//!
//! That is scenery which lies wholly on unseen tiles, all above a cut-away or on another map, and the units and ghosts that only the
//! team of another camera sees. Bevy makes the lists anew in every frame, so nothing has to be put back.

use core::any::TypeId;

use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{
    CascadesVisibleEntities, CubemapVisibleEntities, NoCpuCulling, NoFrustumCulling,
    VisibilityClass, VisibleEntities, VisibleMeshEntities,
};
use bevy::ecs::{entity::EntityHashSet, system::SystemParam};
use bevy::light::cluster::ClusterVisibilityClass;
use bevy::math::Affine3A;
use bevy::prelude::*;
use gridsight::{Bounds, GridLayout, OnMap, SightMap, Storey, TileShape};

use super::look::FogLook;
use super::shades::{Shades, ShownFog};
use crate::fog_camera::{View, Views};
use crate::ghosts::{Hideable, MAX_PARENTS};

/// An entity may reach this far into the next tile without being on it, in tiles. A wall that fills its tile touches its neighbours.
const OVERHANG: f32 = 0.02;
/// The same for hexagons and diamonds, since the corners of a bounding box reach far into their neighbours.
const OVERHANG_OF_CORNERS: f32 = 0.25;
/// A floor is a slab that lies below its storey by at most this share of a storey's height.
const SLAB: f32 = 0.125;

type CulledOnTheGpu = (With<NoCpuCulling>, With<Mesh3d>);

/// A mesh with `NoCpuCulling` is on no list, so every camera would draw it. What that asks for is left to `NoFrustumCulling`.
pub(super) fn cull_on_the_cpu(
    mut commands: Commands,
    views: Res<Views>,
    meshes: Query<(Entity, Has<Aabb>), CulledOnTheGpu>,
) {
    if views.cameras.iter().any(|view| view.has_fog_camera) {
        // Bevy works out no bounding box for a mesh that has `NoFrustumCulling`, so that waits until there is one.
        for (entity, has_box) in &meshes {
            let mut mesh = commands.entity(entity);
            mesh.try_remove::<NoCpuCulling>();
            if has_box {
                mesh.try_insert(NoFrustumCulling);
            }
        }
    }
}

type Drawn = (Entity, &'static ViewVisibility, &'static GlobalTransform, Option<&'static Aabb>);
type Member = (
    Hideable,
    Option<&'static Storey>,
    Option<&'static OnMap>,
    Has<SightMap>,
    Option<&'static ChildOf>,
);

#[derive(SystemParam)]
pub(super) struct Scene<'w, 's> {
    views: Res<'w, Views>,
    shades: Res<'w, Shades>,
    look: Res<'w, FogLook>,
    drawn: Query<'w, 's, Drawn, With<VisibilityClass>>,
    members: Query<'w, 's, Member>,
    maps: Query<'w, 's, (&'static SightMap, &'static GridLayout, &'static GlobalTransform)>,
}

pub(super) fn cull_for_each_camera(
    scene: Scene,
    mut cameras: Query<&mut VisibleEntities>,
    mut suns: Query<&mut CascadesVisibleEntities>,
    mut point_lights: Query<&mut CubemapVisibleEntities>,
    mut spot_lights: Query<&mut VisibleMeshEntities>,
    mut hidden: Local<EntityHashSet>,
) {
    let lights = TypeId::of::<ClusterVisibilityClass>();
    for view in &scene.views.cameras {
        let Ok(mut lists) = cameras.get_mut(view.camera) else { continue };
        hidden.clear();
        scene.find_hidden(view, &mut hidden);
        if hidden.is_empty() {
            continue;
        }
        let cull = |list: &mut Vec<Entity>| list.retain(|entity| !hidden.contains(entity));
        lists
            .entities
            .iter_mut()
            .filter(|(class, _)| **class != lights)
            .for_each(|(_, list)| cull(list));
        for mut sun in &mut suns {
            let cascades = sun.entities.get_mut(&view.camera).into_iter().flatten();
            cascades.for_each(|cascade| cull(&mut cascade.entities));
        }
        // All cameras share the shadows of a lamp, so only what they all show casts one.
        for &light in lists.get(lights).iter().filter(|_| !view.is_2d) {
            if let Ok(mut faces) = point_lights.get_mut(light) {
                faces.iter_mut().for_each(|face| cull(&mut face.entities));
            } else if let Ok(mut cone) = spot_lights.get_mut(light) {
                cull(&mut cone.entities);
            }
        }
    }
}

/// What an entity takes from its own components and those of its ancestors.
#[derive(Default)]
struct Lineage {
    is_hidden_from_team: bool,
    map: Option<Entity>,
    storey: Option<i32>,
}

impl Scene<'_, '_> {
    fn find_hidden(&self, view: &View, hidden: &mut EntityHashSet) {
        let map = view.map.and_then(|map| self.maps.get(map).ok());
        let ground = map.map(|(map, layout, place)| Ground::new(map, layout, place));
        // Where unseen ground shows through the fog, so does what stands on it.
        let hides_scenery = view.has_fog_camera && self.look.unseen.alpha() >= 1.0;
        let fog =
            self.shades.fog_of(view).filter(|_| hides_scenery).map(|fog| &self.shades.fogs[fog]);
        let needs_lineage = self.views.teams.len() > 1
            || self.maps.iter().len() > 1
            || ground.as_ref().is_some_and(Ground::has_storeys);
        if fog.is_none() && !needs_lineage {
            return;
        }

        self.drawn.iter().for_each(|(entity, visibility, place, aabb)| {
            if !visibility.get() {
                return;
            }
            let lineage = if needs_lineage { self.lineage(entity, view) } else { default() };
            let is_hidden_on = |ground: &Ground| {
                let extent = aabb.map(|aabb| ground.extent_of(place, aabb));
                let storeys = match (lineage.storey, extent) {
                    (None, Some(extent)) if !view.is_2d => ground.storeys_of(extent),
                    (storey, _) => [ground.clamped(storey.unwrap_or(0)); 2],
                };
                // A camera without fog may draw a menu or a path above the cut, so it goes only by what the game has said.
                let is_cut_away = storeys[0] > ground.clamped(view.top_storey)
                    && (view.has_fog_camera || lineage.storey.is_some());
                is_cut_away
                    || lineage.map.is_some_and(|map| Some(map) != view.map)
                    || fog
                        .zip(extent)
                        .is_some_and(|(fog, extent)| !ground.shows(fog, extent, storeys))
            };
            if lineage.is_hidden_from_team || ground.as_ref().is_some_and(is_hidden_on) {
                hidden.insert(entity);
            }
        });
    }

    fn lineage(&self, entity: Entity, view: &View) -> Lineage {
        let (mut lineage, mut next) = (Lineage::default(), Some(entity));
        for _ in 0..MAX_PARENTS {
            let Some(member) = next else { break };
            let Ok((rule, storey, on_map, is_map, parent)) = self.members.get(member) else {
                break;
            };
            lineage.is_hidden_from_team |= !rule.shows_to(view.team.as_slice());
            lineage.map = lineage.map.or(on_map.map(|map| map.0)).or(is_map.then_some(member));
            lineage.storey = lineage.storey.or(storey.map(|storey| storey.0));
            next = parent.map(ChildOf::parent);
        }
        lineage
    }
}

/// A box along the axes of a map.
#[derive(Clone, Copy)]
struct Extent {
    centre: Vec3,
    half_size: Vec3,
}

/// Finds the tiles and the storeys that a box stands on.
struct Ground<'a> {
    map: &'a SightMap,
    layout: &'a GridLayout,
    from_world: Affine3A,
    bounds: Bounds,
    /// The lowest and the highest.
    storeys: [i32; 2],
    wraps: bool,
    /// The size of a tile along each axis of the map.
    tile_size: Vec3,
}

impl<'a> Ground<'a> {
    fn new(map: &'a SightMap, layout: &'a GridLayout, place: &GlobalTransform) -> Self {
        let storeys = map.storeys();
        Self {
            map,
            layout,
            from_world: place.affine().inverse(),
            bounds: map.bounds(),
            storeys: [storeys.start, (storeys.end - 1).max(storeys.start)],
            wraps: map.tiling().wrap().is_some(),
            tile_size: layout.tile_size.xyy(),
        }
    }

    fn has_storeys(&self) -> bool {
        self.storeys[0] < self.storeys[1]
    }

    fn clamped(&self, storey: i32) -> i32 {
        storey.clamp(self.storeys[0], self.storeys[1])
    }

    fn extent_of(&self, place: &GlobalTransform, aabb: &Aabb) -> Extent {
        let to_map = self.from_world * place.affine();
        let half_size = to_map.matrix3.abs() * aabb.half_extents;
        Extent { centre: to_map.transform_point3a(aabb.center).into(), half_size: half_size.into() }
    }

    /// The lowest and the highest.
    fn storeys_of(&self, Extent { centre, half_size }: Extent) -> [i32; 2] {
        let in_storeys = |way: Vec3| way.dot(self.layout.up()) / self.layout.storey_height;
        let (middle, reach) = (in_storeys(centre - self.layout.origin), in_storeys(half_size));
        let lowest = (middle - reach + SLAB + 0.001).floor() as i32;
        let highest = (middle + reach - OVERHANG).floor() as i32;
        [lowest, highest.max(lowest)].map(|storey| self.clamped(storey))
    }

    /// Whether a fog shows any tile under a box.
    fn shows(
        &self,
        fog: &ShownFog,
        Extent { centre, half_size }: Extent,
        storeys: [i32; 2],
    ) -> bool {
        let layout = self.layout;
        if layout.tile_at(centre).is_some_and(|tile| fog.shows(tile.extend(storeys[0]))) {
            return true;
        }
        // A pane on the edge between two tiles is on both.
        let shrunk =
            |overhang: f32| (half_size - overhang * self.tile_size).max(0.001 * self.tile_size);
        let is_square = layout.shape == TileShape::Rectangle;
        let reach = shrunk(if is_square { OVERHANG } else { OVERHANG_OF_CORNERS });

        let corners = [reach, -reach, reach.with_x(-reach.x), -reach.with_x(-reach.x)];
        let [Some(a), Some(b), Some(c), Some(d)] = corners.map(|way| layout.tile_at(centre + way))
        else {
            // It is larger than any map.
            return true;
        };
        // Staggered rows may reach one tile past the corners.
        let margin = IVec2::splat(i32::from(!is_square));
        let [least, greatest] = [a.min(b).min(c).min(d), a.max(b).max(c).max(d)];
        let area = Bounds::new(least.saturating_sub(margin), greatest.saturating_add(margin + 1));
        if self.wraps && area.intersection(self.bounds) != area {
            return self
                .map
                .parts_of(area)
                .into_iter()
                .any(|part| fog.shows_any(part, storeys, |_| true));
        }
        let in_plane = Vec3::ONE - layout.up();
        let touches = |tile: IVec2| {
            let to_tile = layout.centre_of(tile) - centre;
            ((to_tile - to_tile.clamp(-reach, reach)) * in_plane / self.tile_size).length()
                <= 0.5 + OVERHANG
        };
        fog.shows_any(area, storeys, |tile| is_square || touches(tile))
    }
}
