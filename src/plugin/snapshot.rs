//! A copy of all that the plugin knows, and going back to it.

use alloc::vec::Vec;
use core::fmt;

use bevy_ecs::entity::{EntityMapper, MapEntities};
use bevy_ecs::{prelude::*, system::RunSystemOnce};

#[cfg(feature = "bevy_render")]
use super::ghosts::{RememberedLooks, show_after_rewind};
use super::knowledge::{CellIndex, EntityKnowledge, MarkerRecord};
use super::spotting::take_in_after_rewind;
use super::tracking::TrackingState;
use crate::perception::Alliances;

/// All that the plugin knows at one moment: every team's fog, the alliances, and what each team knows of each
/// entity, ghosts included. Keep one to roll back or undo, or save it with serde.
///
/// ```
/// use bevy_app::App;
/// use gridsight::{FogPlugin, FogSnapshot, FogState, IVec2, OpacityMap, Sight, SightMap};
/// use gridsight::{Team, TeamFogs, TilePosition, Viewer};
///
/// let mut app = App::new();
/// app.add_plugins(FogPlugin::default());
/// app.insert_resource(SightMap::new(".....".parse::<OpacityMap>()?));
/// let at = |x| TilePosition(IVec2::new(x, 0));
/// let scout = app.world_mut().spawn((Viewer::new(Sight::new(1), Team(0)), at(0))).id();
/// app.update();
/// let before_the_move = FogSnapshot::take(app.world());
///
/// app.world_mut().entity_mut(scout).insert(at(3));
/// app.update();
///
/// // Undo: the game puts its own entities back, and the plugin what it knew.
/// app.world_mut().entity_mut(scout).insert(at(0));
/// before_the_move.rewind(app.world_mut());
/// assert_eq!(app.world().resource::<TeamFogs>().state(Team(0), (3, 0)), FogState::Unseen);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
///
/// It holds neither the map nor your entities. If those have other ids when you put them back, as after
/// loading, say which with [`MapEntities`], or give each a copy of its old [`Spottable`](crate::Spottable).
///
/// A saved snapshot does not store the appearance of ghosts. The ghost of an entity that is in the
/// world comes back looking as that entity does now. The ghost of one that is gone comes back as a bare
/// `LastSeenMarker` in its place, to which you can give a look when it is `Added`.
#[derive(Clone)]
pub struct FogSnapshot {
    pub(crate) tracking: TrackingState,
    /// As the game had set them. Those in effect are in `tracking`.
    pub(crate) alliances: Alliances,
    pub(crate) knowledge: EntityKnowledge,
    /// What a save can hold of the looks.
    pub(crate) markers: Vec<MarkerRecord>,
    /// `None` if it comes from a save.
    #[cfg(feature = "bevy_render")]
    pub(crate) looks: Option<RememberedLooks>,
}

impl FogSnapshot {
    /// Copies what the plugin knew after its last update. Call it after
    /// [`FogSystems::Spot`](crate::FogSystems::Spot), or between two frames.
    ///
    /// # Panics
    /// If the world has no [`FogPlugin`](crate::FogPlugin).
    #[must_use]
    pub fn take(world: &World) -> Self {
        let mut knowledge = world.get_resource::<EntityKnowledge>().expect(NO_PLUGIN).clone();
        knowledge.await_entities();
        #[cfg(feature = "bevy_render")]
        let looks = world.resource::<RememberedLooks>();
        Self {
            tracking: TrackingState::take(world),
            alliances: world.resource::<Alliances>().clone(),
            knowledge,
            #[cfg(feature = "bevy_render")]
            markers: looks.to_records(),
            #[cfg(not(feature = "bevy_render"))]
            markers: Vec::new(),
            #[cfg(feature = "bevy_render")]
            looks: Some(looks.clone()),
        }
    }

    /// Puts back all that it holds, at once. Put back your entities and your map in the same frame, in
    /// any order, before the plugin or `PostUpdate` runs. A [`SightMap`](crate::SightMap) that you
    /// insert then starts no new level. If the map takes longer to load, remove the old one meanwhile.
    /// The 2D overlay is not drawn without a map, so show a loading screen then.
    ///
    /// [`Vision`](crate::Vision) answers as it did when the snapshot was taken. If the snapshot comes from a
    /// save, `Vision` knows the entities only from the next update on.
    ///
    /// Where this changes who sees whom, it sends [`EntitySpotted`](crate::EntitySpotted) and
    /// [`EntityLost`](crate::EntityLost), so that the two keep alternating. If you roll back their readers too,
    /// clear those messages.
    ///
    /// # Panics
    /// If the world has no [`FogPlugin`](crate::FogPlugin).
    pub fn rewind(&self, world: &mut World) {
        *world.get_resource_mut::<EntityKnowledge>().expect(NO_PLUGIN) = self.knowledge.clone();
        *world.resource_mut::<CellIndex>() = CellIndex::default();
        world.resource_mut::<Alliances>().set_if_neq(self.alliances.clone());
        self.tracking.put_back(world);
        #[cfg(feature = "bevy_render")]
        {
            let from_save = || RememberedLooks::from_records(&self.markers);
            world.insert_resource(self.looks.clone().unwrap_or_else(from_save));
        }

        world.run_system_once(take_in_after_rewind).expect(NO_PLUGIN);
        #[cfg(feature = "bevy_render")]
        show_after_rewind(world, self.looks.is_none());
    }
}

const NO_PLUGIN: &str = "a FogSnapshot needs a world with the FogPlugin";

impl MapEntities for FogSnapshot {
    fn map_entities<M: EntityMapper>(&mut self, mapper: &mut M) {
        self.knowledge.map_entities(|entity| mapper.get_mapped(entity));
        self.tracking.map_entities(|entity| mapper.get_mapped(entity));
    }
}

impl fmt::Debug for FogSnapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FogSnapshot")
            .field("fogs", &self.tracking.fogs)
            .field("alliances", &self.alliances)
            .field("entities", &self.knowledge.len())
            .finish_non_exhaustive()
    }
}
