//! Taking what a camera must not show off its list of visible entities, and off the lists of its shadows.
//!
//! That is scenery which lies wholly on unseen tiles, all above a cut-away or on another map, and the units and ghosts that only the
//! team of another camera sees. Bevy makes the lists anew in every frame, so nothing has to be put back.

use core::any::TypeId;

use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{
    CascadesVisibleEntities, CubemapVisibleEntities, NoCpuCulling, VisibilityClass,
    VisibleEntities, VisibleMeshEntities,
};
use bevy::ecs::{entity::EntityHashSet, system::SystemParam};
use bevy::light::cluster::ClusterVisibilityClass;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::prelude::*;
use gridsight::{GridLayout, OnMap, SightMap, Storey};

use super::ground::Ground;
use super::look::FogLook;
use super::shades::{Shades, ShownFog};
use crate::fog_camera::{View, Views};
use crate::ghosts::{Hideable, MAX_PARENTS};

type CulledOnTheGpu = (With<NoCpuCulling>, With<Mesh3d>);

/// A mesh with `NoCpuCulling` is on no list, so every camera would draw it.
pub(super) fn cull_on_the_cpu(
    mut commands: Commands,
    views: Res<Views>,
    meshes: Query<Entity, CulledOnTheGpu>,
) {
    if views.cameras.iter().any(|view| view.has_fog_camera) {
        meshes.iter().for_each(|mesh| _ = commands.entity(mesh).try_remove::<NoCpuCulling>());
    }
}

type Lamp = Or<(With<PointLight>, With<SpotLight>)>;

/// The walls around an unseen lamp are not drawn, so it would shine through them. All cameras share Bevy's lamps, so one
/// stays on while any camera shows its place. A lamp outside the map's bounds has no tile to give away, so the fog leaves it on.
pub(super) fn put_out_unseen_lamps(
    scene: Scene,
    mut lamps: Query<(Entity, &GlobalTransform, &mut ViewVisibility), Lamp>,
) {
    let views = scene.views.cameras.iter().filter(|view| view.has_fog_camera && !view.is_2d);
    let judges = Vec::from_iter(views.map(|view| scene.judge(view)));
    for (lamp, place, mut visibility) in lamps.iter_mut().filter(|_| !judges.is_empty()) {
        let hides = |judge: &Judge| {
            let is_over_map = judge.ground.as_ref().is_some_and(|ground| ground.is_under(place));
            judge.hides(lamp, place, is_over_map.then_some(&Aabb::default()))
        };
        if visibility.get() && judges.iter().all(hides) {
            *visibility = ViewVisibility::HIDDEN;
        }
    }
}

type Drawn = (
    Entity,
    &'static ViewVisibility,
    &'static GlobalTransform,
    Option<&'static Aabb>,
    Has<SkinnedMesh>,
);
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
    places: Query<'w, 's, &'static GlobalTransform>,
    members: Query<'w, 's, Member>,
    maps: Query<'w, 's, (&'static SightMap, &'static GridLayout, &'static GlobalTransform)>,
}

pub(super) fn cull_for_each_camera(
    scene: Scene,
    drawn: Query<Drawn, With<VisibilityClass>>,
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
        let judge = scene.judge(view);
        if judge.fog.is_some() || judge.needs_lineage {
            drawn.iter().for_each(|(entity, visibility, place, aabb, is_skinned)| {
                // A mesh with `NoFrustumCulling` has no bounding box. A skinned one is a character, so its position will do.
                // Any other could be particles that spread anywhere, so the fog does not cull it.
                let point = Aabb::default();
                if visibility.get()
                    && judge.hides(entity, place, aabb.or(is_skinned.then_some(&point)))
                {
                    hidden.insert(entity);
                }
            });
        }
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

/// Decides which entities one camera must not show.
struct Judge<'a> {
    scene: &'a Scene<'a, 'a>,
    view: &'a View,
    ground: Option<Ground<'a>>,
    /// `None` if the camera shows scenery whatever its tiles.
    fog: Option<&'a ShownFog>,
    /// Ancestors matter only with several teams, maps or storeys, so a plain scene skips the walk up to them.
    needs_lineage: bool,
}

impl Judge<'_> {
    fn hides(&self, entity: Entity, place: &GlobalTransform, aabb: Option<&Aabb>) -> bool {
        let view = self.view;
        let lineage = if self.needs_lineage { self.scene.lineage(entity, view) } else { default() };
        let Some(ground) = self.ground.as_ref().filter(|_| !lineage.is_hidden_from_team) else {
            return lineage.is_hidden_from_team;
        };
        let extent = ground.extent_of(place, aabb.unwrap_or(&Aabb::default()));
        let mut storeys = match lineage.storey {
            None if !view.is_2d => ground.storeys_of(extent),
            storey => [ground.clamped(storey.unwrap_or(0)); 2],
        };
        // A camera without fog may draw a menu or a path above the cut, so it goes only by what the game has said.
        let is_cut_away = storeys[0] > ground.clamped(view.top_storey)
            && (view.has_fog_camera || lineage.storey.is_some());
        if is_cut_away || lineage.map.is_some_and(|map| Some(map) != view.map) {
            return true;
        }
        if !view.is_2d {
            storeys[0] = storeys[0].min(ground.storey_under_ceiling(extent).unwrap_or(i32::MAX));
        }
        self.fog.is_some_and(|fog| aabb.is_some() && !ground.shows(fog, extent, storeys))
    }
}

impl Scene<'_, '_> {
    fn judge<'a>(&'a self, view: &'a View) -> Judge<'a> {
        let eye =
            self.places.get(view.camera).map(GlobalTransform::translation).unwrap_or_default();
        let map = view.map.and_then(|map| self.maps.get(map).ok());
        let ground = map.map(|(map, layout, place)| Ground::new(map, layout, place, eye));
        // Where unseen ground shows through the fog, so does what stands on it.
        let hides_scenery = view.has_fog_camera && self.look.unseen.alpha() >= 1.0;
        let fog =
            self.shades.fog_of(view).filter(|_| hides_scenery).map(|fog| &self.shades.fogs[fog]);
        let needs_lineage = self.views.teams.len() > 1
            || self.maps.iter().len() > 1
            || ground.as_ref().is_some_and(Ground::has_storeys);
        Judge { scene: self, view, ground, fog, needs_lineage }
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
