//! What to draw over each tile, and where that has changed.

use alloc::{collections::BTreeMap, vec::Vec};

use glam::IVec2;

use crate::bitmap::{ChunkKey, Region};
use crate::fog::FogState;
use crate::map::Bounds;
use crate::perception::{PerceptionCore, Team, UpdateCount};
use crate::plugin::{SightMap, TeamFogs};
use crate::stamp::Stamp;

/// What one tile shows to a team. The ambient light is left out, so that no tile has to be read again when that changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shade {
    pub state: FogState,
    /// What lamps add, and what magical darkness takes away. Of a wall, only the faces that the team sees count.
    pub light: [u8; 3],
    pub darkness: [u8; 3],
}

/// One moment in the life of one [`TeamFogs`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FogRevision(Stamp, UpdateCount);

impl FogRevision {
    /// Whether both are of one level, with no load or rollback between them.
    #[must_use]
    pub fn is_same_history(self, other: Self) -> bool {
        self.0 == other.0
    }
}

/// The last update that changed each chunk, since a frame may have no update or several.
#[derive(Debug, Default)]
pub(crate) struct Repaints {
    /// For one team, or by its light for all.
    chunks: BTreeMap<(Option<Team>, ChunkKey), UpdateCount>,
    any_chunk: UpdateCount,
    all_chunks: UpdateCount,
}

impl Repaints {
    pub fn follow(&mut self, core: &PerceptionCore) {
        let mut note = |team, key| {
            self.chunks.insert((team, key), core.now);
            self.any_chunk = core.now;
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
    }
}

#[doc(hidden)]
impl SightMap {
    /// What it has of an area that may reach past its border, or across a seam.
    #[must_use]
    pub fn parts_of(&self, area: Bounds) -> Vec<Bounds> {
        let shape = self.shape();
        shape.parts_of(Region { area, z: shape.lowest }).map(|part| part.area).collect()
    }
}

#[doc(hidden)]
impl TeamFogs {
    #[must_use]
    pub fn revision(&self) -> FogRevision {
        FogRevision(self.stamp, self.world.core.now)
    }

    /// The areas of a storey whose shades may have changed for a team. `None` if any may have.
    #[must_use]
    pub fn repainted_since(&self, since: FogRevision, team: Team, z: i32) -> Option<Vec<Bounds>> {
        let Repaints { chunks, any_chunk, all_chunks } = &self.repaints;
        if since.0 != self.stamp || *all_chunks > since.1 {
            return None;
        }
        let mut keys = Vec::new();
        if *any_chunk > since.1 {
            let newer = chunks.iter().filter(|&(_, &time)| time > since.1).map(|(&key, _)| key);
            keys.extend(
                newer
                    .filter(|(own, key)| own.is_none_or(|own| own == team) && key.z == z)
                    .map(|(_, key)| key),
            );
        }
        keys.sort_unstable();
        keys.dedup();
        Some(keys.into_iter().map(|key| key.region().area).collect())
    }

    /// Tells `visit` the shade of each tile in an area of the storey `z`.
    pub fn read_shades(
        &self,
        map: &SightMap,
        team: Team,
        (area, z): (Bounds, i32),
        mut visit: impl FnMut(IVec2, Shade),
    ) {
        let (core, (team, _)) = (&self.world.core, self.world.core.team(team));
        map.lend(|map| {
            core.with_blockers(&map.bare(), |map| {
                for cell in area.tiles().map(|tile| tile.extend(z)) {
                    let state = team.exploration.state(cell);
                    let has_lamps = state == FogState::Visible
                        && core.lights.has_lamp_light(ChunkKey::of(cell));
                    let lamps = has_lamps
                        .then(|| core.lamp_light_seen_by(team, map, cell))
                        .flatten()
                        .unwrap_or_default();
                    let [light, darkness] = [lamps.light, lamps.darkness]
                        .map(|[red, green, blue, _]| [red, green, blue]);
                    visit(cell.truncate(), Shade { state, light, darkness });
                }
            });
        });
    }
}
