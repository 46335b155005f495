//! Comparing the plugin with the model.

use bevy_camera::visibility::InheritedVisibility;

use super::*;
use crate::plugin::render::{EXPLORED, UNSEEN, VISIBLE, colour_at};

impl Game {
    pub(super) fn check(&mut self) {
        self.check_tiles(true);
        for news in drain::<TilesDiscovered>(&mut self.stage.app) {
            let announced = &mut self.known.announced[news.team.0 as usize];
            assert!(news.tiles().all(|tile| announced.insert(tile.into())));
        }
        let Known { announced, explored, .. } = &self.known;
        assert_eq!(*announced, *explored);
        self.check_sightings();
        self.check_messages();
        self.check_what_shows();
    }

    fn audience(&self) -> (Team, bool) {
        let world = self.stage.app.world();
        (world.resource::<ShownTeam>().0, world.contains_resource::<Spectator>())
    }

    pub(super) fn check_tiles(&mut self, is_drawn: bool) {
        let (shown, is_spectator) = self.audience();
        for (team, tile) in
            TEAMS.into_iter().flat_map(|team| BOUNDS.tiles().map(move |tile| (team, tile)))
        {
            let state = state_in(&self.known.visible, &self.known.explored, team, tile);
            assert_eq!(fogs(&mut self.stage.app).state(team, tile), state, "{team:?} at {tile}");
            let is_lit = state == Visible && self.stage.app.world().contains_resource::<Ambience>();
            if is_drawn && team == shown && !is_spectator && !is_lit {
                let colour = [UNSEEN, EXPLORED, VISIBLE][state as usize];
                assert_eq!(colour_at(&mut self.stage.app, tile), colour, "at {tile}");
            }
        }
    }

    /// What a team knows of a unit that has been through an update.
    fn glimpse(&self, unit: Entity, team: Team) -> Option<&Glimpse> {
        self.known
            .memory
            .get(self.stage.name_of(unit), team)
            .filter(|_| self.spotted_units.contains(&unit))
    }

    pub(super) fn check_sightings(&self) {
        for (&unit, &twin) in self.stage.units.iter().zip(&self.headless.units) {
            for team in TEAMS {
                let expected =
                    self.glimpse(unit, team).map(|glimpse| (glimpse.tile, glimpse.is_in_sight()));
                for spottable in
                    [self.stage.get::<Spottable>(unit), self.headless.get(twin)].map(Option::unwrap)
                {
                    let sighting =
                        spottable.last_seen_by(team).map(|tile| (tile, spottable.is_seen_by(team)));
                    assert_eq!(sighting, expected, "{unit} for {team:?}");
                }
            }
        }
    }

    pub(super) fn check_messages(&mut self) {
        let (told_before, app) = (self.told.clone(), &mut self.stage.app);
        let mut heard = std::mem::take(&mut app.world_mut().resource_mut::<Heard>().0);
        for &(unit, team, is_spotted) in &heard {
            let alternates = if is_spotted {
                self.told.insert((unit, team))
            } else {
                self.told.remove(&(unit, team))
            };
            assert!(alternates, "{unit} for {team:?} in {heard:?}");
        }
        let spotted =
            drain::<EntitySpotted>(app).into_iter().map(|news| (news.entity, news.team, true));
        let lost = drain::<EntityLost>(app).into_iter().map(|news| (news.entity, news.team, false));
        let mut read = Vec::from_iter(spotted.chain(lost));
        read.sort();
        heard.sort();
        assert_eq!(read, heard);

        let pairs = self.stage.units.iter().flat_map(|&unit| TEAMS.map(|team| (unit, team)));
        let seen =
            BTreeSet::from_iter(pairs.filter(|&(unit, team)| {
                self.glimpse(unit, team).is_some_and(Glimpse::is_in_sight)
            }));
        assert_eq!(self.told, seen);
        if !std::mem::take(&mut self.has_reinserted) {
            assert_eq!(heard.len(), seen.symmetric_difference(&told_before).count());
        }
    }

    fn check_what_shows(&mut self) {
        let (shown, is_spectator) = self.audience();
        for unit in
            self.active().into_iter().filter(|&unit| self.stage.get::<ChildOf>(unit).is_none())
        {
            let is_known = match self.stage.get(unit) {
                None => true,
                Some(UnderFog::StayDiscovered) => self.glimpse(unit, shown).is_some(),
                Some(_) => self.told.contains(&(unit, shown)),
            };
            let shows = self.stage.get::<InheritedVisibility>(unit).unwrap().get();
            assert_eq!(shows, is_spectator || is_known, "{unit}");
        }
        let markers = self.known.memory.markers().into_iter();
        let expected =
            markers.map(|(key, (tile, red))| (key, (tile, red, key.1 == shown && !is_spectator)));
        assert_eq!(self.stage.drawn_markers(), expected.collect());
    }
}
