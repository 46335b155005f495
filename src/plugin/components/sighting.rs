//! What one team knows of one entity, and how that changes.

use alloc::vec::Vec;
use core::{cmp::Ordering, mem};

use glam::IVec2;

use crate::fog::FogState;
use crate::map::Bounds;
use crate::plugin::team::Team;

/// Counts the times that entities were spotted, from 1. 0 is a time that is not known, as in an old save.
pub(crate) type SpotTime = u64;

/// Where a team believes an entity to be. A later variant says more, and wins if two sightings tie.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub(crate) enum Whereabouts {
    InSight,
    /// The team looked away, so for all it knows the entity is still there.
    Remembered,
    /// The team saw it leave, or put on a cloak.
    SlippedAway,
    /// The team saw it vanish, or came back and found its place empty.
    Gone,
}

/// Where one team sees an entity, or last saw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sighting {
    pub team: Team,
    /// One of the tiles in which it was seen.
    pub tile: IVec2,
    /// All its tiles. They may reach past a seam. Empty in an old save, until the entity is tracked.
    pub body: Bounds,
    pub whereabouts: Whereabouts,
    /// When it was last seen. While it is in sight, when it came into sight.
    pub seen_at: SpotTime,
    /// When it was found to be [gone](Whereabouts::Gone), if it was.
    pub gone_at: SpotTime,
    /// Whether all its tiles have been out of sight since. Until then, seeing them tells nothing new.
    pub has_looked_away: bool,
    /// Whether its marker has run out of time. Only ghosts set this and the next, and neither decides
    /// anything but the marker.
    pub is_marker_spent: bool,
    /// Whether the game has despawned its marker. That is not saved, so a load brings the marker back.
    pub is_marker_despawned: bool,
}

/// How an entity that was in sight has ceased to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    /// It is still in the world.
    Hidden,
    /// It was despawned or disabled.
    Removed,
    /// The same, and the team would have seen it even under fog.
    RemovedInSight,
    /// It was removed only because a server no longer tells of it.
    LeftSight,
}

impl Sighting {
    pub fn new(
        team: Team,
        tile: IVec2,
        body: Bounds,
        whereabouts: Whereabouts,
        seen_at: SpotTime,
    ) -> Self {
        Self {
            team,
            tile,
            body,
            whereabouts,
            seen_at,
            gone_at: 0,
            has_looked_away: false,
            is_marker_spent: false,
            is_marker_despawned: false,
        }
    }

    pub fn is_in_sight(&self) -> bool {
        self.whereabouts == Whereabouts::InSight
    }

    /// After the entity was lost. `view` is the best state of any of its tiles `now`.
    pub fn after_loss(self, loss: Loss, view: FogState, now: SpotTime) -> Self {
        let is_in_view = view == FogState::Visible;
        let past = Self { seen_at: now - 1, has_looked_away: !is_in_view, ..self };
        match loss {
            Loss::Hidden if is_in_view => Self { whereabouts: Whereabouts::SlippedAway, ..past },
            Loss::Removed if is_in_view => past.found_gone(now),
            Loss::RemovedInSight => past.found_gone(now),
            _ => Self { whereabouts: Whereabouts::Remembered, ..past },
        }
    }

    /// For an entity that was out of sight, and still is.
    pub fn after_look(self, view: FogState, now: SpotTime) -> Self {
        match view {
            _ if self.whereabouts == Whereabouts::Gone => self,
            FogState::Visible if self.has_looked_away => self.found_gone(now),
            FogState::Visible => self,
            _ => Self { has_looked_away: true, ..self },
        }
    }

    fn found_gone(self, at: SpotTime) -> Self {
        Self { whereabouts: Whereabouts::Gone, gone_at: at.max(self.gone_at), ..self }
    }

    /// What its team knows once it has heard of `other`. The newer sighting wins, and is over if either
    /// team has found that place empty since.
    pub fn merged_with(self, other: Self) -> Self {
        let is_other_newer = match other.recency().cmp(&self.recency()) {
            Ordering::Equal if other.body == self.body => other.whereabouts > self.whereabouts,
            // Only sightings from old saves have one time and two places.
            Ordering::Equal => self.whereabouts == Whereabouts::Gone,
            order => order.is_gt(),
        };
        let (newer, older) = if is_other_newer { (other, self) } else { (self, other) };
        let is_over = older.gone_at > newer.recency() && older.body.overlaps(newer.body);
        Self { team: self.team, ..if is_over { newer.found_gone(older.gone_at) } else { newer } }
    }

    fn recency(&self) -> SpotTime {
        if self.is_in_sight() { SpotTime::MAX } else { self.seen_at }
    }
}

/// A sighting for each of some teams, in the order of the teams.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sightings(Vec<Sighting>);

impl Sightings {
    pub fn iter(&self) -> impl Iterator<Item = Sighting> + Clone {
        self.0.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }

    pub fn get(&self, team: Team) -> Option<Sighting> {
        self.find(team).ok().map(|index| self.0[index])
    }

    /// Returns whether that changed anything.
    pub fn set(&mut self, team: Team, sighting: Option<Sighting>) -> bool {
        match (self.find(team), sighting) {
            (Ok(index), Some(new)) => return mem::replace(&mut self.0[index], new) != new,
            (Ok(index), None) => _ = self.0.remove(index),
            (Err(index), Some(new)) => self.0.insert(index, new),
            (Err(_), None) => return false,
        }
        true
    }

    /// Tells `team` of a sighting, which may be another team's.
    pub fn learn(&mut self, team: Team, told: Sighting) -> bool {
        let merged = self.get(team).map_or(Sighting { team, ..told }, |own| own.merged_with(told));
        self.set(team, Some(merged))
    }

    fn find(&self, team: Team) -> Result<usize, usize> {
        self.0.binary_search_by_key(&team, |sighting| sighting.team)
    }
}

/// Of several sightings by one team, the first counts.
impl From<Vec<Sighting>> for Sightings {
    fn from(mut list: Vec<Sighting>) -> Self {
        list.sort_by_key(|sighting| sighting.team);
        list.dedup_by_key(|sighting| sighting.team);
        Self(list)
    }
}
