//! The system parameter that answers questions of sight.

use core::{any::Any, fmt};

use bevy_ecs::{prelude::*, system::SystemParam};
use glam::{IVec2, IVec3};

use super::sight_map::SightMap;
use super::team_fogs::TeamFogs;
use super::tracking::Tracked;
use crate::fog::{ActorId, FogState};
use crate::map::TileMap;
use crate::perception::{KnownMap, PerceptionCore, Team};
use crate::sight::Shot;
use crate::space::{Overlaid, Overlay, ShotExt, Space};
use crate::storeys::{Shot3d, TileMap3d};

/// Answers questions of sight about entities and tiles, with doors and other blockers in place.
///
/// Entities are where they stood at the last update, so the answers agree with the fog, and a system that uses this is free to
/// move them. An entity is known once it has been through an update as a [`Viewer`](crate::Viewer), a
/// [`Spottable`](crate::Spottable), a [`SightBlocker`](crate::SightBlocker) or a [`LightSource`](crate::LightSource).
///
/// The questions about tiles are for a game with one map. With several maps or storeys, ask them [`on`](Self::on) one.
///
/// `Vision` reads each [`SightMap`] and [`TeamFogs`], so a system that also changes those needs a `ParamSet`.
#[derive(SystemParam)]
pub struct Vision<'w, 's> {
    maps: Query<'w, 's, (&'static SightMap, &'static TeamFogs)>,
    tracked: Res<'w, Tracked>,
}

// Entities.
impl Vision<'_, '_> {
    /// Whether `viewer` sees any tile of `target`. `false` if either is not known, or they are on different maps.
    ///
    /// A viewer with a [`DarkRadius`](crate::DarkRadius) needs the tile to be near or lit, and a
    /// cloaked target has to be detected by the viewer's team. A target may have an [`Altitude`](crate::Altitude).
    ///
    /// This traces the sight of one viewer. To ask about a whole team, prefer
    /// [`is_seen_by`](Self::is_seen_by), which reads the fog.
    #[must_use]
    pub fn can_see(&self, viewer: Entity, target: Entity) -> bool {
        self.ask(viewer, target, PerceptionCore::sees) == Some(true)
    }

    /// Whether `team` or an ally sees `entity`. A server may tell a team of just these entities.
    #[must_use]
    pub fn is_seen_by(&self, team: Team, entity: Entity) -> bool {
        self.find(entity).is_some_and(|(map, actor)| map.fogs.team_3d(team).sees(actor))
    }

    /// The best shot from `shooter` at any tile of `target`, on a flat map. It is clear if the target [is seen](Self::can_see) and no
    /// glass is in the way. `None` if either is not known, or a cloak or the dark hides the target.
    #[must_use]
    pub fn line_of_fire(&self, shooter: Entity, target: Entity) -> Option<Shot> {
        self.shot(shooter, target)
    }

    /// The same on a map of storeys.
    #[must_use]
    pub fn line_of_fire_3d(&self, shooter: Entity, target: Entity) -> Option<Shot3d> {
        self.shot(shooter, target)
    }

    /// [How much](crate::AimOf::exposure) of `target` the `shooter` can hit; 0 exactly when its shot is not clear.
    #[must_use]
    pub fn exposure(&self, shooter: Entity, target: Entity) -> u8 {
        self.ask(shooter, target, PerceptionCore::exposure).unwrap_or(0)
    }

    /// The shot from `shooter` at a tile of a flat map. `None` if the shooter is not known.
    ///
    /// This ignores cloaks and the dark. To shoot at an entity, prefer
    /// [`line_of_fire`](Self::line_of_fire), which heeds both and tries all the entity's tiles.
    #[must_use]
    pub fn line_of_fire_to_tile(&self, shooter: Entity, target: impl Into<IVec2>) -> Option<Shot> {
        let (on, actor) = self.find(shooter)?;
        let shooter = on.core().viewer_of(actor, &on.map.shape())?;
        Some(shooter.sight.line_of_fire(&on.map()?, shooter.cell.truncate(), target))
    }

    /// The tile of a known entity.
    #[must_use]
    pub fn tile_of(&self, entity: Entity) -> Option<IVec2> {
        self.cell_of(entity).map(IVec3::truncate)
    }

    /// The same, with its storey as z.
    #[must_use]
    pub fn cell_of(&self, entity: Entity) -> Option<IVec3> {
        let (on, actor) = self.find(entity)?;
        Some(on.map.shape().wrapped(on.core().actor(actor)?.place))
    }

    fn find(&self, entity: Entity) -> Option<(MapVision<'_>, ActorId)> {
        let record = self.tracked.records.get(&entity)?;
        // If the game has just replaced the fogs, the id may refer to a different actor.
        let on = self.on_map(record.map).filter(|on| on.fogs.stamp == record.stamp)?;
        Some((on.storey(on.core().actor(record.actor)?.place.z), record.actor))
    }

    fn ask<R>(
        &self,
        viewer: Entity,
        target: Entity,
        question: fn(&PerceptionCore, &Space<'_>, ActorId, ActorId) -> R,
    ) -> Option<R> {
        let [(on, viewer), (other, target)] = [self.find(viewer)?, self.find(target)?];
        (on.fogs.stamp == other.fogs.stamp)
            .then(|| on.map.lend(|map| question(on.core(), &map.bare(), viewer, target)))
    }

    fn shot<S: ShotExt>(&self, shooter: Entity, target: Entity) -> Option<S> {
        let shot = S::from_any(self.ask(shooter, target, PerceptionCore::line_of_fire)??);
        of_right_kind(shot, &self.tracked)
    }
}

// Tiles.
impl Vision<'_, '_> {
    /// For questions about the tiles of one map. Name the map, or a known entity to get its map and its storey.
    #[must_use]
    pub fn on(&self, map_or_entity: Entity) -> Option<MapVision<'_>> {
        self.on_map(map_or_entity).or_else(|| Some(self.find(map_or_entity)?.0))
    }

    /// [`MapVision::state`] on the only map.
    #[must_use]
    pub fn state(&self, team: Team, tile: impl Into<IVec2>) -> FogState {
        self.only_map().map_or(FogState::Unseen, |on| on.state(team, tile))
    }

    /// [`MapVision::map`] on the only map.
    #[must_use]
    pub fn map(&self) -> Option<impl TileMap + Sync> {
        self.only_map()?.map()
    }

    /// [`MapVision::known_map`] on the only map.
    #[must_use]
    pub fn known_map(&self, team: Team) -> Option<impl TileMap + Copy + Sync> {
        Some(self.only_map()?.known_map(team))
    }

    /// [`MapVision::remembered`] on the only map.
    #[must_use]
    pub fn remembered(&self, team: Team, tile: impl Into<IVec2>) -> Option<u32> {
        self.only_map()?.remembered(team, tile)
    }

    /// [`MapVision::level`] on the only map.
    #[must_use]
    pub fn level(&self, tile: impl Into<IVec2>) -> [u8; 3] {
        self.only_map().map_or([0; 3], |on| on.level(tile))
    }

    /// [`MapVision::is_lit`] on the only map.
    #[must_use]
    pub fn is_lit(&self, tile: impl Into<IVec2>) -> bool {
        self.only_map().is_some_and(|on| on.is_lit(tile))
    }

    fn on_map(&self, entity: Entity) -> Option<MapVision<'_>> {
        let (map, fogs) = self.maps.get(entity).ok()?;
        Some(MapVision { map, fogs, z: 0, tracked: &self.tracked })
    }

    fn only_map(&self) -> Option<MapVision<'_>> {
        if self.maps.iter().len() > 1 {
            self.tracked
                .errors
                .which_map
                .report("there are several maps, so ask Vision about tiles through `Vision::on`");
        }
        let (map, fogs) = self.maps.single().ok()?;
        Some(MapVision { map, fogs, z: 0, tracked: &self.tracked })
    }
}

/// Answers questions about the tiles of one map, or of one of its storeys. Get it from [`Vision::on`].
#[derive(Clone, Copy)]
pub struct MapVision<'a> {
    map: &'a SightMap,
    fogs: &'a TeamFogs,
    z: i32,
    tracked: &'a Tracked,
}

impl<'a> MapVision<'a> {
    /// The same for another storey.
    #[must_use]
    pub const fn storey(self, z: i32) -> Self {
        Self { z, ..self }
    }

    /// What `team` knows of `tile`.
    #[must_use]
    pub fn state(self, team: Team, tile: impl Into<IVec2>) -> FogState {
        self.fogs.team_3d(team).state(self.cell(tile))
    }

    /// The terrain and the blockers as `team` last saw them. Unseen tiles are open floor. A route or a preview of a shot on this map
    /// gives nothing away, and its walls are those to draw.
    #[must_use]
    pub fn known_map(self, team: Team) -> impl TileMap + Copy + Sync + use<'a> {
        KnownMap { z: self.z, ..self.core().team(team).0.known.as_map() }
    }

    /// The same with all storeys.
    #[must_use]
    pub fn known_map_3d(self, team: Team) -> impl TileMap3d + Copy + Sync + use<'a> {
        self.fogs.team_3d(team).known_map()
    }

    /// How `tile` looked when `team` last saw it. `None` if it is unseen, or the map is not [`remembering`](SightMap::remembering).
    #[must_use]
    pub fn remembered(self, team: Team, tile: impl Into<IVec2>) -> Option<u32> {
        self.fogs.team_3d(team).remembered(self.cell(tile)).copied()
    }

    /// A flat map as it really is, with its blockers in place. It is for the rules of a game; to plan for a player, use the
    /// [known map](Self::known_map).
    #[must_use]
    pub fn map(self) -> Option<impl TileMap + Sync + use<'a>> {
        let map = of_right_kind(self.map.as_flat(), self.tracked)?;
        Some(Overlaid { map, overlay: Overlay::of_blockers(&self.core().blockers), z: 0 })
    }

    /// The same for a map of storeys, if it is an `M`.
    #[must_use]
    pub fn map_3d<M: TileMap3d + Any>(self) -> Option<impl TileMap3d + use<'a, M>> {
        Some(Overlaid {
            map: self.map.get::<M>()?,
            overlay: Overlay::of_blockers(&self.core().blockers),
            z: 0,
        })
    }

    /// The red, green and blue in a tile, from all [`LightSource`](crate::LightSource)s and the [`Ambience`](crate::Ambience).
    #[must_use]
    pub fn level(self, tile: impl Into<IVec2>) -> [u8; 3] {
        self.fogs.world.level(self.cell(tile))
    }

    /// Whether a viewer who needs light can make out a tile.
    #[must_use]
    pub fn is_lit(self, tile: impl Into<IVec2>) -> bool {
        self.fogs.world.is_lit(self.cell(tile))
    }

    fn core(self) -> &'a PerceptionCore {
        &self.fogs.world.core
    }

    fn cell(self, tile: impl Into<IVec2>) -> IVec3 {
        tile.into().extend(self.z)
    }
}

/// For an answer that is `None` only if the question was for the other kind of map.
fn of_right_kind<T>(answer: Option<T>, tracked: &Tracked) -> Option<T> {
    if answer.is_none() {
        tracked.errors.wrong_kind.report("the calls of Vision that end in `_3d` are for a map of storeys, and their twins for a flat one");
    }
    answer
}

impl fmt::Debug for Vision<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Vision").finish_non_exhaustive()
    }
}

impl fmt::Debug for MapVision<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MapVision")
            .field("map", self.map)
            .field("storey", &self.z)
            .finish_non_exhaustive()
    }
}
