//! How each entity looked when a team last saw it.
//!
//! By the time that a team loses an entity, the entity may have changed or be gone, which the team must not learn. So its looks
//! are noted while any team sees it, and stored when one loses it. They are stored under the time of the sighting and not under
//! its team, so an ally that learns of a sighting has its looks too.

use alloc::collections::BTreeSet;
use alloc::{string::String, sync::Arc, vec::Vec};
use core::{any::Any, fmt, time::Duration};

use bevy_ecs::entity::Entity;
use glam::Affine3A;

use crate::fog::Whereabouts;
use crate::perception::{Belief, Beliefs, Team, UpdateCount};
use crate::plugin::{LastSeenMarker, Spottable, TeamFogs};
use crate::stamp::Stamp;

/// The sprites and meshes of a marker. A save holds them as text, which a server keeps without reading it.
pub trait Parts: Any + Send + Sync {
    fn to_text(&self) -> String;
}

/// As a save has them.
impl Parts for String {
    fn to_text(&self) -> String {
        self.clone()
    }
}

/// How an entity looked at one time.
#[derive(Clone)]
pub struct Looks {
    /// A ghost claims that the entity is still there, while a faint marker only says where it was.
    pub is_ghost: bool,
    /// Relative to the map.
    pub transform: Affine3A,
    /// How long the marker lasts. Once a team has lost the entity, this counts down.
    pub lifetime: Option<Duration>,
    /// `None` if these looks come from a save of version 1 to 3, and the entity has not been in the world since.
    pub parts: Option<Arc<dyn Parts>>,
}

impl fmt::Debug for Looks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Looks").field("is_ghost", &self.is_ghost).finish_non_exhaustive()
    }
}

/// Names one team's marker of one sighting, on one map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MarkerId {
    slot: u32,
    team: Team,
    seen_at: UpdateCount,
}

#[derive(Debug)]
pub struct Marker<'a> {
    pub id: MarkerId,
    pub component: LastSeenMarker,
    pub storey: i32,
    pub looks: &'a Looks,
}

/// Changes whenever the markers of a map may have changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MarkersRevision(Stamp, u64);

#[derive(Clone, Debug, Default)]
pub(crate) struct LooksBook {
    /// By the slots of their actors.
    pub entries: Vec<EntityLooks>,
    /// The slots that have past looks.
    with_past: BTreeSet<u32>,
    pub changes: u64,
    may_have_lifetimes: bool,
    /// Whether any past looks may lack their parts.
    pub may_be_incomplete: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EntityLooks {
    /// While any team sees it.
    pub present: Option<Looks>,
    pub past: Vec<PastLooks>,
}

#[derive(Clone, Debug)]
pub(crate) struct PastLooks {
    pub seen_at: UpdateCount,
    /// `None` if a save of version 1 to 3 does not even say whether the entity leaves a marker.
    pub looks: Option<Looks>,
    /// The teams whose marker the game has despawned.
    pub dismissed_by: Vec<Team>,
}

fn is_past(sighting: &Belief) -> bool {
    matches!(sighting.whereabouts, Whereabouts::Remembered | Whereabouts::SlippedAway)
}

impl LooksBook {
    pub fn entry(&mut self, slot: u32) -> &mut EntityLooks {
        if self.entries.len() <= slot as usize {
            self.entries.resize_with(slot as usize + 1, EntityLooks::default);
        }
        &mut self.entries[slot as usize]
    }

    /// Stores the looks of a past sighting, unless the slot already has looks for that time.
    pub fn put_by(&mut self, slot: u32, past: PastLooks) {
        self.may_have_lifetimes |= past.looks.as_ref().is_none_or(|looks| looks.lifetime.is_some());
        self.may_be_incomplete |= past.looks.as_ref().is_none_or(|looks| looks.parts.is_none());
        let list = &mut self.entry(slot).past;
        if list.iter().all(|other| other.seen_at != past.seen_at) {
            list.push(past);
        }
        self.with_past.insert(slot);
        self.changes += 1;
    }

    /// After an update that has reviewed the actor in a slot. `beliefs` is `None` if it has freed the slot.
    #[inline]
    pub fn follow(&mut self, slot: u32, beliefs: Option<&Beliefs>, now: UpdateCount) {
        let Some(entry) = self.entries.get_mut(slot as usize) else { return };
        let sightings = || beliefs.into_iter().flat_map(Beliefs::iter);
        let is_needed = |seen_at| sightings().any(|last| is_past(&last) && last.seen_at == seen_at);
        let just_lost = entry.present.as_ref().filter(|_| is_needed(now - 1)).cloned();
        if entry.present.is_some() && !sightings().any(|sighting| sighting.is_in_sight()) {
            entry.present = None;
        }
        if !entry.past.is_empty() {
            entry.past.retain(|past| is_needed(past.seen_at));
            if entry.past.is_empty() {
                self.with_past.remove(&slot);
            }
            self.changes += 1;
        }
        if just_lost.is_some() {
            self.put_by(
                slot,
                PastLooks { seen_at: now - 1, looks: just_lost, dismissed_by: Vec::new() },
            );
        }
    }

    pub fn slots_with_past(&self) -> impl Iterator<Item = u32> {
        self.with_past.iter().copied()
    }
}

#[doc(hidden)]
impl TeamFogs {
    /// Where to note how an entity looks now. `None` unless some team sees it on this map.
    #[inline]
    pub fn present_looks(&mut self, entity: &Spottable) -> Option<&mut Option<Looks>> {
        let actor = entity.binding?.actor;
        self.is_seen_by_any(entity).then(|| &mut self.looks.entry(actor.slot()).present)
    }

    #[inline]
    #[must_use]
    pub fn is_seen_by_any(&self, entity: &Spottable) -> bool {
        let entry = entity.binding.and_then(|binding| self.world.core.entry(binding.actor));
        entry.is_some_and(|entry| entry.beliefs.iter().any(|sighting| sighting.is_in_sight()))
    }

    #[must_use]
    pub fn markers_revision(&self) -> MarkersRevision {
        MarkersRevision(self.stamp, self.looks.changes)
    }

    /// The markers and ghosts of all teams.
    pub fn markers(&self) -> impl Iterator<Item = Marker<'_>> {
        let sightings_of = |slot| {
            let beliefs = self
                .world
                .core
                .actors
                .in_slot(slot)
                .into_iter()
                .flat_map(|entry| entry.beliefs.iter());
            beliefs.filter(is_past).map(move |last| (slot, last))
        };
        self.looks
            .slots_with_past()
            .flat_map(sightings_of)
            .filter_map(|(slot, last)| self.marker(slot, &last))
    }

    fn marker(&self, slot: u32, last: &Belief) -> Option<Marker<'_>> {
        let past = self.looks.entries[slot as usize]
            .past
            .iter()
            .find(|past| past.seen_at == last.seen_at)?;
        let looks = past.looks.as_ref().filter(|_| !past.dismissed_by.contains(&last.team))?;
        // A team that saw the entity leave knows that a ghost would be a lie.
        let is_true = !looks.is_ghost || last.whereabouts == Whereabouts::Remembered;
        let entity = self.roster.member(slot).map_or(Entity::PLACEHOLDER, |member| member.entity);
        is_true.then(|| Marker {
            id: MarkerId { slot, team: last.team, seen_at: last.seen_at },
            component: LastSeenMarker::new(entity, last, looks.lifetime),
            storey: last.cell.z,
            looks,
        })
    }

    /// Ends a marker that was listed at `revision`, although its team still remembers the entity.
    pub fn dismiss_marker(
        &mut self,
        MarkerId { slot, team, seen_at }: MarkerId,
        revision: MarkersRevision,
    ) {
        if revision.0 == self.stamp {
            let past = self.looks.entry(slot).past.iter_mut().find(|past| past.seen_at == seen_at);
            past.into_iter().for_each(|past| past.dismissed_by.push(team));
            self.looks.changes += 1;
        }
    }

    /// Lets time pass for the markers that have a lifetime.
    pub fn age_markers(&mut self, passed: Duration) {
        let LooksBook { entries, with_past, changes, may_have_lifetimes, .. } = &mut self.looks;
        if !core::mem::take(may_have_lifetimes) {
            return;
        }
        *changes += 1;
        with_past.retain(|&slot| {
            let list = &mut entries[slot as usize].past;
            list.retain_mut(|past| {
                *may_have_lifetimes |=
                    past.looks.as_ref().is_none_or(|looks| looks.lifetime.is_some());
                let Some(Looks { lifetime: Some(left), .. }) = &mut past.looks else { return true };
                *left = left.saturating_sub(passed);
                !left.is_zero()
            });
            !list.is_empty()
        });
    }
}
