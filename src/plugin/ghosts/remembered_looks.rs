//! The blueprints of all entities: as they look now, and as they looked when some team lost them.

use alloc::{collections::BTreeSet, sync::Arc, vec::Vec};
use core::time::Duration;

use bevy_ecs::prelude::*;
use bevy_platform::collections::HashMap;

use super::blueprint::MarkerBlueprint;
use crate::fog::Whereabouts;
use crate::perception::{Belief, UpdateCount};
use crate::plugin::components::KnownId;
use crate::plugin::knowledge::{KnownEntity, MarkerKind, MarkerRecord};

/// Looks depend on the time of a sighting, and not on its team. So a team that learns of a sighting from an
/// ally has its looks too.
#[derive(Resource, Clone, Default)]
pub(crate) struct RememberedLooks {
    /// Of the entities that any team sees, as of the last update.
    pub(super) in_sight: HashMap<KnownId, Arc<MarkerBlueprint>>,
    past: HashMap<KnownId, Vec<PastLooks>>,
    /// The game's time, as far as markers have aged by it.
    pub(super) clock: Duration,
    /// When which looks end.
    deadlines: BTreeSet<(Duration, KnownId, UpdateCount)>,
}

#[derive(Clone)]
pub(super) struct PastLooks {
    seen_at: UpdateCount,
    pub blueprint: Arc<MarkerBlueprint>,
    pub ends_at: Option<Duration>,
}

/// Whether a sighting may have a marker, of one kind or the other.
pub(super) fn may_show(sighting: &Belief) -> bool {
    let is_past =
        matches!(sighting.whereabouts, Whereabouts::Remembered | Whereabouts::SlippedAway);
    is_past && !sighting.is_marker_spent && !sighting.is_marker_despawned
}

impl RememberedLooks {
    pub(super) fn at(&self, id: KnownId, seen_at: UpdateCount) -> Option<&PastLooks> {
        self.past.get(&id)?.iter().find(|looks| looks.seen_at == seen_at)
    }

    /// The looks of a sighting, if it has a marker.
    pub(super) fn shown_for(&self, id: KnownId, sighting: &Belief) -> Option<&PastLooks> {
        let looks = self.at(id, sighting.seen_at).filter(|_| may_show(sighting))?;
        // A team that saw the entity leave knows that a ghost would be a lie. A faint marker still shows
        // where it slipped out of sight.
        let is_true = looks.blueprint.kind == MarkerKind::Faint
            || sighting.whereabouts == Whereabouts::Remembered;
        is_true.then_some(looks)
    }

    /// Sets the looks of one time. If they take the place of others, they end when those would have.
    pub(super) fn remember(
        &mut self,
        id: KnownId,
        seen_at: UpdateCount,
        blueprint: Arc<MarkerBlueprint>,
    ) {
        let past = self.past.entry(id).or_default();
        if let Some(known) = past.iter_mut().find(|looks| looks.seen_at == seen_at) {
            known.blueprint = blueprint;
            return;
        }
        let ends_at = blueprint.lifetime.map(|lifetime| self.clock.saturating_add(lifetime));
        self.deadlines.extend(ends_at.map(|ends_at| (ends_at, id, seen_at)));
        past.push(PastLooks { seen_at, blueprint, ends_at });
    }

    /// Keeps the looks of an entity that a team has just lost, and drops those that no sighting needs.
    pub(super) fn follow(&mut self, id: KnownId, record: Option<&KnownEntity>, now: UpdateCount) {
        let sightings = || record.into_iter().flat_map(|record| record.sightings.iter());
        let is_needed =
            |seen_at| sightings().any(|last| may_show(&last) && last.seen_at == seen_at);
        if let Some(blueprint) = self.in_sight.get(&id).cloned() {
            let last_update = now.saturating_sub(1);
            if is_needed(last_update) && self.at(id, last_update).is_none() {
                self.remember(id, last_update, blueprint);
            }
            if !sightings().any(|sighting| sighting.is_in_sight()) {
                self.in_sight.remove(&id);
            }
        }
        let Some(past) = self.past.get_mut(&id) else { return };
        for dropped in past.extract_if(.., |looks| !is_needed(looks.seen_at)) {
            if let Some(ends_at) = dropped.ends_at {
                self.deadlines.remove(&(ends_at, id, dropped.seen_at));
            }
        }
        if past.is_empty() {
            self.past.remove(&id);
        }
    }

    /// Takes out one of the looks whose time has run out.
    pub(super) fn pop_ended(&mut self) -> Option<(KnownId, UpdateCount)> {
        self.deadlines.first().filter(|&&(ends_at, ..)| ends_at <= self.clock)?;
        self.deadlines.pop_first().map(|(_, id, seen_at)| (id, seen_at))
    }

    pub(super) fn time_left(&self, ends_at: Option<Duration>) -> Option<Duration> {
        ends_at.map(|ends_at| ends_at.saturating_sub(self.clock))
    }

    pub fn to_records(&self) -> Vec<MarkerRecord> {
        let all =
            self.past.iter().flat_map(|(&id, past)| past.iter().map(move |looks| (id, looks)));
        let record = |(id, looks): (KnownId, &PastLooks)| MarkerRecord {
            id,
            seen_at: looks.seen_at,
            kind: looks.blueprint.kind,
            transform: looks.blueprint.transform.affine(),
            body: looks.blueprint.body,
            time_left: self.time_left(looks.ends_at),
        };
        all.map(record).collect()
    }

    pub fn from_records(records: &[MarkerRecord]) -> Self {
        let mut looks = Self::default();
        for &MarkerRecord { id, seen_at, kind, transform, body, time_left } in records {
            let blueprint = MarkerBlueprint {
                kind,
                transform: transform.into(),
                body,
                lifetime: time_left,
                copy: None,
            };
            looks.remember(id, seen_at, Arc::new(blueprint));
        }
        looks
    }
}
