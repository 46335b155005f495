//! After each frame of a random history, the plugin must equal a plain recomputation.

use std::collections::{BTreeMap, BTreeSet};

use bevy_camera::visibility::InheritedVisibility;
use proptest::prelude::*;

use super::history::{Action, BOUNDS, DARK_LEVEL, Stage, TEAMS, Tick, actions, map_of, red_of};
use super::render::{EXPLORED, UNSEEN, VISIBLE, colour_at};
use super::*;
use crate::support::{Tiles, distinct, seeded};

/// How a team saw an entity, which is all that a marker may tell.
#[derive(Clone, Copy, Debug)]
struct Glimpse {
    tile: IVec2,
    body: Bounds,
    red: u8,
    rule: Option<UnderFog>,
    has_looked_away: bool,
}

struct Game {
    stage: Stage,
    allies: BTreeSet<(Team, Team)>,
    visible: [Tiles; 3],
    explored: [Tiles; 3],
    /// The middles of buildings, which the overlay shows an update later.
    undrawn: [Tiles; 3],
    announced: [Tiles; 3],
    seen: BTreeMap<(Entity, Team), Glimpse>,
    discovered: BTreeSet<(Entity, Team)>,
    markers: BTreeMap<(Entity, Team), Glimpse>,
    told: BTreeSet<(Entity, Team)>,
}

impl Game {
    fn wrapped(&self, tile: IVec2) -> IVec2 {
        if self.stage.level % 2 == 1 { tile.with_x(tile.x.rem_euclid(12)) } else { tile }
    }

    /// A child stands one tile east of its parent.
    fn tile_of(&self, unit: Entity) -> IVec2 {
        match (self.stage.get::<TilePosition>(unit), self.stage.get::<ChildOf>(unit)) {
            (Some(tile), _) => tile.0,
            (_, Some(parent)) => self.wrapped(self.tile_of(parent.parent()) + IVec2::X),
            _ => {
                self.stage.get::<Transform>(unit).unwrap().translation.truncate().floor().as_ivec2()
            }
        }
    }

    fn body_of(&self, unit: Entity) -> Bounds {
        let tile = self.tile_of(unit);
        Bounds::new(tile, tile + if self.stage.get::<Footprint>(unit).is_some() { 2 } else { 1 })
    }

    fn active(&self) -> Vec<Entity> {
        self.stage
            .units
            .iter()
            .copied()
            .filter(|&unit| self.stage.get::<Disabled>(unit).is_none())
            .collect()
    }

    fn first_in(&self, body: Bounds, tiles: &Tiles) -> Option<IVec2> {
        body.tiles().map(|tile| self.wrapped(tile)).find(|&tile| tiles.contains(&tile.into()))
    }

    fn play(&mut self, action: Action) {
        match action {
            Action::SaveAndLoad => self.save_and_load(),
            Action::Frame { is_paused } => self.frame(is_paused),
            Action::NextLevel => {
                self.stage.play(action);
                (self.visible, self.explored, self.undrawn, self.announced) = Default::default();
                (self.seen, self.discovered, self.markers) = Default::default();
            }
            _ => self.stage.play(action),
        }
    }

    /// The markers of entities that still stand where they were seen must come back. A save knows less
    /// of the others, so the model goes on from a level without any.
    fn save_and_load(&mut self) {
        self.frame(false);
        self.stage.play(Action::SaveAndLoad);
        // The level starts in a frame of its own, as it does for a game that loads in `Update`.
        self.stage.play(Action::Frame { is_paused: true });
        self.stage.play(Action::Frame { is_paused: false });
        let (loaded, active) = (self.stage.drawn_markers(), self.active());
        for (&(unit, team), glimpse) in
            self.markers.iter().filter(|((unit, _), _)| active.contains(unit))
        {
            if self.body_of(unit) == glimpse.body && self.stage.get(unit) == glimpse.rule.as_ref() {
                assert_eq!(
                    loaded.get(&(unit, team)).map(|marker| marker.0),
                    Some(glimpse.tile),
                    "{unit} for {team:?}"
                );
            }
        }
        assert!(TEAMS.into_iter().zip(&self.explored).all(|(team, tiles)| {
            tiles.iter().all(|&tile| {
                self.stage.app.world().resource::<TeamFogs>().state(team, tile) != Unseen
            })
        }));
        drain::<EntityLost>(&mut self.stage.app);
        drain::<TilesDiscovered>(&mut self.stage.app);
        for news in drain::<EntitySpotted>(&mut self.stage.app) {
            assert!(self.told.contains(&(news.entity, news.team)), "{news:?}");
        }
        self.play(Action::NextLevel);
    }

    fn update_model(&mut self) {
        let alliances = self.stage.app.world().resource::<Alliances>().clone();
        let allies = BTreeSet::from_iter(
            TEAMS
                .into_iter()
                .flat_map(|team| alliances.allies_of(team).map(move |ally| (team, ally))),
        );
        let (new_allies, known) = (&allies - &self.allies, self.explored.clone());
        new_allies.iter().for_each(|(team, ally)| {
            self.explored[team.0 as usize].extend(&known[ally.0 as usize])
        });
        for (unit, ally) in self.discovered.clone() {
            let told = new_allies.iter().filter(|pair| pair.1 == ally);
            self.discovered.extend(told.map(|&(team, _)| (unit, team)));
        }
        self.allies = allies;

        let (active, ground, mut lighting) =
            (self.active(), map_of(self.stage.level), Lighting::new());
        let blockers =
            active.iter().filter(|&&unit| self.stage.get::<SightBlocker>(unit).is_some());
        let blocked = Tiles::from_iter(
            blockers.flat_map(|&unit| self.body_of(unit)).map(|tile| self.wrapped(tile).into()),
        );
        let map = Obstructed::new(&ground, |tile| blocked.contains(&tile.into()));
        lighting.set_ambient(
            self.stage
                .app
                .world()
                .get_resource::<Ambience>()
                .map_or([0; 3], |ambience| ambience.colour),
        );
        lighting.set_dark_level(
            self.stage.app.world().get_resource::<Ambience>().map_or(0, |_| DARK_LEVEL),
        );
        active.iter().for_each(|&unit| {
            _ = self
                .stage
                .get::<LightSource>(unit)
                .map(|source| lighting.add_light(self.tile_of(unit), source.0))
        });
        lighting.update(&map);
        let view_of = |team: Team, must_detect: bool| {
            let sees = |&unit: &Entity, tile: IVec2| {
                let Some(viewer) = self
                    .stage
                    .get::<Viewer>(unit)
                    .filter(|viewer| alliances.are_allied(viewer.team, team))
                else {
                    return false;
                };
                let side = if self.stage.get::<SightBlocker>(unit).is_some() {
                    self.body_of(unit).width()
                } else {
                    1
                };
                let dark_radius = self.stage.get::<DarkRadius>(unit).map_or(99, |radius| radius.0);
                (!must_detect || self.stage.get::<Detector>(unit).is_some())
                    && lighting.can_see(
                        &map,
                        &viewer.sight.with_body(side, side),
                        dark_radius,
                        self.tile_of(unit),
                        tile,
                    )
            };
            distinct(BOUNDS.tiles().filter(|&tile| active.iter().any(|unit| sees(unit, tile))))
        };
        let (visible, detected) =
            (TEAMS.map(|team| view_of(team, false)), TEAMS.map(|team| view_of(team, true)));

        let mut seen = BTreeMap::new();
        for (&unit, (index, team)) in active
            .iter()
            .flat_map(|unit| TEAMS.into_iter().enumerate().map(move |team| (unit, team)))
        {
            let is_friend = self
                .stage
                .get::<Viewer>(unit)
                .is_some_and(|viewer| alliances.are_allied(viewer.team, team));
            let tiles = if self.stage.get::<Cloaked>(unit).is_some() && !is_friend {
                &detected[index]
            } else {
                &visible[index]
            };
            let (body, red, rule) = (
                self.body_of(unit),
                red_of(self.stage.get(unit).unwrap()),
                self.stage.get(unit).copied(),
            );
            seen.extend(self.first_in(body, tiles).map(|tile| {
                ((unit, team), Glimpse { tile, body, red, rule, has_looked_away: false })
            }));
        }
        self.explored
            .iter_mut()
            .zip(&visible)
            .for_each(|(explored, visible)| explored.extend(visible));
        self.undrawn = Default::default();
        for (&(_, team), glimpse) in &seen {
            let is_building = map.is_opaque(glimpse.tile);
            let tiles = Vec::from_iter(
                glimpse.body.tiles().filter(|_| is_building).map(|tile| self.wrapped(tile).into()),
            );
            let new = tiles.into_iter().filter(|&tile| self.explored[team.0 as usize].insert(tile));
            self.undrawn[team.0 as usize].extend(new);
        }

        let lost = self.seen.iter().filter(|(key, glimpse)| {
            !seen.contains_key(key)
                && matches!(glimpse.rule, Some(UnderFog::LeaveMarker | UnderFog::LeaveGhost))
        });
        let lost = Vec::from_iter(lost.map(|(&key, &glimpse)| (key, glimpse)));
        let mut markers = BTreeMap::new();
        let mut keep = |key: (Entity, Team), glimpse: Glimpse, is_new: bool| {
            let is_in_view = self.first_in(glimpse.body, &visible[key.1.0 as usize]).is_some();
            let may_linger = !glimpse.has_looked_away
                && glimpse.rule == Some(UnderFog::LeaveMarker)
                && (!is_new || active.contains(&key.0));
            let is_kept = !seen.contains_key(&key) && (!is_in_view || may_linger);
            let glimpse =
                Glimpse { has_looked_away: glimpse.has_looked_away || !is_in_view, ..glimpse };
            is_kept.then(|| (key, *markers.entry(key).or_insert(glimpse)))
        };
        let mut standing = Vec::from_iter(
            self.markers.iter().filter_map(|(&key, &glimpse)| keep(key, glimpse, false)),
        );
        standing.extend(lost.into_iter().filter_map(|(key, glimpse)| keep(key, glimpse, true)));
        for &(team, ally) in &new_allies {
            standing
                .iter()
                .filter(|(key, _)| key.1 == ally)
                .for_each(|&(key, glimpse)| _ = keep((key.0, team), glimpse, false));
        }
        self.discovered.extend(seen.keys());
        (self.visible, self.seen, self.markers) = (visible, seen, markers);
    }

    fn frame(&mut self, is_paused: bool) {
        let is_fixed = self.stage.app.get_schedule(Tick).is_some();
        if !(is_paused && is_fixed) {
            self.update_model();
        }
        self.stage.play(Action::Frame { is_paused });
        self.seen.retain(|(unit, _), _| self.stage.units.contains(unit) || (is_paused && is_fixed));
        self.check();
    }

    fn check(&mut self) {
        let (shown, is_spectator) = (
            self.stage.app.world().resource::<ShownTeam>().0,
            self.stage.app.world().contains_resource::<Spectator>(),
        );
        for (team, tile) in
            TEAMS.into_iter().flat_map(|team| BOUNDS.tiles().map(move |tile| (team, tile)))
        {
            let has = |tiles: &[Tiles; 3]| tiles[team.0 as usize].contains(&tile.into());
            let rank = usize::from(has(&self.explored)) + usize::from(has(&self.visible));
            assert_eq!(
                fogs(&mut self.stage.app).state(team, tile),
                [Unseen, Explored, Visible][rank],
                "{team:?} at {tile}"
            );
            let is_lit = rank == 2 && self.stage.app.world().contains_resource::<Ambience>();
            if team == shown && !is_spectator && !is_lit && !has(&self.undrawn) {
                assert_eq!(
                    colour_at(&mut self.stage.app, tile),
                    [UNSEEN, EXPLORED, VISIBLE][rank],
                    "at {tile}"
                );
            }
        }

        for news in drain::<TilesDiscovered>(&mut self.stage.app) {
            assert!(
                news.tiles().all(|tile| self.announced[news.team.0 as usize].insert(tile.into()))
            );
        }
        assert_eq!(
            self.announced,
            [0, 1, 2].map(|team| &self.explored[team] - &self.undrawn[team])
        );

        let seen = BTreeSet::from_iter(
            self.seen.keys().copied().filter(|(unit, _)| self.stage.units.contains(unit)),
        );
        let spotted = BTreeSet::from_iter(
            drain::<EntitySpotted>(&mut self.stage.app).iter().map(|news| (news.entity, news.team)),
        );
        let lost = BTreeSet::from_iter(
            drain::<EntityLost>(&mut self.stage.app).iter().map(|news| (news.entity, news.team)),
        );
        assert_eq!((spotted, lost), (&seen - &self.told, &self.told - &seen));
        self.told = seen;

        for unit in
            self.active().into_iter().filter(|&unit| self.stage.get::<ChildOf>(unit).is_none())
        {
            let is_known = match self.stage.get(unit) {
                None => true,
                Some(UnderFog::StayDiscovered) => self.discovered.contains(&(unit, shown)),
                Some(_) => self.told.contains(&(unit, shown)),
            };
            assert_eq!(
                self.stage.get::<InheritedVisibility>(unit).unwrap().get(),
                is_spectator || is_known,
                "{unit}"
            );
        }
        let expected = self.markers.iter().map(|(&key, glimpse)| {
            (key, (glimpse.tile, glimpse.red, key.1 == shown && !is_spectator))
        });
        let expected: BTreeMap<_, _> = expected.collect();
        assert_eq!(self.stage.drawn_markers(), expected);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_plugin_equals_a_recomputation(is_fixed: bool, level in 0..4_u64, actions in prop::collection::vec(actions(), 0..120)) {
        let (allies, visible, explored, undrawn, announced, seen, discovered, markers, told) = Default::default();
        let stage = Stage::new(is_fixed, level);
        let mut game = Game { stage, allies, visible, explored, undrawn, announced, seen, discovered, markers, told };
        game.frame(false);
        actions.into_iter().for_each(|action| game.play(action));
    }
}
