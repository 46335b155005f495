//! The resource that holds the map.

use alloc::{boxed::Box, vec::Vec};
use core::{any::Any, fmt};

use bevy_ecs::{prelude::*, system::SystemParam};

use super::blockers::{Blocked, Blockers};
use crate::fog::FogOfWar;
use crate::light::Lighting;
use crate::map::{Bounds, TileMap, Tiling};
use crate::sight::read::SyncReader;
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
    edited: Vec<Bounds>,
}

/// A map whose type is erased.
trait AnyMap: TileMap + Any + Send + Sync {
    /// Lends it with the blockers in place. Inside this method the map's type is known, so whole
    /// blocks are read without dynamic calls.
    fn lend(&self, blockers: &Blockers, user: &mut dyn FnMut(SyncReader<'_>));
}

impl<M: TileMap + Any + Send + Sync> AnyMap for M {
    fn lend(&self, blockers: &Blockers, user: &mut dyn FnMut(SyncReader<'_>)) {
        if blockers.is_empty() { user(&self) } else { user(&&Blocked { map: self, blockers }) }
    }
}

impl SightMap {
    /// Wraps a map.
    #[must_use]
    pub fn new(map: impl TileMap + Send + Sync + 'static) -> Self {
        Self { map: Box::new(map), stamp: Stamp::fresh(), edited: Vec::new() }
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
        self.edited.push(area);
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

    pub(super) fn standing_height(&self) -> u16 {
        self.map.standing_height()
    }

    /// Updates the light, and the views of the fogs.
    pub(super) fn update_views(
        &self,
        lighting: &mut Lighting,
        fogs: &mut dyn Iterator<Item = &mut FogOfWar>,
        blockers: &Blockers,
    ) {
        self.map.lend(blockers, &mut |map| {
            // The light comes first, since it decides what a viewer with a dark radius sees.
            lighting.update_on(map);
            for fog in &mut *fogs {
                fog.update_views(map, Some(lighting));
            }
        });
    }

    /// The areas that were edited since the last call.
    pub(super) fn take_edits(&mut self) -> impl Iterator<Item = Bounds> {
        self.edited.drain(..)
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
    blockers: Res<'w, Blockers>,
}

impl MapWithBlockers<'_> {
    #[cfg(feature = "bevy_render")]
    pub(super) fn stamp(&self) -> Option<Stamp> {
        self.sight_map.as_ref().map(|map| map.stamp)
    }

    /// `None` while the game has inserted no map.
    pub fn get(&self) -> Option<impl TileMap + Sync> {
        let sight_map = self.sight_map.as_ref()?;
        Some(Blocked { map: &*sight_map.map, blockers: &self.blockers })
    }
}
