//! Bringing up to date what the teams believe of the actors. Only the actors that have changed, or are near a change, are *reviewed*.

use alloc::vec::Vec;
use core::mem;

use glam::{IVec2, IVec3};

use super::aliases::Aliases;
use super::spotting::Spotter;
use super::team_state::{TeamNews, TeamState};
use super::{Actor, ActorEntry, Belief, PerceptionCore, Presence, Team, UpdateCount};
use crate::bitmap::{Reach, Region};
use crate::fog::{ActorId, FogState, Sighting, Whereabouts};
use crate::map::Bounds;
use crate::space::{Shape, SharedSpace};
use crate::watch::ReachIndex;

/// A team keeps this many sightings of actors that have slipped away, and then drops the oldest. Without a limit, every arrow
/// that ever flew out of the sight of a tower would stay in memory.
const MOST_SLIPPED_AWAY: usize = 1 << 16;

/// A body, and the index of a team that sees it.
type SeenBuilding = (usize, Region);

impl PerceptionCore {
    /// Returns the buildings in sight that have unseen tiles.
    pub(super) fn review_actors(&mut self, map: &SharedSpace<'_>) -> Vec<SeenBuilding> {
        self.news.iter_mut().for_each(TeamNews::clear);
        self.take_in_what_was_told();
        self.mark_actors_near_changes();
        if self.actors.dirty().is_empty() {
            self.reviewed.clear();
            return Vec::new();
        }
        self.actors.sort_dirty();
        let (slots, lessons) = (self.actors.dirty().to_vec(), self.lessons());
        let (mut buildings, mut removed) = (Vec::new(), Vec::new());
        map.with_blockers(&self.blockers).lend(|map| {
            let spotter = Spotter {
                map,
                shape: map.shape(),
                lights: &self.lights,
                viewers: &self.viewers,
                alliances: &self.alliances,
            };
            let mut review = Review {
                spotter,
                teams: &self.teams,
                news: &mut self.news,
                lessons: &lessons,
                aliases: self.aliases.as_ref(),
                now: self.now,
                buildings: &mut buildings,
            };
            for &slot in &slots {
                let id = self.actors.id_of(slot);
                let Some(entry) = self.actors.in_slot_mut(slot) else { continue };
                review.update(ActorId { entry: id, tag: entry.tag }, entry);
                removed.extend((!entry.is_present()).then_some(slot));
                if self.is_index_fresh {
                    index_entry(&mut self.actor_index, slot, entry, &review.spotter.shape);
                }
            }
        });
        let ended = self.end_oldest_slips();
        removed.into_iter().chain(ended).for_each(|slot| self.drop_if_forgotten(slot));
        self.actor_index.settle();
        self.actors.clean(&mut self.reviewed);
        buildings
    }

    fn mark_actors_near_changes(&mut self) {
        // If half of all have moved, it is quicker to review the others than to search for them, or to keep the index.
        let needs_all = 2 * self.actors.dirty().len() > self.actors.len();
        if needs_all || self.teams.iter().any(|team| team.exploration.changes.is_restart) {
            self.is_index_fresh = false;
            return self.actors.mark_all();
        }
        let has_changed = |team: &TeamState| {
            let changes = &team.exploration.changes;
            !changes.reviewed.is_empty() || !changes.forgotten.is_empty()
        };
        if !self.is_index_fresh && self.teams.iter().any(has_changed) {
            self.refresh_index();
        }
        for changes in self.teams.iter().map(|team| &team.exploration.changes) {
            let forgotten = changes.forgotten.iter().map(|row| row.region());
            for region in changes.reviewed.iter().copied().chain(forgotten) {
                self.actor_index
                    .reaching_in(region.key(), region.area)
                    .for_each(|slot| self.actors.mark(slot));
            }
        }
    }

    fn refresh_index(&mut self) {
        let shape = self.map.shape.unwrap_or_default();
        for slot in 0..self.actors.len() as u32 {
            if let Some(entry) = self.actors.in_slot_mut(slot) {
                index_entry(&mut self.actor_index, slot, entry, &shape);
            }
        }
        self.is_index_fresh = true;
    }

    /// On a client, takes over the sightings that the server has sent since the last update.
    fn take_in_what_was_told(&mut self) {
        if self.aliases.is_some() && self.teams.iter().any(|team| !team.inbox.is_empty()) {
            self.actors.mark_all();
        }
        for index in 0..self.teams.len() {
            for (actor, seen) in mem::take(&mut self.teams[index].inbox) {
                let (is_local, told) = (self.entry(actor).is_some(), &mut self.teams[index].told);
                let before = if seen.whereabouts == Whereabouts::Gone {
                    told.remove(&actor)
                } else {
                    told.insert(actor, seen)
                };
                if !is_local {
                    self.news[index].report(before, Some(seen));
                }
            }
        }
    }

    /// Returns the slots of the actors whose sightings have ended.
    fn end_oldest_slips(&mut self) -> Vec<u32> {
        let mut ended = Vec::new();
        for (team, news) in self.teams.iter().zip(&mut self.news) {
            while news.slipped_away.len() > MOST_SLIPPED_AWAY
                && let Some((_, slot)) = news.slipped_away.pop_first()
            {
                let id = self.actors.id_of(slot);
                let Some(entry) = self.actors.in_slot_mut(slot) else { continue };
                let before = entry.beliefs.get(team.team);
                let after = before.map(|belief| belief.found_gone(0));
                entry.beliefs.set(team.team, after);
                news.follow(ActorId { entry: id, tag: entry.tag }, before, after);
                self.actors.mark(slot);
                ended.push(slot);
            }
        }
        ended
    }

    /// Frees the slot of a removed actor once no team believes it to be anywhere.
    #[inline]
    fn drop_if_forgotten(&mut self, slot: u32) {
        let is_forgotten = |entry: &ActorEntry| {
            !entry.is_present()
                && entry.beliefs.iter().all(|belief| belief.whereabouts == Whereabouts::Gone)
        };
        if !self.actors.in_slot(slot).is_some_and(is_forgotten) {
            return;
        }
        self.news.iter_mut().for_each(|news| _ = news.replicas.remove(&slot));
        self.actors.remove(self.actors.id_of(slot));
        self.actor_index.relink(slot, &Reach::default());
    }

    /// Replaces what the teams believe of an actor, as a save has it.
    #[cfg(feature = "serde")]
    pub fn set_beliefs(&mut self, slot: u32, beliefs: super::Beliefs) {
        let Some(entry) = self.actors.in_slot_mut(slot) else { return };
        let before = mem::replace(&mut entry.beliefs, beliefs.clone());
        self.actors.mark(slot);
        for (list, is_new) in [(before, false), (beliefs, true)] {
            for belief in list.iter() {
                let team = self.team_index(belief.team);
                let slipped_away = &mut self.news[team].slipped_away;
                if is_new && belief.whereabouts == Whereabouts::SlippedAway {
                    slipped_away.insert((belief.seen_at, slot));
                } else {
                    slipped_away.remove(&(belief.seen_at, slot));
                }
            }
        }
    }
}

/// What all actors are reviewed against in one update.
struct Review<'a> {
    spotter: Spotter<'a>,
    teams: &'a [TeamState],
    news: &'a mut [TeamNews],
    /// The teams that have a new ally, each with that ally.
    lessons: &'a [(Team, Team)],
    aliases: Option<&'a Aliases>,
    now: UpdateCount,
    buildings: &'a mut Vec<SeenBuilding>,
}

impl Review<'_> {
    #[inline]
    fn update(&mut self, id: ActorId, entry: &mut ActorEntry) {
        // Allies tell only what they knew before, so nothing passes on through a second new ally.
        let learned = (!self.lessons.is_empty()).then(|| {
            let mut learned = entry.beliefs.clone();
            for &(team, ally) in self.lessons {
                entry.beliefs.get(ally).map(|told| learned.learn(team, told));
            }
            learned
        });
        let body = entry.actor.body().area;
        let is_small_and_present = body.area() == 1 && entry.is_present();
        for (index, team) in self.teams.iter().enumerate() {
            if team.exploration.is_fed()
                && let Some(aliases) = self.aliases
                && let Some(after) =
                    aliases.told_belief((team, &mut self.news[index]), (id.slot(), entry), self.now)
            {
                self.news[index].follow(id, entry.beliefs.get(team.team), after);
                entry.beliefs.set(team.team, after);
                continue;
            }
            let seen_at = if entry.presence == Presence::Removed {
                None
            } else {
                self.spotter.seen_at(team, entry)
            };
            if let Some(cell) = seen_at
                && is_small_and_present
                && !team.is_level_new
                && let Some(belief) =
                    entry.beliefs.get_mut(team.team).filter(|belief| belief.is_in_sight())
            {
                // Most reviews find just this, so it takes the shortest way: a small actor that is still in sight.
                belief.body = body;
                if mem::replace(&mut belief.cell, cell) != cell {
                    self.news[index].changed.push(belief.of(id));
                }
                continue;
            }
            let before = entry.beliefs.get(team.team);
            let last = learned.as_ref().map_or(before, |learned| learned.get(team.team));
            let after = self.next_belief(team, entry, seen_at, last.filter(|_| !team.is_level_new));
            if entry.beliefs.set(team.team, after) {
                self.news[index].follow(id, before, after);
            }
            if let Some(seen) = after.filter(|after| after.is_in_sight() && after.body.area() > 1) {
                self.note_if_building(index, &entry.actor, seen);
            }
        }
        if entry.presence == Presence::JustRemoved {
            (entry.presence, entry.actor, entry.team) =
                (Presence::Removed, Actor::new(IVec3::ZERO), None);
        }
    }

    #[inline]
    fn next_belief(
        &self,
        team: &TeamState,
        entry: &ActorEntry,
        seen_at: Option<IVec3>,
        last: Option<Belief>,
    ) -> Option<Belief> {
        if let Some(cell) = seen_at.filter(|_| entry.is_present()) {
            let since = last.filter(Belief::is_in_sight).map_or(self.now, |last| last.seen_at);
            return Some(Belief::new(
                team.team,
                cell,
                entry.actor.body().area,
                Whereabouts::InSight,
                since,
            ));
        }
        let last = last.filter(|last| team.exploration.state(last.cell) != FogState::Unseen)?;
        let states =
            self.spotter.shape.cells_of(last.region()).map(|cell| team.exploration.state(cell));
        let view = states.max().unwrap_or_default();
        if !last.is_in_sight() {
            return Some(last.after_look(view, self.now));
        }
        // The team saw the actor being removed if it would still see it where that happened.
        let lost = last.after_loss(view, self.now);
        Some(if seen_at.is_some() { lost.found_gone(self.now) } else { lost })
    }

    /// Notes a building in sight, so that all its tiles get explored. No ray reaches its middle, which would otherwise stay black.
    fn note_if_building(&mut self, team: usize, actor: &Actor<IVec3>, seen: Belief) {
        let Spotter { map, shape, .. } = &self.spotter;
        let is_unseen = |cell| {
            shape.contains(cell) && self.teams[team].exploration.state(cell) == FogState::Unseen
        };
        if map.is_wall(seen.cell)
            && !self.spotter.is_in_cover(actor, seen.cell)
            && shape.cells_of(seen.region()).any(is_unseen)
        {
            self.buildings.push((team, seen.region()));
        }
    }
}

/// Lists a slot under the places where a change of the fog can matter to it.
#[inline]
fn index_entry(index: &mut ReachIndex, slot: u32, entry: &mut ActorEntry, map: &Shape) {
    /// Areas are widened to multiples of this, so that most steps change nothing.
    const GRAIN: i32 = 8;
    let mut reach = Reach::default();
    let mut add = |Region { area, z }: Region| {
        let coarse = Bounds::new(
            area.min() & !(GRAIN - 1),
            ((area.max() - 1) | (GRAIN - 1)).saturating_add(IVec2::ONE),
        );
        if map.tiling.wrap().is_none() {
            return reach.add(Region { area: coarse, z });
        }
        map.tiling.wrap_area(area).for_each(|area| reach.add(Region { area, z }));
    };
    let past =
        entry.beliefs.iter().filter(|belief| !belief.is_in_sight()).map(|belief| belief.region());
    let present = entry.is_present().then(|| entry.actor.body());
    present.into_iter().chain(past).filter(|region| !region.area.is_empty()).for_each(&mut add);
    let indexed = reach.is_dense().then_some(Region { area: reach.hull, z: reach.z });
    if indexed.is_none() || entry.indexed != indexed {
        entry.indexed = indexed;
        reach.finish();
        index.relink(slot, &reach);
    }
}

impl TeamNews {
    fn clear(&mut self) {
        [&mut self.changed, &mut self.spotted, &mut self.lost].into_iter().for_each(Vec::clear);
    }

    #[inline]
    fn follow(&mut self, actor: ActorId, before: Option<Belief>, after: Option<Belief>) {
        let slip = |belief: Option<Belief>| {
            belief
                .filter(|belief| belief.whereabouts == Whereabouts::SlippedAway)
                .map(|belief| (belief.seen_at, actor.slot()))
        };
        if slip(before) != slip(after) {
            slip(before).map(|slip| self.slipped_away.remove(&slip));
            self.slipped_away.extend(slip(after));
        }
        self.report(before.map(|belief| belief.of(actor)), after.map(|belief| belief.of(actor)));
    }

    /// A game is not told the difference between a sighting that is gone and none.
    #[inline]
    fn report(&mut self, before: Option<Sighting<IVec3>>, after: Option<Sighting<IVec3>>) {
        let [before, after] =
            [before, after].map(|seen| seen.filter(|seen| seen.whereabouts != Whereabouts::Gone));
        let gone = before.map(|seen| Sighting { whereabouts: Whereabouts::Gone, ..seen });
        let Some(news) = after.or(gone).filter(|_| before != after) else { return };
        self.changed.push(news);
        match [before, after]
            .map(|seen| seen.is_some_and(|seen| seen.whereabouts == Whereabouts::InSight))
        {
            [false, true] => self.spotted.push(news),
            [true, false] => self.lost.push(news),
            _ => {}
        }
    }
}
