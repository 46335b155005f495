use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::entity_disabling::Disabled;
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy_transform::{TransformSystems, components::Transform};

use super::level::{self, LevelMap};
use super::tracking::{self, Tracker, touch};
use super::{
    Alliances, Ambience, Cloaked, ConeFollowsRotation, DarkRadius, Detector, EntityLost,
    EntitySpotted, Footprint, GridLayout, LightSource, ShownTeam, SightBlocker, SightControls,
    Spectator, Spottable, TeamFogs, TilePosition, TilesDiscovered, Viewer, controls, spotting,
    updating,
};

/// Keeps a fog of war for each [`Team`](super::Team), from a [`SightMap`](super::SightMap) and
/// the entities that have a [`Viewer`].
///
/// ```
/// use bevy_app::App;
/// use gridsight::{FogPlugin, FogState, IVec2, OpacityMap, Sight, SightMap};
/// use gridsight::{Team, TeamFogs, TilePosition, Viewer};
///
/// let mut app = App::new();
/// app.add_plugins(FogPlugin::default());
/// app.insert_resource(SightMap::new("..#..".parse::<OpacityMap>()?));
/// app.world_mut().spawn((Viewer::new(Sight::new(8), Team(0)), TilePosition(IVec2::ZERO)));
/// app.update();
///
/// let fogs = app.world().resource::<TeamFogs>();
/// assert_eq!(fogs.state(Team(0), (2, 0)), FogState::Visible);
/// assert_eq!(fogs.state(Team(0), (3, 0)), FogState::Unseen);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone, Debug)]
pub struct FogPlugin {
    schedule: InternedScheduleLabel,
}

impl FogPlugin {
    /// Updates the fog in `schedule`, such as `FixedPostUpdate`, and not in `PostUpdate`.
    #[must_use]
    pub fn in_schedule(schedule: impl ScheduleLabel) -> Self {
        Self { schedule: schedule.intern() }
    }
}

impl Default for FogPlugin {
    fn default() -> Self {
        Self::in_schedule(PostUpdate)
    }
}

/// The plugin's steps, in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FogSystems {
    /// Reads the positions of entities. Move them before this.
    Track,
    /// Updates [`TeamFogs`], and sends [`TilesDiscovered`].
    Update,
    /// Updates every [`Spottable`], and sends [`EntitySpotted`] and [`EntityLost`].
    Spot,
    /// With the feature `bevy_render`, hides entities and draws the overlay. This one is always
    /// in `PostUpdate`.
    Present,
}

/// Shows the start of a level at once, even while the plugin's own schedule is paused.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CatchUp;

impl Plugin for FogPlugin {
    fn build(&self, app: &mut App) {
        let steps = (FogSystems::Track, FogSystems::Update, FogSystems::Spot).chain();
        app.init_resource::<GridLayout>()
            .init_resource::<ShownTeam>()
            .init_resource::<TeamFogs>()
            .init_resource::<Tracker>()
            .init_resource::<Alliances>()
            .init_resource::<LevelMap>()
            .add_message::<EntitySpotted>()
            .add_message::<EntityLost>()
            .add_message::<TilesDiscovered>()
            .configure_sets(self.schedule, steps.after(TransformSystems::Propagate))
            .configure_sets(
                PostUpdate,
                FogSystems::Present.after(FogSystems::Spot).after(TransformSystems::Propagate),
            )
            .add_systems(
                self.schedule,
                (controls::follow, tracking::track).chain().in_set(FogSystems::Track),
            )
            .add_systems(
                self.schedule,
                (level::begin, updating::update).chain().in_set(FogSystems::Update),
            )
            .add_systems(self.schedule, spotting::spot.in_set(FogSystems::Spot))
            .add_observer(spotting::lose_removed);
        if self.schedule != PostUpdate.intern() {
            let spot = spotting::spot.in_set(CatchUp);
            app.configure_sets(
                PostUpdate,
                CatchUp
                    .run_if(|level: Res<LevelMap>| level.is_unspotted)
                    .in_set(FogSystems::Present),
            )
            .add_systems(
                PostUpdate,
                (level::begin.in_set(FogSystems::Present).before(CatchUp), spot),
            );
        }

        type Inputs = (
            Viewer,
            SightBlocker,
            Spottable,
            TilePosition,
            Footprint,
            ConeFollowsRotation,
            ChildOf,
            Transform,
            DarkRadius,
            LightSource,
            Cloaked,
            Detector,
        );
        type Parents<'w, 's> = Query<'w, 's, (), (With<Children>, Allow<Disabled>)>;
        app.add_observer(
            |on: On<Remove<Inputs>>, mut tracker: ResMut<Tracker>, parents: Parents| {
                touch(on.entity, &mut tracker, &parents)
            },
        )
        .add_observer(|on: On<Add<Disabled>>, mut tracker: ResMut<Tracker>, parents: Parents| {
            touch(on.entity, &mut tracker, &parents)
        })
        .add_observer(|on: On<Insert<Spottable>>, mut tracker: ResMut<Tracker>| {
            tracker.touched.push(on.entity)
        })
        .add_observer(|on: On<Remove<Disabled>>, mut tracker: ResMut<Tracker>| {
            tracker.touched.push(on.entity)
        });

        app.register_type::<(Viewer, SightBlocker, Spottable, TilePosition, Footprint)>()
            .register_type::<(ConeFollowsRotation, GridLayout, ShownTeam, Spectator, Ambience)>()
            .register_type::<(DarkRadius, LightSource, Cloaked, Detector, SightControls, Alliances)>();

        #[cfg(feature = "bevy_render")]
        super::render::build(app, self.schedule);
    }
}
