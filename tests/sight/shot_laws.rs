//! Law 6, and what else holds for every shot.

use std::mem::discriminant;

use gridsight::{Bounds, IVec2, Obstacle, Shot, ShotOutcome, Sight, TileMap};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::geometry::{Geometry, Ray};
use crate::support::oracle::{Mode, Rules};
use crate::support::world::{World, scenes};
use crate::support::{noise, seeded, turning::Turn};

/// The kind of a shot's outcome, and all the numbers that it tells.
fn summary(shot: Shot) -> String {
    let obstacle = if let ShotOutcome::Blocked(obstacle) = shot.outcome() {
        Some(discriminant(&obstacle))
    } else {
        None
    };
    let free_tiles = shot.path().rposition(|tile| Some(tile) == shot.last_free_tile());
    let numbers = (shot.haze(), free_tiles, shot.heights().collect::<Vec<_>>());
    format!("{:?} {obstacle:?} {numbers:?}", discriminant(&shot.outcome()))
}

fn is_creature(tile: IVec2) -> bool {
    noise(5, tile, 0).is_multiple_of(9)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn shots_have_no_favoured_direction((world, rules, viewer) in scenes(18), symmetry in 1..12_u8) {
        // It would fly on through the opaque tiles that stand in for a turned hexagon's border.
        prop_assume!(rules.mode != Mode::Unobstructed || world.tiling.hex_layout().is_none());
        let [before, after] = [0, symmetry].map(|symmetry| {
            let turn = Turn { world, symmetry, shift: [symmetry.into(); 2].into() };
            let (map, moved) = turn.map();
            let (rules, viewer) = turn.viewer(&map, rules, moved(viewer));
            let creatures: Vec<_> = world.bounds.tiles().filter(|&tile| is_creature(tile)).map(&moved).collect();
            Vec::from_iter(world.bounds.tiles().map(|tile| {
                let (sight, target) = (rules.sight(), moved(tile));
                let among = || sight.aim(&map, [viewer], [target]).among(|tile| creatures.contains(&tile));
                let low = || sight.aim(&map, [viewer], [target]).among_with_heights(|tile| 18 * u16::from(creatures.contains(&tile)));
                let aimed = [low(), low().arcing(9).flying_on(), among(), among().flying_on(), among().round_creatures(), among().round_creatures().flying_on()].map(|aim| aim.shot().unwrap());
                (tile, [sight.line_of_fire(&map, viewer, target), sight.line_of_fire_through(&map, viewer, target)].map(summary), aimed.map(summary))
            }))
        });
        for (before, after) in before.into_iter().zip(after) {
            prop_assert_eq!(before, after);
        }
    }

    #[test]
    fn creatures_only_shorten_a_shot_and_the_first_on_its_path_is_hit((world, rules, viewer) in scenes(20)) {
        let rules = Rules { body: (1, 1), ..rules };
        for (target, flies_on) in world.bounds.tiles().flat_map(|tile| [(tile, false), (tile, true)]) {
            let aim = || rules.sight().aim(&world, [viewer], [target]);
            let aim = || if flies_on { aim().flying_on() } else { aim() };
            let [alone, among, round] = [aim(), aim().among(is_creature), aim().among(is_creature).among(|_| false).round_creatures()].map(|aim| aim.shot().unwrap());
            prop_assert!(among.path().len() <= alone.path().len(), "{:?} and {:?}", among, alone);
            prop_assert!(among.has_reached_target() <= round.has_reached_target() && round.has_reached_target() <= alone.has_reached_target());
            for shot in [among, round] {
                let is_excused = matches!(shot.outcome(), ShotOutcome::Blocked(Obstacle::Creature(_)));
                prop_assert!(shot.has_reached_target() || is_excused || !alone.has_reached_target(), "{:?}", shot);
                let mut hit = shot.path().filter(|&tile| is_creature(tile) && ![viewer, target].contains(&tile));
                match (hit.next(), shot.outcome()) {
                    (hit, ShotOutcome::Blocked(Obstacle::Creature(tile))) => prop_assert_eq!(hit, Some(tile)),
                    (Some(hit), ShotOutcome::Blocked(Obstacle::Tile(tile) | Obstacle::Ground(tile))) => prop_assert_eq!(hit, tile),
                    (hit, _) => prop_assert_eq!(hit, None),
                }
            }
        }
    }

    /// Pairs of tiles that cannot beat the best shot so far are skipped, which must change nothing.
    #[test]
    fn the_best_shot_at_several_tiles_is_the_best_of_those_at_each((world, rules, viewer) in scenes(20), at in any::<(u16, u16)>(), goes_round: bool) {
        let targets = Bounds::around(world.tile_at(at), 1).intersection(world.bounds);
        let (sight, is_bystander) = (Rules { cone: None, ..rules }.sight(), |tile| noise(5, tile, 0).is_multiple_of(4) && !targets.contains(tile));
        let shot_at = |targets: Bounds| {
            let aim = sight.aim(&world, [viewer], targets).among(is_bystander);
            if goes_round { aim.round_creatures() } else { aim }.shot().unwrap()
        };
        let (best, each) = (shot_at(targets), Vec::from_iter(targets.tiles().map(|tile| shot_at(Bounds::around(tile, 0)))));
        prop_assert!(each.contains(&best), "{:?}", best);
        let shortest_clear = each.iter().filter(|shot| shot.is_clear()).map(|shot| shot.path().len()).min();
        prop_assert_eq!(best.is_clear().then(|| best.path().len()), shortest_clear);
    }

    /// Between large bodies, the pairs that a flood cannot get near are skipped too.
    #[test]
    fn the_best_shot_between_large_bodies_comes_nearest((world, rules, viewer) in scenes(16), at in any::<(u16, u16)>(), walls in select(vec![0, 300, 600]), apex in select(vec![None, Some(9)])) {
        let (world, rules) = (World { walls, ..world }, Rules { cone: None, body: (4, 4), ..rules });
        let (targets, one_eye) = (Bounds::around(world.tile_at(at), 2).intersection(world.bounds), Rules { body: (1, 1), ..rules }.sight());
        let shot = |sight: Sight, from: IVec2, at: Bounds| {
            let aim = sight.aim(&world, [from], at);
            match apex { Some(apex) => aim.arcing(apex), None => aim }.shot().unwrap()
        };
        let pairs = rules.eyes(&world, viewer).flat_map(|eye| targets.tiles().map(move |target| (eye, target)));
        let each = Vec::from_iter(pairs.map(|(eye, target)| {
            let (shot, steps) = (shot(one_eye, eye, Bounds::around(target, 0)), world.tiling.distance(eye, target) as usize);
            ((!shot.is_clear(), steps + 1 - shot.path().len(), steps), shot)
        }));
        let (best, least) = (shot(rules.sight(), viewer, targets), each.iter().map(|shot| shot.0).min().unwrap());
        prop_assert!(each.contains(&(least, best)), "{:?} is not {:?}", best, least);
    }

    #[test]
    fn a_line_past_creatures_is_mutual_and_so_is_its_haze((world, rules, a) in scenes(20)) {
        let [there, back] = Rules { body: (1, 1), ..rules }.mutual().map(|rules| rules.sight());
        let haze_if_clear = |sight: Sight, from: IVec2, to: IVec2| {
            let shot = sight.aim(&world, [from], [to]).among(is_creature).shot().unwrap();
            shot.is_clear().then(|| shot.haze())
        };
        for b in world.bounds.tiles().filter(|&b| !world.is_opaque(a) && !world.is_opaque(b)) {
            prop_assert_eq!(haze_if_clear(there, a, b), haze_if_clear(back, b, a), "at {}", b);
        }
    }

    #[test]
    fn a_clear_shot_takes_the_least_hazy_ray((world, rules, viewer) in scenes(16), smoke in select(vec![30, 200, 1000])) {
        let (world, rules) = (World { smoke, ..world }, Rules { body: (1, 1), ..rules });
        prop_assume!(rules.mode != Mode::Unobstructed);
        let geometry = Geometry::of(&world);
        for target in world.bounds {
            let rays = rules.looks(&world, viewer, target).into_iter().flat_map(|(eye, offset)| {
                // A shot leaves the lanes only if both are blocked.
                let is_clear = |lane: &Ray| rules.reaches(&world, eye, lane, rules.heights.1.into(), 1) == Some(true);
                let lanes: Vec<_> = geometry.courses(offset).flat_map(|course| course.lanes()).filter(is_clear).collect();
                if lanes.is_empty() { rules.showing(&world, eye, offset).collect() } else { lanes }
            });
            // That is the least limit under which the ray still gets there.
            let haze_of = |ray: Ray| (0..12).rev().fold(0, |haze, bit| {
                let reaches = Rules { haze_limit: haze + (1 << bit) - 1, ..rules }.reaches(&world, viewer, &ray, rules.heights.1.into(), 1);
                if reaches == Some(true) { haze } else { haze + (1 << bit) }
            });
            let shot = rules.sight().line_of_fire(&world, viewer, target);
            prop_assert_eq!(shot.is_clear().then(|| shot.haze()), rays.map(haze_of).min(), "at {}", target);
        }
    }

    #[test]
    fn a_bolt_tells_what_it_met((world, rules, viewer) in scenes(20)) {
        for target in world.bounds {
            let (shot, bolt) = (rules.sight().line_of_fire(&world, viewer, target), rules.sight().line_of_fire_through(&world, viewer, target));
            prop_assert_eq!(bolt.has_reached_target(), shot.is_clear());
            let is_alike = if shot.is_clear() { bolt.path().nth(shot.path().len() - 1) == Some(target) } else { bolt == shot };
            prop_assert!(is_alike, "{:?} and {:?}", shot, bolt);
            let path: Vec<_> = bolt.path().collect();
            prop_assert!(path.windows(2).all(|step| world.tiling.distance(step[0], step[1]) == 1));
            if rules.mode != Mode::Unobstructed {
                let free = path.iter().rposition(|&tile| Some(tile) == bolt.last_free_tile()).unwrap();
                prop_assert!(free + 2 >= path.len() && path[1..=free].iter().all(|&tile| !world.is_opaque(tile)));
                let is_in_haze = |&(&tile, height): &(&IVec2, f32)| world.haze_height(tile) == u16::MAX || f32::from(world.elevation(tile)) + f32::from(world.haze_height(tile)) > height;
                let hazy = path[1..=free].iter().zip(bolt.heights().skip(1)).filter(is_in_haze);
                prop_assert_eq!(bolt.haze(), hazy.map(|(&tile, _)| u32::from(world.haze(tile))).sum::<u32>());
                prop_assert!(bolt.edges(&world).all(|edge| !world.has_thin_wall(edge)));
                let is_solid = matches!(bolt.outcome(), ShotOutcome::Blocked(obstacle) if !matches!(obstacle, Obstacle::Haze(_)));
                prop_assert!(bolt.is_clear() || bolt.normal().is_some_and(|normal| normal.abs().max_element() == 1) == is_solid);
            }
        }
    }
}
