//! What one team believes of one actor, and how that changes.

use alloc::vec::Vec;
use core::{cmp::Ordering, mem};

use glam::IVec3;

use super::Team;
use crate::bitmap::Region;
use crate::fog::{ActorId, FogState, Sighting, Whereabouts};
use crate::map::Bounds;

/// Counts updates, from 1. 0 is a time that is not known, as in an old save.
pub(crate) type UpdateCount = u64;

/// Where one team sees an actor, or last saw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Belief {
    pub team: Team,
    /// One of the tiles in which it was seen.
    pub cell: IVec3,
    /// All its tiles. They may reach past a seam. Empty in an old save, until the actor is tracked.
    pub body: Bounds,
    pub whereabouts: Whereabouts,
    /// When it was last seen. While it is in sight, when it came into sight.
    pub seen_at: UpdateCount,
    /// When it was found to be [gone](Whereabouts::Gone), if it was.
    pub gone_at: UpdateCount,
    /// Whether all its tiles have been out of sight since. Until then, seeing them tells nothing new.
    pub has_looked_away: bool,
}

impl Belief {
    pub fn new(
        team: Team,
        cell: IVec3,
        body: Bounds,
        whereabouts: Whereabouts,
        seen_at: UpdateCount,
    ) -> Self {
        Self { team, cell, body, whereabouts, seen_at, gone_at: 0, has_looked_away: false }
    }

    pub fn is_in_sight(&self) -> bool {
        self.whereabouts == Whereabouts::InSight
    }

    #[inline]
    pub fn region(&self) -> Region {
        Region { area: self.body, z: self.cell.z }
    }

    /// As a game is told of it.
    #[inline]
    pub fn of(&self, actor: ActorId) -> Sighting<IVec3> {
        Sighting { actor, place: self.cell, whereabouts: self.whereabouts }
    }

    /// After the actor was lost from sight. `view` is the best state of any of its tiles `now`.
    pub fn after_loss(self, view: FogState, now: UpdateCount) -> Self {
        let is_in_view = view == FogState::Visible;
        let whereabouts =
            if is_in_view { Whereabouts::SlippedAway } else { Whereabouts::Remembered };
        Self { whereabouts, seen_at: now - 1, has_looked_away: !is_in_view, ..self }
    }

    /// For an actor that was out of sight, and still is.
    pub fn after_look(self, view: FogState, now: UpdateCount) -> Self {
        match view {
            _ if self.whereabouts == Whereabouts::Gone => self,
            FogState::Visible if self.has_looked_away => self.found_gone(now),
            FogState::Visible => self,
            _ => Self { has_looked_away: true, ..self },
        }
    }

    pub fn found_gone(self, at: UpdateCount) -> Self {
        Self { whereabouts: Whereabouts::Gone, gone_at: at.max(self.gone_at), ..self }
    }

    /// What this belief's team knows once it has heard of `other`. The newer sighting wins, and counts as gone if either team has
    /// found that place empty since.
    pub fn merged_with(self, other: Self) -> Self {
        let is_other_newer = match other.recency().cmp(&self.recency()) {
            Ordering::Equal if other.region() == self.region() => {
                other.whereabouts > self.whereabouts
            }
            // Only sightings from old saves have one time and two places.
            Ordering::Equal => self.whereabouts == Whereabouts::Gone,
            order => order.is_gt(),
        };
        let (newer, older) = if is_other_newer { (other, self) } else { (self, other) };
        let is_over = older.gone_at > newer.recency()
            && older.cell.z == newer.cell.z
            && older.body.overlaps(newer.body);
        Self { team: self.team, ..if is_over { newer.found_gone(older.gone_at) } else { newer } }
    }

    fn recency(&self) -> UpdateCount {
        if self.is_in_sight() { UpdateCount::MAX } else { self.seen_at }
    }
}

/// A sighting for each of some teams, in the order of the teams.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Beliefs(Vec<Belief>);

impl Beliefs {
    pub fn iter(&self) -> impl Iterator<Item = Belief> + Clone {
        self.0.iter().copied()
    }

    #[inline]
    pub fn get(&self, team: Team) -> Option<Belief> {
        self.find(team).ok().map(|index| self.0[index])
    }

    #[inline]
    pub fn get_mut(&mut self, team: Team) -> Option<&mut Belief> {
        self.find(team).ok().map(|index| &mut self.0[index])
    }

    /// Returns whether that changed anything.
    #[inline]
    pub fn set(&mut self, team: Team, belief: Option<Belief>) -> bool {
        match (self.find(team), belief) {
            (Ok(index), Some(new)) => return mem::replace(&mut self.0[index], new) != new,
            (Ok(index), None) => _ = self.0.remove(index),
            (Err(index), Some(new)) => self.0.insert(index, new),
            (Err(_), None) => return false,
        }
        true
    }

    /// Tells `team` of a sighting, which may be another team's.
    pub fn learn(&mut self, team: Team, told: Belief) -> bool {
        let merged = self.get(team).map_or(Belief { team, ..told }, |own| own.merged_with(told));
        self.set(team, Some(merged))
    }

    #[inline]
    fn find(&self, team: Team) -> Result<usize, usize> {
        self.0.binary_search_by_key(&team, |belief| belief.team)
    }
}

/// Of several sightings by one team, the first counts.
impl From<Vec<Belief>> for Beliefs {
    fn from(mut list: Vec<Belief>) -> Self {
        list.sort_by_key(|belief| belief.team);
        list.dedup_by_key(|belief| belief.team);
        Self(list)
    }
}
