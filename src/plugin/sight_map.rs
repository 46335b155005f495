use alloc::{boxed::Box, vec::Vec};
use core::{any::Any, fmt};

use bevy_ecs::prelude::*;

use super::blockers::{Blocked, Blockers};
use crate::fog::FogOfWar;
use crate::light::Lighting;
use crate::map::{Bounds, TileMap, Tiling};
use crate::stamp::Stamp;

/// The map that viewers see on: any [`TileMap`].
///
/// Inserting another one starts the next level: every team's fog is cleared, except for what was
/// [restored](super::TeamFogs::restore) or revealed since the last update that had a map. To change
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
    pub(super) stamp: Stamp,
    edited: Vec<Bounds>,
}

type Fogs<'a, 'f> = dyn Iterator<Item = &'f mut FogOfWar> + 'a;

trait AnyMap: TileMap + Any + Send + Sync {
    /// Here the map's type is still known, so the kernels read it without dynamic calls.
    fn look(&self, lighting: &mut Lighting, fogs: &mut Fogs<'_, '_>, blockers: &Blockers);
}

impl<M: TileMap + Any + Send + Sync> AnyMap for M {
    fn look(&self, lighting: &mut Lighting, fogs: &mut Fogs<'_, '_>, blockers: &Blockers) {
        fn look(map: &(impl TileMap + Sync), lighting: &mut Lighting, fogs: &mut Fogs<'_, '_>) {
            lighting.update(map);
            fogs.for_each(|fog| fog.look(map, lighting));
        }
        if blockers.is_empty() {
            look(self, lighting, fogs)
        } else {
            look(&Blocked { map: self, blockers }, lighting, fogs)
        }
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

    pub(super) fn with_blockers<'a>(&'a self, blockers: &'a Blockers) -> impl TileMap + Sync + 'a {
        Blocked { map: &*self.map, blockers }
    }

    /// Updates the light, and the views of the fogs.
    pub(super) fn look(
        &self,
        lighting: &mut Lighting,
        fogs: &mut Fogs<'_, '_>,
        blockers: &Blockers,
    ) {
        AnyMap::look(&*self.map, lighting, fogs, blockers);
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
