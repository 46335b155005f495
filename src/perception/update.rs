//! An update. Each step needs the ones before it:
//!
//! 1. Find out where the map has changed, and which alliances are new.
//! 2. Put the viewers and lamps of the actors that have changed in their places.
//! 3. Bring the light up to date, and then the views and each team's visible tiles.
//! 4. Review what the teams believe of the actors near any change.
//! 5. Record the terrain that each team sees.

use alloc::vec::Vec;
use core::mem;

use super::state::ActorChange;
use super::{PerceptionCore, Team};
use crate::fog::{FogViewer, Onlookers};
use crate::map::ChangeLog;
use crate::space::{Edits, Shape, SharedSpace};

impl PerceptionCore {
    /// Returns where the map or its blockers have changed. `spare_log` is for a map that keeps none of its own.
    pub fn update(&mut self, map: &SharedSpace<'_>, spare_log: Option<&ChangeLog>) -> Edits {
        let edits = self.map.catch_up(&map.bare(), spare_log);
        let edits = self.update_tiles(map, edits);
        self.update_knowledge(map, &edits);
        edits
    }

    /// The *lessons* of the next update: each team that will learn from a new ally, with that ally.
    pub fn lessons(&self) -> Vec<(Team, Team)> {
        self.alliances
            .sharings()
            .filter(|&(team, ally)| !self.alliances_in_effect.shares_sight(ally, team))
            .collect()
    }

    /// The first three steps. It adds the blockers that have moved to the map's `edits`.
    fn update_tiles(&mut self, map: &SharedSpace<'_>, mut edits: Edits) -> Edits {
        let shape = map.bare().shape();
        if mem::replace(&mut self.is_updating, true) {
            (edits.is_everywhere, edits.has_new_shape) = (true, true);
            self.teams.iter_mut().for_each(|team| team.exploration.recover());
        }
        if edits.has_new_shape {
            // A body may now wrap onto other tiles, and a flyer's eye may be at another height.
            self.add_blockers_anew();
            self.place_all_anew();
        }
        self.moved_blockers.drain(..).for_each(|body| edits.add(&shape, body));
        self.teams.iter_mut().for_each(|team| team.exploration.follow_map(shape));
        if self.alliances != self.alliances_in_effect {
            self.follow_alliances();
        }
        self.place_actors(&shape);

        let map = map.with_blockers(&self.blockers);
        self.lights.update(&map, &edits);
        let mut work = 0;
        for viewers in &mut self.viewers {
            viewers.follow(&edits);
            work += viewers.refresh(&map);
            self.lights.relit().into_iter().flatten().for_each(|region| viewers.mark_stale(region));
        }
        let work = work / self.teams.len().max(1) as u64;
        for team in &mut self.teams {
            if self.lights.relit().is_none() {
                team.exploration.mark_all_stale();
            }
            let onlookers = Onlookers {
                all: &self.viewers,
                teams: &team.onlookers,
                lights: Some(&self.lights),
            };
            team.exploration.update(&onlookers.on_map(Some(&map)), work);
        }
        self.viewers.iter_mut().for_each(|viewers| viewers.settle());
        edits
    }

    /// The last two steps.
    fn update_knowledge(&mut self, map: &SharedSpace<'_>, edits: &Edits) {
        self.now += 1;
        let buildings = self.review_actors(map);
        let map = map.with_blockers(&self.blockers);
        for (index, (team, news)) in self.teams.iter_mut().zip(&self.news).enumerate() {
            let buildings =
                buildings.iter().filter(|&&(seen_by, _)| seen_by == index).map(|&(_, body)| body);
            team.known.update(&map, edits, &mut team.exploration, buildings);
            team.exploration.count_revision(&news.changed);
            team.is_level_new = false;
        }
        // After a load or a rollback, a client may know more than a team that does not exist yet.
        self.no_team.0.exploration.count_revision(&[]);
        if self.alliances != self.alliances_in_effect {
            self.alliances_in_effect = self.alliances.clone();
        }
        self.is_updating = false;
    }

    fn place_all_anew(&mut self) {
        self.actors.mark_all();
        for slot in 0..self.actors.len() as u32 {
            if let Some(entry) = self.actors.in_slot_mut(slot) {
                (entry.change, entry.indexed) = (ActorChange::Edited, None);
            }
        }
    }

    fn follow_alliances(&mut self) {
        self.learn(&self.lessons());
        self.choose_onlookers();
        self.teams.iter_mut().for_each(|team| team.exploration.mark_all_stale());
        self.actors.mark_all();
    }

    /// Tells each team whose viewers see for it.
    fn choose_onlookers(&mut self) {
        self.teams.iter_mut().for_each(|team| team.onlookers.truncate(1));
        for (team, ally) in Vec::from_iter(self.alliances.sharings()) {
            let ally = self.team_index(ally);
            self.team_mut(team).onlookers.push(ally);
        }
    }

    /// Restores the alliances of a save. Those `in_effect` have been learned from already, and nobody learns from them again.
    /// `as_set` takes effect at the next update.
    #[cfg(feature = "serde")]
    pub fn restore_alliances(&mut self, in_effect: super::Alliances, as_set: super::Alliances) {
        self.alliances = in_effect;
        self.choose_onlookers();
        self.alliances_in_effect = mem::replace(&mut self.alliances, as_set);
    }

    fn place_actors(&mut self, map: &Shape) {
        if self.has_met_flyer && !self.do_viewers_look_up {
            self.do_viewers_look_up = true;
            self.place_all_anew();
        }
        self.actors.sort_dirty();
        for index in 0..self.actors.dirty().len() {
            self.place_actor(self.actors.dirty()[index], map);
        }
    }

    #[inline]
    fn place_actor(&mut self, slot: u32, map: &Shape) {
        let Some(entry) = self.actors.in_slot_mut(slot) else { return };
        match mem::replace(&mut entry.change, ActorChange::None) {
            ActorChange::None => {}
            ActorChange::Moved if entry.actor.footprint.is_none() => {
                let cell = map.wrapped(entry.actor.place);
                if let Some((team, viewer)) = entry.team.zip(entry.viewer) {
                    self.viewers[team].slots.set(viewer, |viewer| &mut viewer.cell, cell);
                }
                if let Some(lamp) = entry.lamp {
                    self.lights.lamps.slots.set(lamp, |lamp| &mut lamp.cell, cell);
                }
            }
            _ => self.place_anew(slot, map),
        }
    }

    /// Adds, changes or removes the viewer and the lamp of an actor.
    #[inline(never)]
    fn place_anew(&mut self, slot: u32, map: &Shape) {
        let Some(entry) = self.actors.in_slot(slot) else { return };
        let (actor, is_present) = (&entry.actor, entry.is_present());
        let lamp = actor.lamp(map).filter(|_| is_present);
        let viewer = actor.viewer(map).filter(|_| is_present).map(|viewer| FogViewer {
            actor: slot,
            looks_up: self.do_viewers_look_up && viewer.sight.is_by_levels(),
            ..viewer
        });
        let (team, revealed_to) = (actor.team, actor.revealed_to.clone());
        // Only a team that exists believes anything.
        revealed_to.into_iter().for_each(|team| _ = self.team_index(team));
        let team = team.map(|team| self.team_index(team));

        let Some(entry) = self.actors.in_slot_mut(slot) else { return };
        self.lights.lamps.follow_owner(&mut entry.lamp, lamp);
        if let Some(old_team) = mem::replace(&mut entry.team, team).filter(|&old| Some(old) != team)
        {
            self.viewers[old_team].follow_owner(&mut entry.viewer, None);
        }
        if let Some(team) = team {
            self.viewers[team].follow_owner(&mut entry.viewer, viewer);
        }
    }
}
