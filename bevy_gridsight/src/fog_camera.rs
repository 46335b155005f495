//! Which team, map and storey each camera shows.

use bevy::prelude::*;
use gridsight::{ShownTeam, SightMap, Spectator, Team};

/// Has a `Camera2d` or a `Camera3d` show the world as one team knows it.
///
/// Each pixel gets the fog of its tile, and what lies wholly on unseen tiles is not drawn at all. No material is touched.
///
/// ```
/// use bevy::prelude::*;
/// use bevy_gridsight::prelude::*;
///
/// // One half of a split screen, with the roof and all above the first floor cut away.
/// let camera = (Camera3d::default(), FogCamera::default().with_team(Team(1)).with_storey(1));
/// ```
///
/// Until there is a [`SightMap`], the whole picture is unseen. To show a scene without one, insert [`Spectator`].
///
/// A camera without this component draws no fog. It hides the same units and storeys as its parent, if that has a `FogCamera`, and
/// otherwise as the `FogCamera` with the lowest `order`.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "bevy_gridsight"]
#[require(Camera)]
#[non_exhaustive]
pub struct FogCamera {
    /// Whose fog, units and ghosts it shows. `None` follows the [`ShownTeam`].
    pub team: Option<Team>,
    /// The entity with the [`SightMap`]. What is on another map is not drawn. `None` will do while there is only one.
    #[entities]
    pub map: Option<Entity>,
    /// The highest storey to draw; all above it is cut away. With `None`, a 3D camera draws every storey, and a 2D camera storey 0.
    pub storey: Option<i32>,
}

impl FogCamera {
    /// The same camera for another [team](Self::team).
    #[must_use]
    pub const fn with_team(self, team: Team) -> Self {
        Self { team: Some(team), ..self }
    }

    /// The same camera for another [map](Self::map).
    #[must_use]
    pub const fn with_map(self, map: Entity) -> Self {
        Self { map: Some(map), ..self }
    }

    /// The same camera, cut off above a [storey](Self::storey).
    #[must_use]
    pub const fn with_storey(self, storey: i32) -> Self {
        Self { storey: Some(storey), ..self }
    }
}

/// What one active camera shows in this frame, with the defaults filled in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct View {
    pub camera: Entity,
    pub has_fog_camera: bool,
    pub is_2d: bool,
    /// `None` for a spectator.
    pub team: Option<Team>,
    /// `None` if there is no such map, or if there are several and the camera names none.
    pub map: Option<Entity>,
    /// All above it is cut away.
    pub top_storey: i32,
}

#[derive(Resource, Debug, Default)]
pub(crate) struct Views {
    pub cameras: Vec<View>,
    /// Each team that is on the screen, once. Without any camera, that is the shown team. Empty for a spectator.
    pub teams: Vec<Team>,
}

type CameraChoice =
    (Entity, &'static Camera, Option<&'static FogCamera>, Option<&'static ChildOf>, Has<Camera2d>);

pub(crate) fn choose_views(
    mut views: ResMut<Views>,
    cameras: Query<CameraChoice>,
    maps: Query<Entity, With<SightMap>>,
    shown_team: Res<ShownTeam>,
    spectator: Option<Res<Spectator>>,
) {
    let choice_of = |camera: Entity| {
        let (_, _, choice, _, is_2d) = cameras.get(camera).ok()?;
        choice.map(|&choice| FogCamera { storey: choice.storey.or(is_2d.then_some(0)), ..choice })
    };
    let mut active = Vec::from_iter(cameras.iter().filter(|(_, camera, ..)| camera.is_active));
    active.sort_by_key(|&(entity, camera, ..)| (camera.order, entity.index_u32()));
    let first_choice = active.iter().find_map(|&(entity, ..)| choice_of(entity));

    let Views { cameras: chosen, teams } = &mut *views;
    chosen.clear();
    for (camera, _, own, parent, is_2d) in active {
        let choice = choice_of(camera).or_else(|| choice_of(parent?.parent()));
        let choice = choice.or(first_choice).unwrap_or_default();
        if own.is_some() && choice.map.is_none() && maps.iter().len() > 1 {
            bevy::utils::once!(log::error!(
                "there are several maps, so a FogCamera shows only unseen ground until `FogCamera::with_map` names one"
            ));
        }
        let map = choice.map.map_or_else(|| maps.single().ok(), |map| maps.get(map).ok());
        chosen.push(View {
            camera,
            has_fog_camera: own.is_some(),
            is_2d,
            team: spectator.is_none().then(|| choice.team.unwrap_or(shown_team.0)),
            map,
            top_storey: choice.storey.unwrap_or(i32::MAX),
        });
    }

    teams.clear();
    teams.extend(chosen.iter().filter_map(|view| view.team));
    if chosen.is_empty() && spectator.is_none() {
        teams.push(shown_team.0);
    }
    teams.sort_unstable();
    teams.dedup();
}
