//! Bringing one record up to date.

use alloc::vec::Vec;

use super::spotter::{Spotter, body_in_view};
use crate::fog::FogState;
use crate::plugin::components::{KnownId, Loss, Sighting, SpotTime, Whereabouts};
use crate::plugin::knowledge::KnownEntity;
use crate::plugin::team::Team;
use crate::plugin::tracking::EntityRecord;

/// What all records are reviewed against in one update.
pub(super) struct Review<'a> {
    pub spotter: Spotter<'a>,
    /// Sorted.
    pub reported_losses: &'a [(KnownId, Team)],
    pub now: SpotTime,
}

/// The most that has happened to any sighting of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RecordChange {
    None,
    /// The entity was in sight, and still is. This is by far the most common, and means nothing to ghosts.
    MovedInSight,
    Other,
}

impl Review<'_> {
    /// `place` is where the record's entity is, if it is in the world and tracked.
    pub fn update(
        &self,
        id: KnownId,
        record: &mut KnownEntity,
        place: Option<&EntityRecord>,
    ) -> RecordChange {
        let fogs = self.spotter.fogs;
        let mut change = if self.share_with_new_allies(record) {
            RecordChange::Other
        } else {
            RecordChange::None
        };
        if let Some(place) = place {
            (record.owner, record.altitude) = (place.owner, place.altitude);
        }
        // A team can have a sighting but no fog, as after loading a save. That sighting has to go.
        let teams = record.sightings.iter().map(|sighting| sighting.team);
        let teams_without_fog: Vec<Team> = teams.filter(|&team| fogs.get(team).is_none()).collect();
        for &team in fogs.teams.keys().chain(&teams_without_fog) {
            let last = record.sightings.get(team);
            let next = self.next_sighting(id, record, place, team);
            if record.sightings.set(team, next) {
                let stays_in_sight =
                    [last, next].iter().all(|one| one.is_some_and(|one| one.is_in_sight()));
                change = change.max(if stays_in_sight {
                    RecordChange::MovedInSight
                } else {
                    RecordChange::Other
                });
            }
        }
        change
    }

    fn share_with_new_allies(&self, record: &mut KnownEntity) -> bool {
        let new_allies = &self.spotter.fogs.new_allies;
        if new_allies.is_empty() {
            return false;
        }
        // Allies tell only what they knew before, so nothing passes on through a second new ally.
        let before = record.sightings.clone();
        for new in new_allies {
            if let Some(told) = before.get(new.ally) {
                record.sightings.learn(new.team, told);
            }
        }
        record.sightings != before
    }

    fn next_sighting(
        &self,
        id: KnownId,
        record: &KnownEntity,
        place: Option<&EntityRecord>,
        team: Team,
    ) -> Option<Sighting> {
        let Spotter { fogs, tracked, .. } = self.spotter;
        let last = record.sightings.get(team);
        if let Some(place) = place
            && let Some(tile) = self.spotter.seen_tile_of(team, record.entity, place)
        {
            let since = last.filter(Sighting::is_in_sight).map_or(self.now, |last| last.seen_at);
            return Some(Sighting::new(team, tile, place.body, Whereabouts::InSight, since));
        }

        let last = last.filter(|last| fogs.state(team, last.tile) != FogState::Unseen)?;
        let view = body_in_view(fogs, tracked, team, last.body);
        if !last.is_in_sight() {
            return Some(last.after_look(view, self.now));
        }
        let loss = match place {
            _ if self.reported_losses.binary_search(&(id, team)).is_ok() => Loss::LeftSight,
            Some(_) => Loss::Hidden,
            None if self.would_see(record, &last) => Loss::RemovedInSight,
            None => Loss::Removed,
        };
        Some(last.after_loss(loss, view, self.now))
    }

    /// Whether a team would still see an entity where it was, without seeing the ground there.
    fn would_see(&self, record: &KnownEntity, last: &Sighting) -> bool {
        let is_own = |owner| self.spotter.fogs.alliances.shares_sight(owner, last.team);
        record.owner.is_some_and(is_own)
            || (record.altitude > 0
                && self.spotter.is_seen_aloft(last.team, last.tile, record.altitude, false))
    }
}
