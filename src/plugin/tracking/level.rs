//! What a team's fog starts from when a level begins.
//!
//! A level begins when another `SightMap` is inserted, when a fog is restored, or when `TeamFogs` is
//! replaced. A game may do these in any order, and a map may take many frames to load. So each of them
//! resets the fog to the team's *starting fog*: all that the game has restored or revealed since the
//! last update that had a map.

use crate::bitmap::BitChunk;
use crate::fog::{ChunkRecord, Exploration, FogOfWar};
use crate::map::OpacityMap;
use crate::stamp::Stamp;

/// The level that one team is in.
#[derive(Clone, Debug, Default)]
pub(crate) struct TeamLevel {
    pub starting_fog: FogOfWar,
    /// Where the starting fog came from.
    pub origin: FogOrigin,
    /// What `origin` was during the last update, which resets it if there was a map.
    pub origin_at_last_update: FogOrigin,
    /// Whether the level has begun since `start_level` last ran.
    pub has_just_begun: bool,
    /// Whether there has been an update with a map since the level began.
    pub has_run_on_map: bool,
    /// Whether it has been loaded or rewound, and not yet updated on a map.
    pub is_loading: bool,
    /// Differs from one level to the next.
    pub stamp: Stamp,
}

/// Where a starting fog came from. If the game gave it in several ways, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FogOrigin {
    /// It began empty, and holds only the tiles that the game has revealed.
    #[default]
    Fresh,
    /// It came from a `FogSnapshot`, with all else that the team knew. The level goes on, also on another map.
    Rewound,
    /// It came with a `TeamFogs` that the game inserted.
    Inserted,
    /// It came from `TeamFogs::restore`.
    Restored,
}

impl FogOrigin {
    /// Whether the game has brought back a whole fog. The team's sightings of entities may then belong
    /// to that fog, and not to the level that has just ended.
    pub fn is_whole_fog(self) -> bool {
        self != Self::Fresh
    }
}

/// What a fog has explored, with none of it visible.
fn explored_by(fog: &Exploration) -> impl Iterator<Item = ChunkRecord> {
    fog.records().map(|record| ChunkRecord { visible: BitChunk::default(), ..record })
}

impl TeamLevel {
    /// Begins a level in which `fog` has explored what `known` has.
    pub fn start_from(&mut self, origin: FogOrigin, known: &Exploration, fog: &mut Exploration) {
        self.starting_fog.core.exploration.reset_to(explored_by(known));
        self.origin = self.origin.max(origin);
        fog.reset_to(explored_by(&self.starting_fog.core.exploration));
        self.begin();
    }

    /// Begins a level on a new map, by resetting `fog` to the starting fog.
    pub fn restart(&mut self, fog: &mut Exploration) {
        if self.origin == FogOrigin::Rewound {
            return;
        }
        // A server's first delta of the level may have come before the map.
        if !fog.is_fed() {
            fog.reset_to(explored_by(&self.starting_fog.core.exploration));
        }
        self.begin();
    }

    fn begin(&mut self) {
        self.has_just_begun = true;
        self.has_run_on_map = false;
        self.is_loading = self.origin.is_whole_fog();
        self.stamp = Stamp::fresh();
    }

    pub fn is_restored(&self) -> bool {
        self.origin == FogOrigin::Restored
    }

    /// A catch-up leaves a restored fog waiting for its map, which may yet come while the game is paused.
    pub fn finish_update(&mut self, has_map: bool, is_catching_up: bool) {
        self.origin_at_last_update = self.origin;
        self.is_loading &= !has_map;
        if has_map && (!is_catching_up || self.origin == FogOrigin::Rewound) {
            self.starting_fog = FogOfWar::default();
            self.origin = FogOrigin::Fresh;
            self.has_run_on_map = true;
        } else {
            // This update has reported the revealed tiles as discovered. Updating the starting fog too
            // keeps them from being reported again when the map comes.
            self.starting_fog.update(&OpacityMap::default());
        }
    }
}
