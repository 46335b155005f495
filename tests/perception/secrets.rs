//! Fog tells nothing: two histories that show a team the same give it the same answers.

use std::fmt::Debug;

use gridsight::{IVec2, IVec3, Sight, Team};
use proptest::prelude::*;

use super::game::{Game, TEAMS, Turn, Unit, deeds};
use super::kinds::{Facts, Kind, edges_around, flat_towers, wall_on};
use crate::storeys::tower::{Tower, towers};
use crate::support::seeded;

const TEAM: Team = TEAMS[0];

/// The tiles that the team sees, with their light and contents, and the actors that it sees or has just seen die.
fn shown<P: Kind>(game: &Game<P>) -> impl PartialEq + use<P> {
    let (team, map) = (game.world.team(TEAM), P::map(&game.stack, game.has_log));
    let is_blocked = |place| {
        game.units
            .iter()
            .any(|unit| unit.is_alive && unit.role.blocks_sight && covers(game, unit, place))
    };
    // Seeing a building explores all of it.
    let tiles = Vec::from_iter(team.visible().chain(team.discovered()).map(|place| {
        let (cell, storey) = (place.cell(), game.stack.storey(place.cell().z));
        let edges = Vec::from_iter(
            edges_around(storey, cell.truncate()).into_iter().map(|edge| wall_on(storey, edge)),
        );
        let floors = [cell, cell.saturating_add(IVec3::Z)].map(|cell| game.stack.has_floor(cell));
        (
            place,
            team.light(&map, place),
            game.item_in(cell),
            Facts::of(storey, cell.truncate()),
            edges,
            floors,
            is_blocked(cell),
        )
    }));
    let lost = Vec::from_iter(team.lost().map(|seen| seen.actor));
    let actors = game
        .units
        .iter()
        .enumerate()
        .filter(|(_, unit)| team.sees(unit.id) || lost.contains(&unit.id));
    (
        tiles,
        Vec::from_iter(actors.map(|(index, unit)| {
            (
                index,
                unit.is_alive,
                team.sees(unit.id).then(|| (game.world.actor(unit.id), team.last_seen(unit.id))),
            )
        })),
    )
}

fn covers<P: Kind>(game: &Game<P>, unit: &Unit, cell: IVec3) -> bool {
    let (width, height) =
        unit.role.body.or(unit.role.rules.map(|rules| rules.body)).unwrap_or((1, 1));
    let body = Sight::new(0).with_body(width, height);
    unit.cell.z == cell.z
        && body
            .body_tiles(game.stack.storey(cell.z), unit.cell.truncate())
            .any(|tile| tile == cell.truncate())
}

/// Everything that the team can be asked.
fn answers<P: Kind>(game: &Game<P>) -> impl PartialEq + Debug + use<P> {
    let team = game.world.team(TEAM);
    let tiles = Vec::from_iter(game.tower.cells().map(|cell| {
        let known = P::on_known_storey(&team, cell.z, |map| {
            (
                Facts::of(map, cell.truncate()),
                Vec::from_iter(
                    edges_around(map, cell.truncate()).into_iter().map(|edge| wall_on(map, edge)),
                ),
            )
        });
        (
            team.state(P::of(cell)),
            team.remembered(P::of(cell)).copied(),
            known,
            P::has_known_floor(&team, cell),
        )
    }));
    let sightings = Vec::from_iter(
        game.units
            .iter()
            .map(|unit| team.sighting(unit.id).map(|seen| (seen.place, seen.whereabouts))),
    );
    let lists = [
        team.entered().count(),
        team.left().count(),
        team.discovered().count(),
        team.spotted().count(),
        team.lost().count(),
    ];
    (tiles, sightings, lists, team.sightings().count())
}

/// Plays each round in two games, and a secret in the second if that does not show. It ends when an old secret comes to light.
fn play<P: Kind>(tower: Tower, is_night: bool, cast: Vec<Turn>, rounds: Vec<(Turn, Vec<Turn>)>) {
    let mut plain = Game::<P>::new(tower, true);
    cast.iter().chain(is_night.then_some(&Turn::Night(20))).for_each(|turn| plain.play(turn));
    let mut secretive = plain.clone();
    // The two games number their units alike only if neither adds any.
    for (turn, secrets) in rounds.into_iter().filter(|(turn, _)| !matches!(turn, Turn::Add(..))) {
        plain.play(&turn);
        plain.update();
        secretive.play(&turn);
        let with_secret = |secret: &Turn, game: &Game<P>| {
            let mut game = game.clone();
            game.play(secret);
            game
        };
        let shows_the_same = |game: &Game<P>| {
            let mut game = game.clone();
            game.update();
            shown(&game) == shown(&plain)
        };
        for secret in secrets.iter().filter(|secret| !matches!(secret, Turn::Add(..))) {
            secretive =
                Some(with_secret(secret, &secretive)).filter(shows_the_same).unwrap_or(secretive);
        }
        secretive.update();
        if shown(&secretive) != shown(&plain) {
            return;
        }
        assert_eq!(answers(&plain), answers(&secretive));
    }
}

fn casts() -> impl Strategy<Value = Vec<Turn>> {
    prop::collection::vec(
        deeds().prop_filter("an actor", |turn| matches!(turn, Turn::Add(..))),
        3..9,
    )
}

fn rounds() -> impl Strategy<Value = Vec<(Turn, Vec<Turn>)>> {
    prop::collection::vec((deeds(), prop::collection::vec(deeds(), 0..3)), 1..14)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn on_a_flat_map(tower in flat_towers(16), is_night: bool, cast in casts(), rounds in rounds()) {
        play::<IVec2>(tower, is_night, cast, rounds);
    }

    #[test]
    fn across_storeys(tower in towers(9, 3), is_night: bool, cast in casts(), rounds in rounds()) {
        play::<IVec3>(tower, is_night, cast, rounds);
    }
}
