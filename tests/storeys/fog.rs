//! Fog and light across storeys, against a model that recomputes everything.

use gridsight::{
    Bounds, Falloff, FogOfWar, FogOfWar3d, FogState, IVec2, IVec3, Light, LightId, Lighting,
    Lighting3d, Sight, TerrainMap3d, ViewerId,
};
use proptest::prelude::*;

use super::tower::{Cells, Tower, distinct_cells, towers};
use crate::support::oracle::Rules;
use crate::support::world::rules;
use crate::support::{on_any_threads, seeded};

type Spot = (u16, u16, u16);

#[derive(Clone, Debug)]
enum Change {
    AddViewer(Spot, Rules),
    AddLight(Spot, Rules, u8),
    /// These take the viewer and the light with this number.
    Move(usize, Spot),
    Remove(usize),
    ToggleFloor(Spot),
    ToggleWall(Spot),
    ToggleThinWall(Spot),
    SetHaze(Spot, u8),
    SetElevation(Spot, i16),
    SetAmbient(u8),
    Reset,
}

fn changes() -> BoxedStrategy<Change> {
    use Change::*;
    let spot = any::<Spot>;
    prop_oneof![
        3 => (spot(), rules()).prop_map(|(at, rules)| AddViewer(at, rules)),
        3 => (spot(), rules(), any::<u8>()).prop_map(|(at, rules, kind)| AddLight(at, rules, kind)),
        3 => (0..4_usize, spot()).prop_map(|(index, at)| Move(index, at)),
        1 => (0..4_usize).prop_map(Remove),
        4 => spot().prop_map(ToggleFloor),
        3 => spot().prop_map(ToggleWall),
        1 => spot().prop_map(ToggleThinWall),
        1 => (spot(), any::<u8>()).prop_map(|(at, haze)| SetHaze(at, haze)),
        1 => (spot(), -20..40_i16).prop_map(|(at, ground)| SetElevation(at, ground)),
        1 => (0..60_u8).prop_map(SetAmbient),
        1 => Just(Reset),
    ]
    .boxed()
}

/// Each bit of `kind` turns on one option.
fn light_of(rules: &Rules, kind: u8) -> Light {
    let mut light = Light::new(rules.sight(), [200, 60, kind]);
    let options: [fn(Light) -> Light; 3] =
        [Light::darkening, Light::dimmed_by_haze, |light| light.mounted((1, 0))];
    for (index, option) in options.into_iter().enumerate() {
        if kind >> (2 * index) & 3 == 0 {
            light = option(light);
        }
    }
    light
}

struct Game {
    tower: Tower,
    map: TerrainMap3d,
    fog: FogOfWar3d,
    lighting: Lighting3d,
    visible: Cells,
    explored: Cells,
}

impl Game {
    fn new(tower: Tower) -> Self {
        let (map, mut lighting) = (tower.stored(), Lighting3d::new());
        lighting.set_dark_level(30);
        Self {
            tower,
            map,
            fog: FogOfWar3d::new(),
            lighting,
            visible: Cells::new(),
            explored: Cells::new(),
        }
    }

    fn numbered(&self, index: usize) -> (Option<ViewerId>, Option<LightId>) {
        (self.fog.viewers().nth(index), self.lighting.lights().nth(index))
    }

    fn edit(&mut self, at: Spot, edit: impl FnOnce(&mut TerrainMap3d, IVec3)) {
        let cell = self.tower.cell_at(at);
        edit(&mut self.map, cell);
    }

    fn apply(&mut self, change: &Change) {
        match *change {
            Change::AddViewer(at, rules) => {
                _ = self.fog.add_viewer(self.tower.cell_at(at), rules.sight());
            }
            Change::AddLight(at, rules, kind) => {
                _ = self.lighting.add_light(self.tower.cell_at(at), light_of(&rules, kind))
            }
            Change::Move(index, at) => {
                let ((viewer, light), cell) = (self.numbered(index), self.tower.cell_at(at));
                assert!(viewer.is_none_or(|id| self.fog.move_viewer(id, cell)));
                assert!(light.is_none_or(|id| self.lighting.move_light(id, cell)));
            }
            Change::Remove(index) => {
                let (viewer, light) = self.numbered(index);
                assert!(
                    viewer
                        .is_none_or(|id| self.fog.remove_viewer(id) && self.fog.view(id).is_none())
                );
                assert!(light.is_none_or(|id| self.lighting.remove_light(id)));
            }
            Change::ToggleFloor(at) => {
                self.edit(at, |map, cell| map.set_floor(cell, !map.has_floor(cell)))
            }
            Change::ToggleWall(at) => {
                self.edit(at, |map, cell| map.set_opaque(cell, !map.is_opaque(cell)))
            }
            Change::ToggleThinWall(at) => self.edit(at, |map, cell| {
                let (storey, tile) = (map.storey_mut(cell.z), cell.truncate());
                let (tiling, bounds) = (storey.tiling(), storey.bounds());
                let mut neighbours =
                    tiling.neighbours(tile).filter(|&other| bounds.contains(other));
                if let Some(edge) = neighbours.find_map(|other| tiling.edge(tile, other)) {
                    storey.set_thin_wall(edge, !storey.has_thin_wall(edge));
                }
            }),
            Change::SetHaze(at, haze) => {
                self.edit(at, |map, cell| map.storey_mut(cell.z).set_haze(cell.truncate(), haze))
            }
            Change::SetElevation(at, ground) => {
                self.edit(at, |map, cell| {
                    map.storey_mut(cell.z).set_elevation(cell.truncate(), ground)
                });
            }
            Change::SetAmbient(level) => self.lighting.set_ambient([level; 3]),
            Change::Reset => {
                self.fog.reset();
                self.lighting.reset();
                (self.visible, self.explored) = Default::default();
            }
        }
    }

    fn update_and_check(&mut self) {
        let Self { tower, map, fog, lighting, .. } = self;
        let levels =
            |lighting: &Lighting3d| Vec::from_iter(tower.cells().map(|cell| lighting.level(cell)));
        lighting.update(map);
        fog.update(map);

        let mut fresh = Lighting3d::new();
        fresh.set_ambient(lighting.ambient());
        for (cell, light) in lighting.lights().filter_map(|id| lighting.light(id)) {
            fresh.add_light(cell, light);
        }
        fresh.update(map);
        assert_eq!(levels(lighting), levels(&fresh));

        let sees = |id, cell| {
            let (viewer, sight) = fog.viewer(id).unwrap();
            sight.can_see_3d(map, viewer, cell)
        };
        let visible = distinct_cells(tower.cells().filter(|&cell| {
            let seeing = Vec::from_iter(fog.viewers().filter(|&id| sees(id, cell)));
            assert_eq!(Vec::from_iter(fog.viewers_seeing(cell)), seeing, "at {cell}");
            !seeing.is_empty()
        }));
        assert_eq!(distinct_cells(fog.visible()), visible);
        assert_eq!(distinct_cells(fog.entered()), &visible - &self.visible);
        assert_eq!(distinct_cells(fog.left()), &self.visible - &visible);
        assert_eq!(distinct_cells(fog.discovered()), &visible - &self.explored);
        self.explored.extend(&visible);
        self.visible = visible;
        assert_eq!(distinct_cells(fog.explored()), self.explored);
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn updates_give_what_starting_afresh_does(tower in prop_oneof![towers(7, 4), towers(20, 3)], turns in prop::collection::vec(prop::collection::vec(changes(), 0..4), 1..10)) {
        let mut game = Game::new(tower);
        for turn in &turns {
            turn.iter().for_each(|change| game.apply(change));
            game.update_and_check();
        }
    }

    /// On a large map, where most changes are out of the reach of a view.
    #[test]
    fn a_view_is_recomputed_after_each_change_that_matters(tower in towers(70, 5), rules in rules(), at: Spot, edits in prop::collection::vec(changes(), 60)) {
        let mut game = Game::new(tower);
        let (viewer, sight) = (tower.cell_at(at), Rules { body: (1, 1), ..rules }.sight());
        let id = game.fog.add_viewer(viewer, sight);
        let is_edit = |change: &&Change| !matches!(change, Change::AddViewer(..) | Change::AddLight(..) | Change::Move(..) | Change::Remove(_));
        for edit in edits.iter().filter(is_edit) {
            game.apply(edit);
            game.fog.update(&game.map);
            prop_assert_eq!(game.fog.view(id), Some(&sight.fov_3d(&game.map, viewer)));
        }
    }

    #[test]
    fn a_light_lights_what_it_sees(tower in towers(20, 5), rules in rules(), at: Spot, is_dimmed: bool) {
        let (cell, mut lighting) = (tower.cell_at(at), Lighting3d::new());
        let light = Light::new(rules.sight(), [200, 0, 0]);
        lighting.add_light(cell, if is_dimmed { light.dimmed_by_haze() } else { light });
        lighting.update(&tower);
        for target in tower.cells() {
            let is_seen = rules.sight().can_see_3d(&tower, cell, target);
            prop_assert_eq!(lighting.is_lit(target), is_seen, "at {}", target);
            prop_assert_eq!(lighting.level_seen_by(&tower, &rules.sight(), cell, target), lighting.level(target), "at {}", target);
        }
    }

    #[test]
    fn on_one_storey_fog_and_light_are_those_of_2d(tower in towers(20, 2), viewer in (any::<Spot>(), rules()), lights in prop::collection::vec((any::<Spot>(), rules(), any::<u8>()), 0..4)) {
        let tower = Tower { count: 1, ..tower };
        let (z, world) = (tower.lowest, tower.world_of(tower.lowest));
        let (mut fog, mut lighting, mut flat_fog, mut flat_lighting) = (FogOfWar3d::new(), Lighting3d::new(), FogOfWar::new(), Lighting::new());
        for (at, rules, kind) in lights {
            lighting.add_light(tower.cell_at(at), light_of(&rules, kind));
            flat_lighting.add_light(tower.cell_at(at).truncate(), light_of(&rules, kind));
        }
        let (cell, sight) = (tower.cell_at(viewer.0), viewer.1.sight());
        _ = (fog.add_viewer(cell, sight), flat_fog.add_viewer(cell.truncate(), sight));
        lighting.update(&tower);
        flat_lighting.update(&world);
        fog.update(&tower);
        flat_fog.update(&world);
        for tile in world.bounds {
            prop_assert_eq!((fog.state(tile.extend(z)), lighting.level(tile.extend(z))), (flat_fog.state(tile), flat_lighting.level(tile)));
            prop_assert_eq!(lighting.level_seen_by(&tower, &sight, cell, tile.extend(z)), flat_lighting.level_seen_by(&world, &sight, cell.truncate(), tile));
        }
    }
}

#[test]
fn deltas_keep_a_client_right_through_resets_and_forgetting() {
    let mut map = TerrainMap3d::new(Bounds::from_size(9, 1), 0..2, 30);
    (0..9).for_each(|x| map.set_floor((x, 0, 1), true));
    let (mut fog, mut client) = (FogOfWar3d::new(), FogOfWar3d::new());
    let scout = fog.add_viewer((0, 0, 0), Sight::new(1));
    let turns: [&dyn Fn(&mut FogOfWar3d); 9] = [
        &|_| {},
        &|fog| _ = fog.move_viewer(scout, (5, 0, 0)),
        &|fog| fog.reset(),
        &|fog| _ = fog.move_viewer(scout, (2, 0, 1)),
        &|fog| fog.forget((Bounds::ENDLESS, 0)),
        &|_| {},
        &|fog| _ = fog.move_viewer(scout, (7, 0, 0)),
        &|fog| fog.reset(),
        &|_| {},
    ];
    for (index, turn) in turns.into_iter().enumerate() {
        turn(&mut fog);
        fog.update(&map);
        fog.delta().inspect(|delta| client.apply(delta).unwrap());
        assert!(
            client.explored().eq(fog.explored()) && client.visible().eq(fog.visible()),
            "turn {index}"
        );
    }
}

#[test]
fn a_light_fades_by_the_greater_of_its_two_distances() {
    let (map, mut lighting) =
        (TerrainMap3d::new(Bounds::from_size(5, 1), 0..5, 30), Lighting3d::new());
    lighting
        .add_light((0, 0, 0), Light::new(Sight::new(3), [200; 3]).with_falloff(Falloff::Linear));
    lighting.update(&map);
    let cells = [(0, 0, 0), (0, 0, 2), (1, 0, 2), (3, 0, 2), (0, 0, 4)];
    assert_eq!(cells.map(|cell| lighting.level(cell)[0]), [200, 100, 100, 50, 0]);
}

#[test]
fn a_lamp_in_the_cellar_does_not_light_the_ground_above() {
    let (mut map, mut lighting) =
        (TerrainMap3d::new(Bounds::from_size(3, 1), 0..3, 1), Lighting3d::new());
    (0..3).for_each(|x| map.set_opaque((x, 0, 1), true));
    lighting.add_light((1, 0, 0), Light::new(Sight::new(3), [200; 3]).with_falloff(Falloff::Flat));
    lighting.update(&map);
    let ground_seen_from =
        |z| lighting.level_seen_by(&map, &Sight::new(5), (0, 0, z), (1, 0, 1))[0];
    assert_eq!([0, 2].map(ground_seen_from), [200, 0]);
}

#[test]
fn revealing_forgetting_and_learning_go_by_storey() {
    let (map, area) =
        (TerrainMap3d::new(Bounds::from_size(3, 1), 0..2, 30), Bounds::from_size(2, 1));
    let (mut fog, mut ally) = (FogOfWar3d::new(), FogOfWar3d::new());
    ally.reveal((area, 1)).unwrap();
    fog.learn_from(&ally);
    fog.forget((Bounds::around(IVec2::ZERO, 0), 1));
    assert_eq!(
        [(0, 0, 1), (1, 0, 1), (1, 0, 0)].map(|cell| fog.state(cell)),
        [FogState::Unseen, FogState::Explored, FogState::Unseen]
    );
    for discovered in [1, 0] {
        fog.update(&map);
        assert_eq!(fog.discovered().count(), discovered);
    }
}

#[test]
fn threads_make_no_difference() {
    let mut map = TerrainMap3d::new(Bounds::from_size(90, 90), 0..3, 30);
    map.bounds()
        .tiles()
        .filter(|tile| (tile.x * tile.y) % 7 < 3)
        .for_each(|tile| map.set_floor(tile.extend(1), true));
    let cells = || (0..40).map(|index| IVec3::new(index * 2, index * 13 % 90, index % 3));
    let expected = Cells::from_iter(
        cells().flat_map(|cell| distinct_cells(Sight::new(20).fov_3d(&map, cell).iter())),
    );
    on_any_threads(|| {
        let mut fog = FogOfWar3d::new();
        cells().for_each(|cell| _ = fog.add_viewer(cell, Sight::new(20)));
        fog.update(&map);
        assert!(distinct_cells(fog.visible()) == expected);
    });
}
