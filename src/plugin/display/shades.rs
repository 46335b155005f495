//! What to draw over each tile, chunk by chunk, and where that has changed.

use alloc::{collections::BTreeMap, vec::Vec};
use core::ops::Range;

use glam::IVec3;

use crate::bitmap::{BitChunk, CHUNK_SIDE, ChunkKey, Region};
use crate::fog::FogState;
use crate::map::Bounds;
use crate::perception::{PerceptionCore, Team, UpdateCount};
use crate::plugin::{SightMap, TeamFogs};
use crate::stamp::Stamp;

/// One bit for each tile of a chunk, with a word for each row.
pub type TileBits = [u64; CHUNK_SIDE];

/// What a team knows of a chunk of 64 by 64 tiles. A chunk goes by its first tile divided by 64, and its storey.
#[derive(Clone, Debug)]
pub struct ChunkFog<'a> {
    pub explored: TileBits,
    pub visible: TileBits,
    /// The opaque tiles, and the cells without a floor, as the team last saw them.
    pub walls: TileBits,
    pub holes: TileBits,
    /// What lamps add and what magical darkness takes away, row by row, or empty if there is none. Show it only on visible tiles
    /// that are not walls: elsewhere it would give away what the team does not see.
    pub light: &'a [[u8; 4]],
    pub darkness: &'a [[u8; 4]],
}

/// Tiles that must show at least as `state`, since the team sees an entity there, or has a marker of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spotlight {
    pub tiles: Bounds,
    pub storey: i32,
    pub state: FogState,
}

/// One moment in the life of one [`TeamFogs`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FogRevision {
    history: Stamp,
    update: UpdateCount,
    markers: u64,
}

impl FogRevision {
    /// Whether both are of one level, with no load or rollback between them.
    #[must_use]
    pub fn is_same_history(self, other: Self) -> bool {
        self.history == other.history
    }
}

/// The last update that changed each chunk, since a frame may have no update or several.
#[derive(Debug, Default)]
pub(crate) struct Repaints {
    /// By team and chunk. The team is `None` for a change of the light, which concerns all teams.
    chunks: BTreeMap<(Option<Team>, ChunkKey), UpdateCount>,
    all_chunks: UpdateCount,
    /// The last update that changed any chunk, or any sighting.
    anything: UpdateCount,
}

impl Repaints {
    pub fn follow(&mut self, core: &PerceptionCore) {
        let mut note = |team, key| {
            self.chunks.insert((team, key), core.now);
            self.anything = core.now;
        };
        core.lights.repainted().iter().for_each(|region| note(None, region.key()));
        for team in &core.teams {
            let changes = &team.exploration.changes;
            let rows = changes.discovered.iter().chain(&changes.forgotten).map(|row| row.region());
            rows.chain(changes.reviewed.iter().copied())
                .for_each(|region| note(Some(team.team), region.key()));
            if changes.is_restart {
                self.all_chunks = core.now;
            }
        }
        if self.all_chunks == core.now || !core.reviewed.is_empty() {
            self.anything = core.now;
        }
    }
}

#[doc(hidden)]
impl SightMap {
    /// The parts of the map within an area that may reach past the map's border, or across a seam.
    #[must_use]
    pub fn parts_of(&self, area: Bounds) -> Vec<Bounds> {
        let shape = self.shape();
        shape.parts_of(Region { area, z: shape.lowest }).map(|part| part.area).collect()
    }

    /// A flat map has only storey 0.
    #[must_use]
    pub fn storeys(&self) -> Range<i32> {
        self.shape().storeys()
    }
}

#[doc(hidden)]
impl TeamFogs {
    /// The present revision, which stays the same over updates that change nothing.
    #[must_use]
    pub fn revision(&self) -> FogRevision {
        FogRevision {
            history: self.stamp,
            update: self.repaints.anything,
            markers: self.looks.changes,
        }
    }

    /// The chunks that may look different to a team. `None` if any may.
    #[must_use]
    pub fn repainted_since(&self, since: FogRevision, team: Team) -> Option<Vec<IVec3>> {
        let Repaints { chunks, all_chunks, .. } = &self.repaints;
        let newer = chunks
            .iter()
            .filter(|&(&(own, _), &time)| time > since.update && own.is_none_or(|own| own == team));
        (since.history == self.stamp && *all_chunks <= since.update)
            .then(|| newer.map(|(&(_, key), _)| IVec3::new(key.x, key.y, key.z)).collect())
    }

    pub fn explored_chunks(&self, team: Team) -> impl Iterator<Item = IVec3> {
        let chunks = self.world.core.team(team).0.exploration.chunks();
        chunks.map(|(key, _)| IVec3::new(key.x, key.y, key.z))
    }

    #[must_use]
    pub fn has_explored_in(&self, team: Team, IVec3 { x, y, z }: IVec3) -> bool {
        self.world.core.team(team).0.exploration.chunk(ChunkKey { x, y, z }).is_some()
    }

    #[must_use]
    pub fn chunk_fog(&self, team: Team, IVec3 { x, y, z }: IVec3) -> ChunkFog<'_> {
        let (core, key) = (&self.world.core, ChunkKey { x, y, z });
        let team = core.team(team).0;
        let bits = |plane: Option<&BitChunk>| plane.map_or([0; CHUNK_SIDE], |plane| plane.0);
        let (fog, [light, darkness]) = (team.exploration.chunk(key), core.lights.sums_in(key));
        ChunkFog {
            explored: bits(fog.map(|fog| &fog.explored)),
            visible: bits(fog.map(|fog| &fog.visible)),
            walls: bits(team.known.chunks.get(key).map(|known| &known.blocks[0])),
            holes: bits(team.known.holes.get(key)),
            light,
            darkness,
        }
    }

    /// The tiles of the entities that a team sees or has a marker of, unless its fog shows them anyway.
    #[must_use]
    pub fn spotlights(&self, map: &SightMap, team: Team) -> Vec<Spotlight> {
        let (core, shape) = (&self.world.core, map.shape());
        let (exploration, mut spotlights) = (&core.team(team).0.exploration, Vec::new());
        let mut show = |body: Region, state| {
            let first = body.area.min().extend(body.z);
            if body.area.area() > 1 || (exploration.state(first) as u8) < state as u8 {
                let spotlight =
                    |part: Region| Spotlight { tiles: part.area, storey: part.z, state };
                spotlights.extend(shape.parts_of(body).map(spotlight));
            }
        };
        for (_, entry) in core.entries() {
            let Some(seen) = entry.beliefs.get(team).filter(|belief| belief.is_in_sight()) else {
                continue;
            };
            show(seen.region(), FogState::Visible);
            // A flyer may be drawn on a higher storey than the one that it is on.
            let storeys_up = entry.actor.altitude.checked_div(shape.storey_height.unwrap_or(0));
            if let Some(up @ 1..) = storeys_up {
                let z = seen.cell.z.saturating_add(up.into()).min(shape.end - 1);
                show(Region { z, ..seen.region() }, FogState::Visible);
            }
        }
        for marker in self.markers().filter(|marker| marker.component.team == team) {
            show(Region { area: marker.component.body(), z: marker.storey }, FogState::Explored);
        }
        spotlights
    }
}
