//! The resource that holds the map.

use alloc::boxed::Box;
use core::{any::Any, fmt};

use bevy_ecs::{prelude::*, system::SystemParam};

use super::team_fogs::TeamFogs;
use crate::map::{Bounds, ChangeLog, MapLayers, OpacityMap, TileMap, Tiling};
use crate::space::{Overlaid, Overlay, SharedSpace};
use crate::stamp::Stamp;

/// The map that viewers see on: any [`TileMap`].
///
/// Inserting another one starts the next level: every team's fog is cleared, except for what was
/// [restored](crate::TeamFogs::restore) or revealed since the last update that had a map. To change
/// the map of a level, use [`edit`](Self::edit).
///
/// ```
/// use gridsight::{Bounds, OpacityMap, SightMap};
///
/// let mut map = SightMap::new(OpacityMap::new(Bounds::from_size(9, 9)));
/// map.edit::<OpacityMap>(Bounds::around((4, 4), 0)).unwrap().set_opaque((4, 4), true);
/// assert!(map.get::<OpacityMap>().unwrap().is_opaque((4, 4)));
/// ```
#[derive(Resource)]
pub struct SightMap {
    map: Box<dyn AnyMap>,
    /// Tells this map from the maps of other levels.
    pub(super) stamp: Stamp,
    /// For a map that keeps no log of its own.
    log: ChangeLog,
}

/// A map whose type is erased.
trait AnyMap: TileMap + Any + Send + Sync {
    /// Lends it with a log. Inside this method the map's type is known, so whole blocks are read without dynamic calls.
    fn lend(&self, log: &ChangeLog, user: &mut dyn FnMut(&SharedSpace<'_>));
}

impl<M: TileMap + Any + Send + Sync> AnyMap for M {
    fn lend(&self, log: &ChangeLog, user: &mut dyn FnMut(&SharedSpace<'_>)) {
        user(&SharedSpace::flat(&&self.with_changes(self.changes().unwrap_or(log))));
    }
}

impl SightMap {
    /// Wraps a map.
    #[must_use]
    pub fn new(map: impl TileMap + Send + Sync + 'static) -> Self {
        Self { map: Box::new(map), stamp: Stamp::fresh(), log: ChangeLog::new() }
    }

    /// The map, if it is an `M`.
    #[must_use]
    pub fn get<M: TileMap + 'static>(&self) -> Option<&M> {
        (&*self.map as &dyn Any).downcast_ref()
    }

    /// The map, if it is an `M`, in order to change tiles within `area`. The views that reach
    /// there are recomputed at the next update; [`Bounds::ENDLESS`] covers any change.
    pub fn edit<M: TileMap + 'static>(&mut self, area: Bounds) -> Option<&mut M> {
        let map = (&mut *self.map as &mut dyn Any).downcast_mut()?;
        self.log.note_area(area);
        Some(map)
    }

    /// The tiles that exist.
    #[must_use]
    pub fn bounds(&self) -> Bounds {
        self.map.bounds()
    }

    /// How the tiles join.
    #[must_use]
    pub fn tiling(&self) -> Tiling {
        self.map.tiling()
    }

    /// Lends `map` to `user`, or else a map without tiles.
    pub(crate) fn lend(map: Option<&Self>, user: &mut dyn FnMut(&SharedSpace<'_>)) {
        match map {
            Some(map) => map.map.lend(&map.log, user),
            None => user(&SharedSpace::flat(&&OpacityMap::default())),
        }
    }
}

impl fmt::Debug for SightMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SightMap").field("bounds", &self.bounds()).finish_non_exhaustive()
    }
}

/// Reads the [`SightMap`] with the blockers in place.
#[derive(SystemParam)]
pub(crate) struct MapWithBlockers<'w> {
    sight_map: Option<Res<'w, SightMap>>,
    fogs: Res<'w, TeamFogs>,
}

impl MapWithBlockers<'_> {
    #[cfg(feature = "bevy_render")]
    pub(super) fn stamp(&self) -> Option<Stamp> {
        self.sight_map.as_ref().map(|map| map.stamp)
    }

    /// Without its blockers.
    pub fn sight_map(&self) -> Option<&SightMap> {
        self.sight_map.as_deref()
    }

    /// `None` while the game has inserted no map.
    pub fn get(&self) -> Option<impl TileMap + Sync> {
        let sight_map = self.sight_map.as_ref()?;
        Some(Overlaid {
            map: &*sight_map.map,
            overlay: Overlay::of_blockers(&self.fogs.core.blockers),
            z: 0,
        })
    }
}
