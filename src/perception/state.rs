//! All that a perception holds but its memories, and the changes that a game makes to its actors between two updates.

use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};

use glam::IVec3;

use super::aliases::Aliases;
use super::team_state::{TeamNews, TeamState};
use super::{Actor, Alliances, Beliefs, Team, UpdateCount};
use crate::bitmap::Region;
use crate::fog::{ActorId, FogViewer};
use crate::light::Lights;
use crate::limit::LimitError;
use crate::sight::Sight;
use crate::space::{Blockers, MapFollower};
use crate::watch::{ReachIndex, Slots, WatcherId, Watchers};

#[derive(Clone, Default)]
pub(crate) struct PerceptionCore {
    /// A slot is dirty if the next update must review what the teams believe of its actor.
    pub actors: Slots<ActorEntry>,
    /// For each of those slots, where its actor is and where any team believes it to be.
    pub(super) actor_index: ReachIndex,
    /// Whether `actor_index` is up to date. It is not kept up while most actors move in every update.
    pub(super) is_index_fresh: bool,
    /// The slots that the last update has reviewed.
    pub reviewed: Vec<u32>,
    /// `None` unless deltas tell of the actors under other ids.
    pub aliases: Option<Aliases>,
    pub lights: Lights,
    pub blockers: Blockers,
    /// Where blockers have come or gone since the last update.
    pub(super) moved_blockers: Vec<Region>,

    // A team has the same index in these three lists. They are apart so that one can change while the others are read.
    pub teams: Vec<TeamState>,
    pub(super) viewers: Vec<Watchers<FogViewer>>,
    pub news: Vec<TeamNews>,
    pub team_indices: BTreeMap<Team, usize>,
    /// Stands in for a team that nothing has named yet.
    pub(super) no_team: Box<(TeamState, TeamNews)>,

    /// As the game has set them, and as they were at the last update.
    pub alliances: Alliances,
    pub alliances_in_effect: Alliances,
    pub now: UpdateCount,
    pub map: MapFollower,
    /// Once any actor has had an altitude, viewers by levels must watch their whole range, from the next update on.
    pub(super) has_met_flyer: bool,
    pub(super) do_viewers_look_up: bool,
    /// Stays set if the map panics, so that the next update makes up for the one that was cut short.
    pub(super) is_updating: bool,
}

/// An actor, or what the teams believe of one that has been removed.
#[derive(Clone, Debug)]
pub(crate) struct ActorEntry {
    pub tag: u32,
    pub presence: Presence,
    pub actor: Actor<IVec3>,
    pub beliefs: Beliefs,
    pub(super) change: ActorChange,
    /// The index of its team. This and the next two are as of the last update.
    pub(super) team: Option<usize>,
    /// Among the viewers of that team.
    pub(super) viewer: Option<WatcherId>,
    pub(super) lamp: Option<WatcherId>,
    /// The region under which `actor_index` lists this actor, if that is just one.
    pub(super) indexed: Option<Region>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Presence {
    Present,
    /// Since the last update. The next one finds out which teams saw it happen.
    JustRemoved,
    /// Its entry stays while any team believes in it, since a team must not learn what happens out of its sight.
    Removed,
}

/// The most that has happened to an actor since the last update.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ActorChange {
    None,
    Moved,
    Edited,
}

impl ActorEntry {
    pub fn new(tag: u32, presence: Presence, actor: Actor<IVec3>) -> Self {
        Self {
            tag,
            presence,
            actor,
            beliefs: Beliefs::default(),
            change: ActorChange::Edited,
            team: None,
            viewer: None,
            lamp: None,
            indexed: None,
        }
    }

    pub fn is_present(&self) -> bool {
        self.presence == Presence::Present
    }
}

// Actors.
impl PerceptionCore {
    pub fn add(&mut self, actor: Actor<IVec3>) -> ActorId {
        // The tag depends on nothing that differs between two machines which play the same game.
        let [x, y, z] = actor.place.to_array().map(|coordinate| coordinate as u32);
        let radius_of = |sight: Option<Sight>| sight.map_or(u32::MAX, |sight| sight.radius());
        let words = [
            x,
            y,
            z,
            actor.team.map_or(u32::MAX, |team| team.0),
            radius_of(actor.sight),
            radius_of(actor.light.map(|light| light.sight())),
        ];
        let tag = words
            .into_iter()
            .fold(1, |hash: u32, word| (hash.rotate_left(13) ^ word).wrapping_mul(0x9e37_79b1));
        self.add_entry(ActorEntry::new(tag, Presence::Present, actor))
    }

    fn add_entry(&mut self, entry: ActorEntry) -> ActorId {
        let (tag, slots_before) = (entry.tag, self.actors.len());
        self.has_met_flyer |= entry.actor.altitude > 0;
        self.move_blocker(None, blocked_by(&entry));
        let id = ActorId { entry: self.actors.add(entry), tag };
        if self.actors.len() > slots_before {
            self.actor_index.push_slot();
        }
        id
    }

    /// From the generation and the entry of every slot, as a save has them.
    #[cfg(feature = "serde")]
    pub fn from_slots(slots: impl Iterator<Item = (u32, Option<ActorEntry>)>) -> Self {
        let mut core = Self { actors: Slots::from_saved(slots), ..Self::default() };
        (0..core.actors.len()).for_each(|_| core.actor_index.push_slot());
        core.has_met_flyer = core.actors.iter().any(|(_, entry)| entry.actor.altitude > 0);
        core.add_blockers_anew();
        core.make_next_deltas_full();
        core
    }

    /// Of an actor that is present, or that some team still believes in.
    #[inline]
    pub fn entry(&self, id: ActorId) -> Option<&ActorEntry> {
        self.actors.get(id.entry).filter(|entry| entry.tag == id.tag)
    }

    #[inline]
    pub fn actor(&self, id: ActorId) -> Option<&Actor<IVec3>> {
        self.entry(id).filter(|entry| entry.is_present()).map(|entry| &entry.actor)
    }

    pub fn entries(&self) -> impl Iterator<Item = (ActorId, &ActorEntry)> {
        self.actors.iter().map(|(id, entry)| (ActorId { entry: id, tag: entry.tag }, entry))
    }

    pub fn id_in_slot(&self, slot: u32) -> Option<ActorId> {
        Some(ActorId { entry: self.actors.id_of(slot), tag: self.actors.in_slot(slot)?.tag })
    }

    pub fn move_to(&mut self, id: ActorId, cell: IVec3) -> bool {
        let Some(actor) = self.actor(id) else { return false };
        if actor.place != cell {
            self.change(id, ActorChange::Moved, |entry| entry.actor.place = cell);
        }
        true
    }

    pub fn replace(&mut self, id: ActorId, actor: Actor<IVec3>) -> bool {
        let Some(old) = self.actor(id) else { return false };
        if *old != actor {
            self.has_met_flyer |= actor.altitude > 0;
            self.change(id, ActorChange::Edited, |entry| entry.actor = actor);
        }
        true
    }

    /// Puts an actor that was removed back under its id, so that the teams which still believe in it recognise it.
    #[cfg(feature = "bevy")]
    pub fn bring_back(&mut self, id: ActorId, actor: Actor<IVec3>) {
        self.has_met_flyer |= actor.altitude > 0;
        self.change(id, ActorChange::Edited, |entry| {
            (entry.presence, entry.actor) = (Presence::Present, actor)
        });
    }

    /// Removes an actor that no update has met, so that no team can see it go.
    #[cfg(feature = "bevy")]
    pub fn remove_unnoticed(&mut self, id: ActorId) {
        self.change(id, ActorChange::Edited, |entry| entry.presence = Presence::Removed);
    }

    pub fn remove(&mut self, id: ActorId) -> bool {
        let exists = self.actor(id).is_some();
        if exists {
            self.change(id, ActorChange::Edited, |entry| entry.presence = Presence::JustRemoved);
        }
        exists
    }

    #[inline]
    fn change(&mut self, id: ActorId, kind: ActorChange, change: impl FnOnce(&mut ActorEntry)) {
        let Some(entry) = self.actors.in_slot_mut(id.slot()) else { return };
        let before = blocked_by(entry);
        change(entry);
        entry.change = entry.change.max(kind);
        let after = blocked_by(entry);
        self.actors.mark(id.slot());
        if before != after {
            self.move_blocker(before, after);
        }
    }

    /// Blockers move at once, so that `sees` has them where the game has just put them.
    fn move_blocker(&mut self, from: Option<Region>, to: Option<Region>) {
        // Before the first update no map says where the seams are, and then that update adds all blockers anew.
        let shape = self.map.shape.unwrap_or_default();
        from.into_iter()
            .flat_map(|body| shape.cells_of(body))
            .for_each(|cell| self.blockers.remove(cell));
        to.into_iter()
            .flat_map(|body| shape.cells_of(body))
            .for_each(|cell| self.blockers.add(cell));
        self.moved_blockers.extend(from.into_iter().chain(to));
    }

    pub(super) fn add_blockers_anew(&mut self) {
        self.blockers = Blockers::default();
        for body in Vec::from_iter(self.actors.iter().filter_map(|(_, entry)| blocked_by(entry))) {
            self.move_blocker(None, Some(body));
        }
        self.moved_blockers.clear();
    }

    /// The actors whose view or light the last update found too large.
    pub fn refused(&self) -> Vec<(ActorId, LimitError)> {
        let mut refused = Vec::new();
        for viewers in &self.viewers {
            for (viewer, error) in viewers.refused(FogViewer::LIMITED) {
                let actor =
                    viewers.slots.get(viewer).and_then(|viewer| self.id_in_slot(viewer.actor));
                refused.extend(actor.map(|actor| (actor, error)));
            }
        }
        for (lamp, error) in self.lights.refused() {
            let actor = self.entries().find(|(_, entry)| entry.lamp == Some(lamp));
            refused.extend(actor.map(|(actor, _)| (actor, error)));
        }
        refused
    }
}

/// The body of an actor, if that blocks sight.
#[inline]
fn blocked_by(entry: &ActorEntry) -> Option<Region> {
    (entry.actor.blocks_sight && entry.is_present()).then(|| entry.actor.body())
}

impl PerceptionCore {
    /// Not generic, so that a game does not compile it again.
    pub fn boxed() -> Box<Self> {
        Box::default()
    }

    /// Whether two perceptions are equal, apart from how many updates each has had, and from the teams that know nothing.
    pub fn knows_the_same(&self, other: &Self) -> bool {
        fn actors(core: &PerceptionCore) -> impl Iterator<Item = (ActorId, &Actor<IVec3>)> {
            core.entries()
                .filter(|(_, entry)| entry.is_present())
                .map(|(id, entry)| (id, &entry.actor))
        }
        let knows_the_same = |&team: &Team| {
            let [(own, _), (others, _)] = [self, other].map(|core| core.team(team));
            own.exploration == others.exploration
                && own.known == others.known
                && self.sightings(team) == other.sightings(team)
        };
        (self.lights.sky, &self.alliances) == (other.lights.sky, &other.alliances)
            && actors(self).eq(actors(other))
            && self.team_indices.keys().chain(other.team_indices.keys()).all(knows_the_same)
    }
}
