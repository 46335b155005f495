//! Random games, in which all that a team can be asked must follow from plain questions about pairs of cells.

use std::collections::BTreeSet;

use gridsight::{Blocks, Bounds, FogState, IVec2, IVec3, PerceptionOf, Team, Whereabouts};
use proptest::prelude::*;

use super::game::{Game, TEAMS, Turn, Unit, turns};
use super::kinds::{Facts, Kind, edges_around, flat_towers, wall_on};
use super::truth::{LastSeen, Mind, Model, Truth, raised};
use crate::storeys::tower::{Cells, Tower, distinct_cells, towers};
use crate::support::seeded;

impl Model {
    fn play<P: Kind>(&mut self, game: &Game<P>, turn: &Turn) {
        let index = |team| TEAMS.iter().position(|&other| other == team).unwrap();
        match *turn {
            Turn::Reveal(team, at, radius) => {
                let Mind { explored, revealed, .. } = &mut self.minds[index(team)];
                revealed.extend(
                    game.cells_around(at, radius)
                        .into_iter()
                        .map(<[i32; 3]>::from)
                        .filter(|&cell| explored.insert(cell)),
                );
            }
            Turn::Forget(team, at, radius) => {
                self.minds[index(team)].forget(game.cells_around(at, radius))
            }
            Turn::Night(level) => (self.is_night, self.ambient) = (Some(true), [0, 0, level]),
            Turn::Day(level) => (self.is_night, self.ambient) = (Some(false), [level; 3]),
            Turn::DarkLevel(level) => self.dark_level = level,
            Turn::Reset => self.minds.iter_mut().for_each(|mind| {
                *mind = Mind { in_sight: mind.in_sight.clone(), ..Mind::default() }
            }),
            _ => {}
        }
    }

    /// After an update of the game.
    fn follow<P: Kind>(&mut self, game: &Game<P>) {
        let (before, alliances) = (self.minds.clone(), game.world.alliances());
        for (mind, team) in self.minds.iter_mut().zip(TEAMS) {
            for (ally_mind, ally) in before.iter().zip(TEAMS) {
                if alliances.shares_sight(ally, team) && !self.alliances.shares_sight(ally, team) {
                    mind.learn_from(ally_mind, &game.stack);
                    self.has_had_allies = true;
                }
            }
        }
        self.alliances = alliances.clone();
        let model = self.clone();
        let truth = Truth::new(game, &model);
        for (mind, team) in self.minds.iter_mut().zip(TEAMS) {
            check_team(&truth, team, mind);
        }
        check_pairs(&truth);
    }
}

fn check_team<P: Kind>(truth: &Truth<'_, P>, team: Team, mind: &mut Mind) {
    let (game, view) = (truth.game, truth.game.world.team(team));
    let map = P::map(&game.stack, game.has_log);
    let cells = |places: &mut dyn Iterator<Item = P>| distinct_cells(places.map(P::cell));

    let mut visible = Cells::new();
    for (index, cell) in game.tower.cells().enumerate() {
        let mut seeing =
            Vec::from_iter(truth.onlookers(team).filter(|unit| truth.sees_cell(unit, cell)));
        visible.extend((!seeing.is_empty()).then_some(cell.to_array()));
        if index % 5 == 0 {
            seeing.sort_by_key(|unit| unit.id);
            assert!(
                view.viewers_seeing(&map, P::of(cell)).eq(seeing.iter().map(|unit| unit.id)),
                "at {cell}"
            );
            let mut count = [9];
            view.read_viewer_counts(
                &map,
                P::area(Bounds::around(cell.truncate(), 0), cell.z),
                &mut count,
            );
            assert_eq!(count[0] as usize, seeing.len());
            check_light(truth, view.light(&map, P::of(cell)), cell, !seeing.is_empty());
            let sees_prone = |unit: &Unit| {
                let sight = Truth::<P>::rules(unit)
                    .map(|rules| raised(rules.sight(), unit).with_target_height(1));
                sight.is_some_and(|sight| truth.sees_by(&truth.map, unit, sight, cell))
            };
            assert_eq!(
                view.can_see_target(&map, P::of(cell), 1),
                truth.onlookers(team).any(sees_prone),
                "at {cell}"
            );
        }
    }
    assert_eq!(cells(&mut view.visible()), visible);
    assert_eq!(cells(&mut view.entered()), &visible - &mind.visible);
    assert_eq!(cells(&mut view.left()), &mind.visible - &visible);
    let mut discovered = &(&visible - &mind.explored) | &mind.revealed;
    mind.explored.extend(&visible);
    mind.visible = visible;

    mind.visible
        .clone()
        .into_iter()
        .map(IVec3::from)
        .for_each(|cell| mind.record(&truth.map, cell, game.item_in(cell)));
    for cell in std::mem::take(&mut mind.revealed)
        .into_iter()
        .filter(|cell| !mind.tiles.contains_key(cell))
        .collect::<Vec<_>>()
    {
        mind.record(&game.stack, cell.into(), game.item_in(cell.into()));
    }
    for cell in check_sightings(truth, team, mind) {
        if game.tower.contains(cell) && mind.explored.insert(cell.into()) {
            discovered.insert(cell.into());
            mind.record(&truth.map, cell, game.item_in(cell));
        }
    }
    assert_eq!(cells(&mut view.discovered()), discovered);
    assert_eq!(
        (cells(&mut view.explored()), view.explored_count()),
        (mind.explored.clone(), mind.explored.len() as u64)
    );
    check_what_is_known(game, team, mind);
}

/// All that a team can answer at once after a load.
fn check_what_is_known<P: Kind>(game: &Game<P>, team: Team, mind: &Mind) {
    let view = game.world.team(team);
    for cell in game.tower.cells() {
        let (known, tile) = (mind.tiles.get(&cell.to_array()), cell.truncate());
        assert_eq!(
            (view.state(P::of(cell)), view.remembered(P::of(cell))),
            (mind.state(cell), known.map(|(_, item)| item)),
            "at {cell}"
        );
        P::on_known_storey(&view, cell.z, |map| {
            assert_eq!(
                Facts::of(map, tile),
                known.map(|(facts, _)| *facts).unwrap_or_default(),
                "at {cell}"
            );
            for edge in edges_around(game.stack.storey(cell.z), tile) {
                assert_eq!(
                    wall_on(map, edge),
                    mind.edges.get(&(cell.z, edge)).copied().unwrap_or_default(),
                    "{edge:?} on {}",
                    cell.z
                );
            }
        });
        let has_floor = mind.floors.get(&cell.to_array()).copied().unwrap_or(true);
        assert_eq!(P::has_known_floor(&view, cell).unwrap_or(has_floor), has_floor, "under {cell}");
    }
}

fn check_light<P: Kind>(truth: &Truth<'_, P>, drawn: [u8; 3], cell: IVec3, is_visible: bool) {
    let mut lights = truth.lights.clone();
    lights.set_ambient(truth.model.ambient);
    let level = lights.level(cell);
    assert_eq!(drawn != [0; 3], is_visible, "at {cell}");
    if is_visible && !truth.map.is_opaque(cell) && level.iter().any(|&channel| channel >= 40) {
        assert_eq!(drawn, level, "at {cell}");
    }
}

/// Returns the cells of the buildings in sight.
fn check_sightings<P: Kind>(truth: &Truth<'_, P>, team: Team, mind: &mut Mind) -> Vec<IVec3> {
    let (units, view) = (&truth.game.units, truth.game.world.team(team));
    let in_sight = BTreeSet::from_iter(
        truth.units().filter(|(_, unit)| truth.does_team_see(team, unit)).map(|(index, _)| index),
    );
    let ids = |indices: BTreeSet<usize>| {
        BTreeSet::from_iter(indices.into_iter().map(|index| units[index].id))
    };
    assert_eq!(
        BTreeSet::from_iter(view.spotted().map(|seen| seen.actor)),
        ids(&in_sight - &mind.in_sight)
    );
    assert_eq!(
        BTreeSet::from_iter(view.lost().map(|seen| seen.actor)),
        ids(&mind.in_sight - &in_sight)
    );

    let mut buildings = Vec::new();
    for (index, unit) in units.iter().enumerate() {
        let last_seen = view.last_seen(unit.id).map(P::cell);
        assert_eq!(view.sees(unit.id), in_sight.contains(&index), "{unit:?}");
        if let Some(cell) = last_seen.filter(|_| in_sight.contains(&index)) {
            let body = truth.body(unit);
            assert!(body.contains(&cell));
            let is_wall = truth.game.tower.contains(cell) && truth.map.is_opaque(cell);
            let is_fixed = || {
                unit.role.rules.is_none()
                    && Blocks::of_tile(truth.map.storey(cell.z), cell.truncate()).steps
            };
            buildings.extend(
                body.iter().filter(|_| {
                    body.len() > 1 && is_wall && (unit.role.blocks_sight || is_fixed())
                }),
            );
            mind.last_seen.insert(index, LastSeen { cell, body, has_looked_away: false });
            continue;
        }
        let expected = mind
            .last_seen
            .remove(&index)
            .filter(|last| mind.state(last.cell) != FogState::Unseen)
            .and_then(|last| {
                let is_in_view =
                    last.body.iter().any(|&cell| mind.state(cell) == FogState::Visible);
                let died_in_sight = !unit.is_alive
                    && mind.in_sight.contains(&index)
                    && truth.does_team_see(team, unit);
                let is_gone = died_in_sight || (is_in_view && last.has_looked_away);
                (!is_gone).then_some(LastSeen {
                    has_looked_away: last.has_looked_away || !is_in_view,
                    ..last
                })
            });
        if !truth.model.has_had_allies {
            assert_eq!(last_seen, expected.as_ref().map(|last| last.cell), "{unit:?}");
        }
        assert!(last_seen.is_none_or(|cell| view.state(P::of(cell)) != FogState::Unseen));
        mind.last_seen.extend(expected.map(|last| (index, last)));
    }
    let listed = Vec::from_iter(view.sightings());
    assert_eq!(listed.len(), units.iter().filter(|unit| view.last_seen(unit.id).is_some()).count());
    assert!(
        listed.iter().all(|seen| seen.whereabouts != Whereabouts::Gone
            && view.sighting(seen.actor) == Some(*seen))
    );
    mind.in_sight = in_sight;
    buildings
}

fn check_pairs<P: Kind>(truth: &Truth<'_, P>) {
    let (world, map) = (&truth.game.world, P::map(&truth.game.stack, truth.game.has_log));
    for (unit, target) in truth
        .game
        .units
        .iter()
        .flat_map(|unit| truth.game.units.iter().map(move |target| (unit, target)))
    {
        let is_cloak_lifted = unit.id == target.id
            || unit.role.is_detector
            || unit.role.team.is_some_and(|team| truth.does_team_see(team, target));
        let is_seen = unit.is_alive
            && target.is_alive
            && (!target.role.is_cloaked || is_cloak_lifted)
            && truth.body(target).into_iter().any(|cell| truth.sees_part_of(unit, target, cell));
        assert_eq!(world.sees(&map, unit.id, target.id), is_seen, "{unit:?} {target:?}");
        let can_hit =
            world.line_of_fire(&map, unit.id, target.id).is_some_and(|shot| P::is_clear(&shot));
        assert!(is_seen || !can_hit, "{unit:?} {target:?}");
        assert_eq!(world.exposure(&map, unit.id, target.id) > 0, can_hit, "{unit:?} {target:?}");
        assert_eq!(
            world.sees_tile(&map, unit.id, P::of(target.cell)),
            unit.is_alive && truth.sees_cell(unit, target.cell)
        );
    }
}

/// What follows the turns of a round.
#[derive(Clone, Copy, Debug)]
enum Interlude {
    None,
    /// Before the update, so that the save holds changes that have yet to take effect.
    SaveAndLoad,
    Checkpoint,
    /// The map is put back in place, or else replaced by its old copy.
    RollBack {
        is_map_replaced: bool,
    },
}

fn rounds() -> impl Strategy<Value = Vec<(Vec<Turn>, Interlude)>> {
    let interlude = prop_oneof![
        6 => Just(Interlude::None),
        1 => Just(Interlude::SaveAndLoad),
        1 => Just(Interlude::Checkpoint),
        1 => any::<bool>().prop_map(|is_map_replaced| Interlude::RollBack { is_map_replaced }),
    ];
    prop::collection::vec((prop::collection::vec(turns(), 0..5), interlude), 1..14)
}

fn play<P: Kind>(tower: Tower, has_log: bool, rounds: Vec<(Vec<Turn>, Interlude)>) {
    let (mut game, mut model) = (Game::<P>::new(tower, has_log), Model::default());
    let (mut checkpoint, mut client) = (None::<(Game<P>, Model)>, PerceptionOf::<P, ()>::new());
    game.update();
    for (turns, interlude) in rounds {
        for turn in &turns {
            game.play(turn);
            model.play(&game, turn);
        }
        match (interlude, checkpoint.clone()) {
            #[cfg(feature = "serde")]
            (Interlude::SaveAndLoad, _) => {
                let loaded =
                    postcard::from_bytes(&postcard::to_allocvec(&game.world).unwrap()).unwrap();
                assert!(game.world == loaded);
                game.world = loaded;
                model
                    .minds
                    .iter()
                    .zip(TEAMS)
                    .for_each(|(mind, team)| check_what_is_known(&game, team, mind));
            }
            (Interlude::Checkpoint, _) => checkpoint = Some((game.clone(), model.clone())),
            (Interlude::RollBack { is_map_replaced }, Some((mut old_game, old_model))) => {
                if !is_map_replaced {
                    old_game
                        .stack
                        .storeys()
                        .for_each(|z| *game.stack.storey_mut(z) = old_game.stack.storey(z).clone());
                    tower.cells().for_each(|cell| {
                        game.stack.set_floor(cell, old_game.stack.has_floor(cell))
                    });
                    std::mem::swap(&mut old_game.stack, &mut game.stack);
                }
                (game, model) = (old_game, old_model);
            }
            _ => {}
        }
        game.update();
        model.follow(&game);

        let server = game.world.team(TEAMS[0]);
        server.delta().inspect(|delta| client.apply(TEAMS[0], delta).unwrap());
        client.update(&P::map(&game.stack, has_log));
        let told = client.team(TEAMS[0]);
        assert!(tower.cells().all(|cell| told.state(P::of(cell)) == server.state(P::of(cell))));
        assert!(game.units.iter().all(|unit| told.sighting(unit.id) == server.sighting(unit.id)));
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn on_a_flat_map_all_follows_from_pairs(tower in prop_oneof![5 => flat_towers(14), 1 => flat_towers(80)], has_log in proptest::bool::weighted(0.8), rounds in rounds()) {
        play::<IVec2>(tower, has_log, rounds);
    }

    #[test]
    fn across_storeys_all_follows_from_pairs(tower in prop_oneof![towers(7, 4), towers(14, 3)], has_log in proptest::bool::weighted(0.8), rounds in rounds()) {
        play::<IVec3>(tower, has_log, rounds);
    }
}
