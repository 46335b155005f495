//! After each frame of a random history, the plugin must equal a plain recomputation.

mod checks;
mod team_memory;

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::history::{
    Action, BOUNDS, DARK_LEVEL, Rewinding, Stage, TEAMS, Tick, actions, map_of, red_of,
};
use super::*;
use crate::support::{Tiles, distinct, seeded};
use team_memory::{Glimpse, Looks, TeamMemory};

/// All that the model knows, which a rewind puts back. Units go by their names.
#[derive(Clone, Default)]
struct Known {
    /// Pairs of a team and one whose sight it has.
    allies: BTreeSet<(Team, Team)>,
    visible: [Tiles; 3],
    explored: [Tiles; 3],
    announced: [Tiles; 3],
    memory: TeamMemory,
    /// The memory at the time that each of the units was streamed out.
    streamed_out: Vec<TeamMemory>,
    /// Whether any unit was shown to a team wherever it is.
    has_owners: bool,
}

/// Each message that observers have had, with whether it was a spotting.
#[derive(Resource, Default)]
struct Heard(Vec<(Entity, Team, bool)>);

struct Game {
    stage: Stage,
    /// The same history without any `UnderFog`, as on a server.
    headless: Stage,
    known: Known,
    snapshot: Option<Known>,
    /// The units whose `Spottable` has been through an update.
    spotted_units: BTreeSet<Entity>,
    told: BTreeSet<(Entity, Team)>,
    /// Whether a `Spottable` has been replaced since the last check, which makes more messages.
    has_reinserted: bool,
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

    fn tiles_of(&self, body: Bounds) -> Vec<IVec2> {
        body.tiles().map(|tile| self.wrapped(tile)).collect()
    }

    fn new(is_fixed: bool, level: u64) -> Self {
        let [mut stage, headless] = [(); 2].map(|()| Stage::new(is_fixed, level));
        stage
            .app
            .init_resource::<Heard>()
            .add_observer(|news: On<EntitySpotted>, mut heard: ResMut<Heard>| {
                heard.0.push((news.entity, news.team, true))
            })
            .add_observer(|news: On<EntityLost>, mut heard: ResMut<Heard>| {
                heard.0.push((news.entity, news.team, false))
            });
        let (known, snapshot, spotted_units, told, has_reinserted) = Default::default();
        Self { stage, headless, known, snapshot, spotted_units, told, has_reinserted }
    }

    fn play_on_both(&mut self, action: Action) {
        self.stage.play(action.clone());
        self.headless.play(action);
        for &unit in &self.headless.units {
            self.headless.app.world_mut().entity_mut(unit).remove::<UnderFog>();
        }
    }

    fn play(&mut self, action: Action) {
        match action {
            Action::SaveAndLoad => self.save_and_load(),
            Action::Frame { is_paused } => self.frame(is_paused),
            Action::NextLevel => {
                self.play_on_both(action);
                let Known { allies, has_owners, .. } = std::mem::take(&mut self.known);
                self.known.allies = allies;
                // While paused, owners would see their units in the places of the level before.
                if has_owners {
                    self.frame(false);
                }
            }
            Action::StreamOut(_) => {
                // A game saves what the last update knew, so no new level may be pending.
                self.frame(false);
                self.play_on_both(action);
                self.known
                    .streamed_out
                    .resize(self.stage.streamed_out.len(), self.known.memory.clone());
            }
            Action::StreamIn => {
                self.frame(false);
                self.play_on_both(action);
                if let Some(saved) = self.known.streamed_out.pop() {
                    let unit = *self.stage.units.last().unwrap();
                    self.known.memory.load(self.stage.name_of(unit), &saved, self.looks_of(unit));
                    self.frame(false);
                }
            }
            Action::Reinsert(_) => {
                self.frame(false);
                self.play_on_both(action);
                self.has_reinserted = true;
                self.frame(false);
            }
            Action::TakeSnapshot => {
                self.frame(false);
                self.play_on_both(action);
                self.snapshot = Some(self.known.clone());
            }
            Action::Rewind(how) => self.rewind(how),
            _ => self.play_on_both(action),
        }
    }

    fn rewind(&mut self, how: Rewinding) {
        let Some(snapshot) = self.snapshot.clone() else { return };
        self.play_on_both(Action::Rewind(how));
        (self.known, self.has_reinserted) = (snapshot, true);
        self.spotted_units = self.stage.units.iter().copied().collect();
        let looks = |&unit: &Entity| {
            (
                self.stage.name_of(unit),
                (red_of(self.stage.get(unit).unwrap()), self.looks_of(unit).rule),
            )
        };
        let present = BTreeMap::from_iter(self.stage.units.iter().map(looks));
        if how == Rewinding::FromSave {
            self.known.memory.lose_looks(|unit| present.get(&unit).map(|looks| looks.0));
        }
        // All of this is as it was at once, and not only after an update.
        self.check_tiles(false);
        self.check_sightings();
        let markers =
            self.stage.drawn_markers().into_iter().map(|(key, (tile, red, _))| (key, (tile, red)));
        assert_eq!(BTreeMap::from_iter(markers), self.known.memory.markers());

        if how == Rewinding::FromSave {
            self.known.memory.give_looks(|unit| {
                present.get(&unit).map(|&(red, rule)| Looks { red: Some(red), rule })
            });
        }
        // A loaded game is updated even while it is paused.
        self.update_model();
        self.play_on_both(Action::Frame { is_paused: true });
        self.check();
        self.frame(false);
    }

    /// The markers of entities that still stand where they were seen must come back. A save knows less
    /// of the others, so the model goes on from a level without any.
    fn save_and_load(&mut self) {
        self.frame(false);
        let before = self.stage.drawn_markers();
        self.play_on_both(Action::SaveAndLoad);
        // The level starts in a frame of its own, as it does for a game that loads in `Update`.
        self.has_reinserted = true;
        for is_paused in [true, false] {
            self.play_on_both(Action::Frame { is_paused });
            self.check_messages();
        }
        let loaded = self.stage.drawn_markers();
        for unit in self.stage.units.iter().map(|&unit| self.stage.name_of(unit)) {
            for key in TEAMS.map(|team| (unit, team)).iter().filter(|key| before.contains_key(key))
            {
                assert_eq!(loaded.get(key).map(|marker| marker.0), Some(before[key].0), "{key:?}");
            }
        }
        self.check_tiles(false);
        self.check_sightings();
        drain::<TilesDiscovered>(&mut self.stage.app);
        self.play(Action::NextLevel);
    }

    /// A disabled unit has none that a marker could copy.
    fn looks_of(&self, unit: Entity) -> Looks {
        let rule =
            self.stage.get(unit).copied().filter(|_| self.stage.get::<Disabled>(unit).is_none());
        Looks { red: self.stage.get(unit).map(red_of), rule }
    }

    fn update_model(&mut self) {
        let alliances = self.stage.app.world().resource::<Alliances>().clone();
        let pairs = TEAMS.into_iter().flat_map(|team| TEAMS.map(|ally| (team, ally)));
        let allies = BTreeSet::from_iter(
            pairs.filter(|&(team, ally)| team != ally && alliances.shares_sight(ally, team)),
        );
        let (new_allies, known) = (&allies - &self.known.allies, self.known.explored.clone());
        for (team, ally) in &new_allies {
            self.known.explored[team.0 as usize].extend(&known[ally.0 as usize]);
        }
        let mut memory = std::mem::take(&mut self.known.memory);
        memory.share(&new_allies);
        self.known.allies = allies;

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
        let altitude_of = |unit| self.stage.get::<Altitude>(unit).map_or(0, |altitude| altitude.0);
        // The map's standing height is 2, which a sight by levels does not take.
        let height_of = |sight: Sight| if sight.is_by_levels() { 0 } else { 2 };
        let standing = |sight: Sight| sight.with_height(height_of(sight));
        let raised =
            |sight: Sight, unit| sight.with_eye_height(sight.eye_height() + altitude_of(unit));
        for &unit in &active {
            if let Some(LightSource(light)) = self.stage.get(unit) {
                lighting.add_light(
                    self.tile_of(unit),
                    light.with_sight(raised(standing(light.sight()), unit)),
                );
            }
        }
        lighting.update(&map);

        let is_creature = |unit| {
            self.stage.get::<SightBlocker>(unit).is_none()
                && self.stage.get::<Viewer>(unit).is_some()
        };
        let sees_in =
            |team: Team, tile: IVec2, altitude: u16, must_detect: bool, is_cleared: bool| {
                let is_opaque = |other| map.is_opaque(other) && !(is_cleared && other == tile);
                let map = (&map).with_blocks(|other| {
                    if is_opaque(other) { Blocks::WALL } else { Blocks::default() }
                });
                active.iter().any(|&unit| {
                    let Some(viewer) = self.stage.get::<Viewer>(unit) else { return false };
                    let side = self
                        .stage
                        .get::<SightBlocker>(unit)
                        .map_or(1, |_| self.body_of(unit).width());
                    let dark_radius =
                        self.stage.get::<DarkRadius>(unit).map_or(99, |radius| radius.0);
                    let sees_by = |sight: Sight| {
                        let sight = raised(sight.with_body(side, side), unit);
                        lighting.can_see(&map, &sight, dark_radius, self.tile_of(unit), tile)
                    };
                    let sloped = if viewer.sight.is_by_levels() {
                        Sight::new(viewer.sight.radius()).with_height(0)
                    } else {
                        standing(viewer.sight)
                    };
                    alliances.shares_sight(viewer.team, team)
                        && (!must_detect || self.stage.get::<Detector>(unit).is_some())
                        && (sees_by(standing(viewer.sight))
                            || (altitude > 0
                                && sees_by(
                                    sloped.with_target_height(sloped.target_height() + altitude),
                                )))
                })
            };
        let sees =
            |team, tile, altitude, must_detect| sees_in(team, tile, altitude, must_detect, false);
        let visible =
            TEAMS.map(|team| distinct(BOUNDS.tiles().filter(|&tile| sees(team, tile, 0, false))));
        let explored = [0, 1, 2].map(|team| &self.known.explored[team] | &visible[team]);
        let state = |team: Team, tile: IVec2| state_in(&visible, &explored, team, tile);

        let mut seen = BTreeMap::new();
        let mut has_owners = false;
        for (unit, team) in active.iter().flat_map(|&unit| TEAMS.map(|team| (unit, team))) {
            let shares_sight = |other: Team| alliances.shares_sight(other, team);
            let owner = self.stage.get::<OwnedBy>(unit).map(|owner| owner.0);
            let revealed_to =
                self.stage.get::<RevealedTo>(unit).into_iter().flat_map(|teams| teams.0.clone());
            let shown_to = Vec::from_iter(
                revealed_to
                    .chain(owner)
                    .chain(self.stage.get::<Viewer>(unit).map(|viewer| viewer.team)),
            );
            let is_friend =
                self.stage.get::<Viewer>(unit).is_some_and(|viewer| shares_sight(viewer.team));
            let must_detect = self.stage.get::<Cloaked>(unit).is_some() && !is_friend;
            let tiles = self.tiles_of(self.body_of(unit));
            let tile = if shown_to.iter().copied().any(shares_sight) {
                has_owners = true;
                tiles.iter().copied().min_by_key(|&tile| state(team, tile) != Visible)
            } else {
                tiles.iter().copied().find(|&tile| {
                    sees_in(team, tile, altitude_of(unit), must_detect, is_creature(unit))
                })
            };
            let glimpse =
                tile.map(|tile| Glimpse::new(tile, self.body_of(unit), tiles, self.looks_of(unit)));
            let glimpse = glimpse.map(|glimpse| glimpse.with_traits(shown_to, altitude_of(unit)));
            seen.extend(glimpse.map(|glimpse| ((self.stage.name_of(unit), team), glimpse)));
        }

        let mut with_middles = explored.clone();
        for (&(name, team), glimpse) in seen.iter().filter(|(_, glimpse)| glimpse.tiles.len() > 1) {
            let unit = *active.iter().find(|&&unit| self.stage.name_of(unit) == name).unwrap();

            let is_building =
                !is_creature(unit) && BOUNDS.contains(glimpse.tile) && map.is_opaque(glimpse.tile);
            let tiles = glimpse
                .tiles
                .iter()
                .filter(|&&tile| is_building && BOUNDS.contains(tile))
                .map(|&tile| <(i32, i32)>::from(tile));
            with_middles[team.0 as usize].extend(tiles);
        }
        let present = BTreeSet::from_iter(active.iter().map(|&unit| self.stage.name_of(unit)));
        let would_see = |team, glimpse: &Glimpse| {
            glimpse.shown_to.iter().any(|&other| alliances.shares_sight(other, team))
                || sees(team, glimpse.tile, glimpse.altitude, false)
        };
        memory.update(seen, state, &present, would_see);
        self.known = Known {
            visible,
            explored: with_middles,
            memory,
            has_owners,
            ..std::mem::take(&mut self.known)
        };
        self.spotted_units = self.stage.units.iter().copied().collect();
    }

    fn frame(&mut self, is_paused: bool) {
        let is_fixed = self.stage.app.get_schedule(Tick).is_some();
        if !(is_paused && is_fixed) {
            self.update_model();
        }
        self.play_on_both(Action::Frame { is_paused });
        self.check();
    }
}

fn state_in(visible: &[Tiles; 3], explored: &[Tiles; 3], team: Team, tile: IVec2) -> FogState {
    let has = |tiles: &[Tiles; 3]| usize::from(tiles[team.0 as usize].contains(&tile.into()));
    [Unseen, Explored, Visible][has(explored) + has(visible)]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_plugin_equals_a_recomputation(is_fixed: bool, level in 0..4_u64, actions in prop::collection::vec(actions(), 0..120)) {
        let mut game = Game::new(is_fixed, level);
        game.frame(false);
        actions.into_iter().for_each(|action| game.play(action));
    }
}
