//! The component that makes an entity a map.

use alloc::boxed::Box;
use core::any::{Any, type_name};
use core::fmt;

use bevy_ecs::{lifecycle::HookContext, prelude::*, world::DeferredWorld};
use glam::IVec3;

use super::team_fogs::{LastTracked, TeamFogs};
use crate::map::{Bounds, ChangeLog, TileMap, Tiling};
use crate::space::{Place, Shape, SharedSpace};
use crate::stamp::Stamp;
use crate::storeys::TileMap3d;

/// Makes an entity a map on which viewers see. It holds any [`TileMap`] or [`TileMap3d`].
///
/// It brings a [`TeamFogs`], a [`GridLayout`](crate::GridLayout), [`Alliances`](crate::Alliances) and a `Transform` with it.
/// An app may have any number of maps; with several, say which one an entity is [`OnMap`](crate::OnMap).
///
/// To change tiles, use [`edit`](Self::edit). Another `SightMap` in the place of this one is another level, so the fog starts
/// anew, unless you put back a `TeamFogs` too.
///
/// ```
/// use gridsight::{Bounds, OpacityMap, SightMap};
///
/// let mut map = SightMap::new(OpacityMap::new(Bounds::from_size(9, 9)));
/// map.edit::<OpacityMap>(Bounds::around((4, 4), 0)).unwrap().set_opaque((4, 4), true);
/// assert!(map.get::<OpacityMap>().unwrap().is_opaque((4, 4)));
/// ```
#[derive(Component)]
#[component(on_insert = start_level)]
#[require(TeamFogs)]
pub struct SightMap {
    map: Box<dyn AnyMap>,
    type_name: &'static str,
    look: Option<Box<TileLook>>,
    /// Tells this map from the maps of other levels.
    pub(super) stamp: Stamp,
    /// For a map that keeps no log of its own.
    pub(super) log: ChangeLog,
}

type TileLook = dyn Fn(&dyn Any, IVec3) -> u32 + Send + Sync;

/// A map whose type is erased.
trait AnyMap: Send + Sync {
    fn as_any(&self) -> &dyn Any;
    fn as_any_mut(&mut self) -> &mut dyn Any;
    fn as_flat(&self) -> Option<&(dyn TileMap + Sync)>;
    /// Inside this method the map's type is known, so whole blocks are read without dynamic calls.
    fn lend(&self, user: &mut dyn FnMut(&SharedSpace<'_>));
}

struct Flat<M>(M);

struct Storeys<M>(M);

impl<M: TileMap + Any + Send + Sync> AnyMap for Flat<M> {
    fn as_any(&self) -> &dyn Any {
        &self.0
    }

    fn as_any_mut(&mut self) -> &mut dyn Any {
        &mut self.0
    }

    fn as_flat(&self) -> Option<&(dyn TileMap + Sync)> {
        Some(&self.0)
    }

    fn lend(&self, user: &mut dyn FnMut(&SharedSpace<'_>)) {
        user(&SharedSpace::flat(&&self.0));
    }
}

impl<M: TileMap3d + Any + Send + Sync> AnyMap for Storeys<M> {
    fn as_any(&self) -> &dyn Any {
        &self.0
    }

    fn as_any_mut(&mut self) -> &mut dyn Any {
        &mut self.0
    }

    fn as_flat(&self) -> Option<&(dyn TileMap + Sync)> {
        None
    }

    fn lend(&self, user: &mut dyn FnMut(&SharedSpace<'_>)) {
        user(&SharedSpace::storeys(&&self.0));
    }
}

impl SightMap {
    /// Wraps a flat map.
    #[must_use]
    pub fn new<M: TileMap + Send + Sync + 'static>(map: M) -> Self {
        Self::of(Box::new(Flat(map)), type_name::<M>())
    }

    /// Wraps a map of storeys. Give each entity on it a [`Storey`](crate::Storey).
    #[must_use]
    pub fn with_storeys<M: TileMap3d + Send + Sync + 'static>(map: M) -> Self {
        Self::of(Box::new(Storeys(map)), type_name::<M>())
    }

    fn of(map: Box<dyn AnyMap>, type_name: &'static str) -> Self {
        Self { map, type_name, look: None, stamp: Stamp::fresh(), log: ChangeLog::new() }
    }

    /// Has each team [remember](crate::Vision::remembered) what `look` says of a tile or a cell when the team last saw it, such as
    /// its index in your tileset.
    ///
    /// ```
    /// use gridsight::{IVec2, OpacityMap, SightMap};
    ///
    /// let walls: OpacityMap = "..#".parse()?;
    /// let map = SightMap::new(walls).remembering(|map: &OpacityMap, tile: IVec2| map.is_opaque(tile).into());
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// # Panics
    /// If the map is not an `M`.
    #[must_use]
    #[track_caller]
    pub fn remembering<M: Any, P: Place>(
        self,
        look: impl Fn(&M, P) -> u32 + Send + Sync + 'static,
    ) -> Self {
        assert!(self.get::<M>().is_some(), "{}", self.wrong_type::<M>());
        let look = move |map: &dyn Any, cell| {
            map.downcast_ref().map_or(0, |map| look(map, P::from_cell(cell)))
        };
        Self { look: Some(Box::new(look)), ..self }
    }

    /// The map, if it is an `M`.
    #[must_use]
    pub fn get<M: Any>(&self) -> Option<&M> {
        self.map.as_any().downcast_ref()
    }

    /// The map, in order to change it. If it is not an `M`, this logs an error and returns `None`.
    ///
    /// A stored map notes its changes itself. For any other, the views that reach `area` are recomputed at the next update;
    /// [`Bounds::ENDLESS`] covers any change.
    pub fn edit<M: Any>(&mut self, area: Bounds) -> Option<&mut M> {
        if self.get::<M>().is_none() {
            log::error!("{}", self.wrong_type::<M>());
            return None;
        }
        self.log.note_area(area);
        self.map.as_any_mut().downcast_mut()
    }

    /// The tiles that exist.
    #[must_use]
    pub fn bounds(&self) -> Bounds {
        self.shape().bounds
    }

    /// How the tiles join.
    #[must_use]
    pub fn tiling(&self) -> Tiling {
        self.shape().tiling
    }

    fn wrong_type<M>(&self) -> impl fmt::Display {
        alloc::format!(
            "the SightMap holds a `{}`, and not a `{}`",
            self.type_name,
            type_name::<M>()
        )
    }

    pub(super) fn shape(&self) -> Shape {
        self.lend(|map| map.bare().shape())
    }

    /// `None` for a map of storeys.
    pub(super) fn as_flat(&self) -> Option<&(dyn TileMap + Sync)> {
        self.map.as_flat()
    }

    /// `None` unless the teams remember tiles.
    pub(super) fn look(&self) -> Option<impl Fn(IVec3) -> u32> {
        self.look.as_ref().map(|look| |cell| look(self.map.as_any(), cell))
    }

    pub(super) fn lend<R>(&self, job: impl FnOnce(&SharedSpace<'_>) -> R) -> R {
        let (mut job, mut result) = (Some(job), None);
        self.map.lend(&mut |map| result = job.take().map(|job| job(map)));
        result.expect("a map lends itself once")
    }
}

/// Starts the new level as soon as its `SightMap` is inserted, so that what the game reveals next belongs to that level.
fn start_level(mut world: DeferredWorld, HookContext { entity, .. }: HookContext) {
    if let Some(stamp) = world.get::<SightMap>(entity).map(|map| map.stamp)
        && let Some(&last) = world.get::<LastTracked>(entity)
        && let Some(mut fogs) = world.get_mut::<TeamFogs>(entity)
    {
        fogs.follow_level(&last, stamp);
    }
}

impl fmt::Debug for SightMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SightMap")
            .field("type", &self.type_name)
            .field("bounds", &self.bounds())
            .finish_non_exhaustive()
    }
}
