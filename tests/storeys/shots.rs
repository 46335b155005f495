//! Shots across storeys: their paths, what stops them, creatures and arcs.

use std::cmp::Reverse;

use gridsight::{Bounds, IVec3, Obstacle, Shot3d, ShotOutcome, TileMap, TileMap3d, Tiling};
use proptest::prelude::*;
use proptest::sample::select;

use super::oracle::Oracle3d;
use super::tower::{Tower, tower_scenes};
use crate::support::oracle::{Mode, Rules};
use crate::support::world::World;
use crate::support::{noise, seeded};

fn creature_height(cell: IVec3) -> u16 {
    let roll = noise(cell.z as u64, cell.truncate(), 11) % 24;
    [u16::MAX, 18, 5].get(roll as usize).copied().unwrap_or(0)
}

/// The paths of the lanes that the oracle lets through.
fn open_paths(oracle: &Oracle3d, eye: IVec3, target: IVec3) -> Vec<Vec<IVec3>> {
    oracle.lanes(eye, target).filter_map(|lane| oracle.path(eye, &lane, target.z, 1.0)).collect()
}

/// Whether what a shot names as its obstacle is really there, at the end of its path.
fn is_named_truly(tower: &Tower, shot: &Shot3d) -> bool {
    let last = shot.path().next_back().unwrap();
    let storey = tower.world_of(last.z);
    let ShotOutcome::Blocked(obstacle) = shot.outcome() else { return true };
    let is_wall_or_cliff =
        |tile| storey.is_opaque(tile) || storey.elevation(tile) > storey.elevation(last.truncate());
    match obstacle {
        Obstacle::Floor(cell) => {
            let from_below = cell.z != last.z;
            tower.has_floor(cell)
                && cell == last + IVec3::Z * i32::from(from_below)
                && shot.normal() == Some(if from_below { IVec3::NEG_Z } else { IVec3::Z })
                && shot.last_free_cell() == Some(last)
        }
        Obstacle::Tile(tile) => {
            tile == last.truncate()
                && storey.is_opaque(tile)
                && shot.last_free_cell() == shot.path().nth_back(1)
        }
        Obstacle::Ground(tile) => tile == last.truncate(),
        Obstacle::Haze(tile) => tile == last.truncate() && storey.haze(tile) > 0,
        Obstacle::Creature(tile) => tile == last.truncate() && creature_height(last) > 0,
        Obstacle::Edge(edge) => storey.has_thin_wall(edge),
        Obstacle::LowWall(edge) => storey.low_wall(edge) > 0,
        Obstacle::Corner(a, b) => is_wall_or_cliff(a) && is_wall_or_cliff(b),
        Obstacle::Clipped(tile) => is_wall_or_cliff(tile),
        other => panic!("the test does not know {other:?}"),
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_shot_among_creatures_is_a_lane_that_the_oracle_lets_through((tower, rules, eye) in tower_scenes(14, 4), apex in select(vec![None, None, Some(0), Some(3), Some(25), Some(u16::MAX)])) {
        let rules = Rules { body: (1, 1), ..rules };
        let oracle = Oracle3d { apex, creatures: creature_height, ..Oracle3d::new(tower, rules) };
        for target in tower.cells() {
            let aim = rules.sight().aim_3d(&tower, [eye], [target]).among_with_heights(creature_height);
            let shot = match apex { Some(apex) => aim.arcing(apex), None => aim }.shot().unwrap();
            prop_assert!(is_named_truly(&tower, &shot), "{:?}", shot);
            prop_assert_eq!(shot.heights().len(), shot.path().len());

            let steps = tower.world.tiling.distance(eye.truncate(), target.truncate()) as i32;
            let is_2d = target.z == eye.z && (rules.mode == Mode::ByLevels || oracle.stays_on_storey(eye, target, steps));
            let goes_by_faces = tower.is_wall(target) && target.z != eye.z && rules.mode != Mode::Unobstructed;
            if goes_by_faces && apex.is_some() {
                prop_assert!(shot.is_clear() || open_paths(&oracle, eye, target).is_empty(), "{:?}", shot);
            } else if !is_2d && !goes_by_faces {
                let paths = open_paths(&oracle, eye, target);
                prop_assert_eq!(shot.is_clear(), !paths.is_empty(), "at {}: {:?}", target, shot);
                prop_assert!(!shot.is_clear() || paths.contains(&shot.path().collect()), "{:?}", shot);
            }
        }
    }

    #[test]
    fn flying_on_and_going_round_change_only_what_they_say((tower, rules, eye) in tower_scenes(10, 4), apex in select(vec![None, None, Some(9)])) {
        let sight = Rules { body: (1, 1), ..rules }.sight();
        for target in tower.cells() {
            let alone = || apex.into_iter().fold(sight.aim_3d(&tower, [eye], [target]), |aim, apex| aim.arcing(apex));
            let among = || alone().among_with_heights(creature_height);
            let [plain, flying, round] = [among(), among().flying_on(), among().round_creatures()].map(|aim| aim.shot().unwrap());
            prop_assert_eq!(flying.has_reached_target(), plain.is_clear(), "{:?} {:?}", plain, flying);
            prop_assert_eq!(flying.is_clear(), target == eye);
            prop_assert!(!plain.is_clear() || (flying.path().any(|cell| cell == target) && round.is_clear()));
            prop_assert!(flying.path().all(|cell| tower.contains(cell)) && is_named_truly(&tower, &flying), "{:?}", flying);
            prop_assert!(!round.is_clear() || (alone().shot().unwrap().is_clear() && round.path().next_back() == Some(target)));
        }
    }

    #[test]
    fn a_threat_map_has_the_exposure_of_each_cell((tower, rules, eye) in tower_scenes(10, 4)) {
        let (sight, area) = (rules.sight(), tower.world.bounds);
        for z in tower.storeys() {
            let mut exposures = vec![9; area.area() as usize];
            sight.read_exposures_3d(&tower, eye, (area, z), &mut exposures);
            prop_assert_eq!(exposures, Vec::from_iter(area.tiles().map(|tile| sight.exposure_3d(&tower, eye, tile.extend(z)))));
        }
    }

    #[test]
    fn a_shot_at_a_wall_goes_by_a_cell_in_front_of_it((tower, rules, eye) in tower_scenes(14, 4)) {
        let rules = Rules { body: (1, 1), mode: Mode::Sloped, ..rules };
        let (oracle, sight) = (Oracle3d::new(tower, rules), rules.sight());
        for wall in tower.cells().filter(|&cell| cell.z != eye.z && tower.is_wall(cell)) {
            let shot = sight.aim_3d(&tower, [eye], [wall]).among(|cell| creature_height(cell) > 0).shot().unwrap();
            if shot.is_clear() {
                let front = shot.last_free_cell().unwrap();
                prop_assert!(oracle.fronts(eye, wall).any(|cell| cell == front) && oracle.sees(eye, front), "{:?}", shot);
                prop_assert!(shot.path().rev().take(2).eq([wall, front]) && shot.normal().is_some());
                prop_assert!(sight.aim_3d(&tower, [eye], [wall]).arcing(0).shot().unwrap().is_clear(), "{:?}", shot);
                prop_assert!(shot.path().all(|cell| cell == eye || cell == wall || creature_height(cell) == 0), "{:?}", shot);
            }
        }
    }

    #[test]
    fn the_lowest_arc_is_the_first_that_gets_there_or_comes_nearest((tower, rules, eye) in tower_scenes(10, 4), at in any::<[(u16, u16, u16); 6]>()) {
        for target in at.map(|at| tower.cell_at(at)) {
            let aim = || rules.sight().aim_3d(&tower, [eye], [target]).among_with_heights(creature_height);
            let first_clear = (0..=70).find(|&apex| aim().arcing(apex).shot().unwrap().is_clear());
            let lowest = aim().arcing_up_to(70).shot().unwrap();
            prop_assert_eq!(lowest.is_clear().then_some(lowest.apex()), first_clear);
            prop_assert_eq!(&lowest, &aim().arcing(lowest.apex()).shot().unwrap());

            // In one row there is only one lane, so the shot of each apex is also its farthest.
            let row = Bounds::new(tower.world.bounds.min().with_y(eye.y), tower.world.bounds.max().with_y(eye.y + 1));
            let tower = Tower { world: World { bounds: row, tiling: Tiling::SQUARE, ..tower.world }, ..tower };
            let alone = || Rules { body: (1, 1), ..rules }.sight().aim_3d(&tower, [eye], [target.with_y(eye.y)]);
            let steps = |shot: &Shot3d| shot.path().next_back().unwrap().x.abs_diff(eye.x);
            let throws = (0..=70).map(|apex| alone().arcing(apex).shot().unwrap());
            let nearest = throws.min_by_key(|shot| (!shot.is_clear(), Reverse(steps(shot)))).unwrap();
            prop_assert_eq!(alone().arcing_up_to(70).shot().unwrap().apex(), nearest.apex(), "{:?}", nearest);
        }
    }

    #[test]
    fn a_shot_at_any_distance_ends_within_the_map((tower, rules, eye) in tower_scenes(14, 4), far in any::<[i32; 3]>(), near in 0..8_usize, apex in proptest::option::of(any::<u16>())) {
        let target = IVec3::from([0, 1, 2].map(|axis| if near >> axis & 1 == 0 { far[axis] } else { eye[axis] }));
        let aim = rules.sight().aim_3d(&tower, [eye], [target]);
        let shot = match apex { Some(apex) => aim.arcing(apex), None => aim }.shot().unwrap();
        prop_assert!(shot.path().all(|cell| tower.contains(cell)) && is_named_truly(&tower, &shot), "{:?}", shot);
        prop_assert!(!shot.is_clear() || tower.contains(target));
    }
}

#[test]
fn a_bolt_flies_on_upward_and_past_a_creature() {
    let hall = gridsight::TerrainMap3d::new(Bounds::from_size(9, 3), 0..4, 30);
    let sight = gridsight::Sight::new(8);
    let last = |target| {
        sight.aim_3d(&hall, [(0, 0, 0)], [target]).flying_on().shot().unwrap().last_free_cell()
    };
    assert_eq!(
        [(2, 0, 1), (0, 0, 1)].map(last),
        [(7, 0, 3), (0, 0, 3)].map(|cell| Some(cell.into()))
    );

    let aim =
        || sight.aim_3d(&hall, [(0, 0, 0)], [(5, 1, 1)]).among(|cell| (cell.x, cell.y) == (3, 1));
    assert!(
        !aim().shot().unwrap().is_clear() && aim().round_creatures().shot().unwrap().is_clear()
    );
}
