//! Random games, in which fog and light must always equal a recomputation from nothing.

use std::collections::BTreeMap;

use gridsight::{
    Bounds, FogOfWar, FogState, IVec2, Light, LightId, Lighting, Memory, Sight, TerrainMap,
    ViewerId,
};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::oracle::Rules;
use crate::support::world::{World, rules, worlds};
use crate::support::{Tiles, distinct, noise, seeded};

type Place = (u16, u16);

#[derive(Clone, Debug)]
enum Action {
    Add(Place, Rules),
    AddCrowd(u64),
    AddTorches(u64),
    Move(Index, Place),
    StepAll,
    Resight(Index, Rules),
    Remove(Index),
    Dig(Place),
    Smoke(Place, u8, u16),
    /// A thin wall, or else a low wall of this height, towards one of the neighbours.
    Fence(Place, Index, Option<u16>),
    Raise(Place, i16),
    Reveal(Place, u32),
    Forget(Place, u32),
    AddLight(Place, Light),
    MoveLight(Index, Place),
    RemoveLight(Index),
    Ambient(u8),
    DarkLevel(u8),
    ResetLight,
    UpdateLight,
    Update,
}

fn lights() -> impl Strategy<Value = Light> {
    let face = proptest::option::weighted(
        0.2,
        proptest::sample::select(vec![(1, 0), (0, -1), (-1, 1), (1, 1)]),
    );
    (rules(), any::<[u8; 3]>(), face, 0..10).prop_map(|(rules, colour, face, kind)| {
        let light = Light::new(rules.sight(), colour);
        let light = face.map_or(light, |face| light.mounted(face));
        match kind {
            0 | 1 => light.darkening(),
            2 => light.with_sight(rules.sight().with_radius(rules.radius.min(12))).dimmed_by_haze(),
            _ => light,
        }
    })
}

fn actions() -> impl Strategy<Value = Action> {
    use Action::*;
    let (place, index) = (any::<Place>, any::<Index>);
    prop_oneof![
        8 => (place(), rules()).prop_map(|(at, rules)| Add(at, rules)),
        1 => any::<u64>().prop_map(AddCrowd),
        1 => any::<u64>().prop_map(AddTorches),
        6 => (index(), place()).prop_map(|(who, at)| Move(who, at)),
        2 => Just(StepAll),
        2 => (index(), rules()).prop_map(|(who, rules)| Resight(who, rules)),
        3 => index().prop_map(Remove),
        16 => place().prop_map(Dig),
        3 => (place(), any::<u8>(), prop_oneof![0..40_u16, Just(u16::MAX)]).prop_map(|(at, haze, height)| Smoke(at, haze, height)),
        5 => (place(), index(), proptest::option::of(0..30_u16)).prop_map(|(at, side, low)| Fence(at, side, low)),
        4 => (place(), -20..40_i16).prop_map(|(at, ground)| Raise(at, ground)),
        2 => (place(), 0..70_u32).prop_map(|(at, radius)| Reveal(at, radius)),
        2 => (place(), 0..70_u32).prop_map(|(at, radius)| Forget(at, radius)),
        6 => (place(), lights()).prop_map(|(at, light)| AddLight(at, light)),
        3 => (index(), place()).prop_map(|(which, at)| MoveLight(which, at)),
        1 => index().prop_map(RemoveLight),
        4 => (0..40_u8).prop_map(Ambient),
        1 => (0..40_u8).prop_map(DarkLevel),
        1 => Just(ResetLight),
        4 => Just(UpdateLight),
        30 => Just(Update),
    ]
}

type Viewer = (IVec2, Sight);

struct Game {
    world: World,
    map: TerrainMap,
    fog: FogOfWar,
    lighting: Lighting,
    /// Every id ever given, with `None` once it is stale.
    viewers: Vec<(ViewerId, Option<Viewer>)>,
    lights: Vec<(LightId, Option<(IVec2, Light)>)>,
    visible: Tiles,
    explored: Tiles,
    revealed: Tiles,
    /// As a renderer has them, which reads only what changed.
    levels: Vec<[u8; 3]>,
}

/// Applies a change to one of `entries` in both the model and the real thing, stale or not.
fn change<I: Copy, T>(
    entries: &mut [(I, Option<T>)],
    index: Index,
    real: impl FnOnce(I) -> bool,
    model: impl FnOnce(T) -> Option<T>,
) {
    if !entries.is_empty() {
        let (id, entry) = index.get_mut(entries);
        assert_eq!(real(*id), entry.is_some());
        *entry = entry.take().and_then(model);
    }
}

impl Game {
    fn add(&mut self, tile: IVec2, sight: Sight) {
        self.viewers.push((self.fog.add_viewer(tile, sight), Some((tile, sight))));
    }

    fn play(&mut self, action: Action) {
        let Self { world, map, fog, lighting, viewers, lights, .. } = self;
        let (world, bounds) = (*world, world.bounds);
        let at = |place| world.tile_at(place);
        match action {
            Action::Add(place, rules) => self.add(at(place), rules.sight()),
            Action::AddCrowd(seed) => {
                let place =
                    |i| [0, 1].map(|channel| noise(seed, IVec2::splat(i), channel) as u16).into();
                (0..70).for_each(|i| self.add(at(place(i)), Sight::new(i as u32 % 5)));
            }
            Action::AddTorches(seed) => {
                for i in 0..40 {
                    let tile = at([0, 1]
                        .map(|channel| noise(seed, IVec2::splat(i), channel) as u16)
                        .into());
                    let torch = Light::new(Sight::new(i as u32 % 4), [30, i as u8, 0]);
                    lights.push((lighting.add_light(tile, torch), Some((tile, torch))));
                }
            }
            Action::Move(who, to) => {
                change(viewers, who, |id| fog.move_viewer(id, at(to)), |v| Some((at(to), v.1)))
            }
            Action::StepAll => {
                for (id, (tile, ..)) in
                    viewers.iter_mut().filter_map(|(id, viewer)| Some((*id, viewer.as_mut()?)))
                {
                    *tile = tile.saturating_add(IVec2::new(1, -1));
                    fog.move_viewer(id, *tile);
                }
            }
            Action::Resight(who, rules) => change(
                viewers,
                who,
                |id| fog.set_sight(id, rules.sight()),
                |v| Some((v.0, rules.sight())),
            ),
            Action::Remove(who) => change(viewers, who, |id| fog.remove_viewer(id), |_| None),
            Action::Dig(place) => {
                map.set_opaque(at(place), !map.is_opaque(at(place)));
            }
            Action::Smoke(place, haze, height) => {
                map.set_haze_height(at(place), height);
                map.set_haze(at(place), haze);
            }
            Action::Fence(place, side, low) => {
                let edges =
                    world.tiling.neighbours(at(place)).filter(|&tile| bounds.contains(tile));
                let edges: Vec<_> =
                    edges.filter_map(|tile| world.tiling.edge(at(place), tile)).collect();
                if !edges.is_empty() {
                    let edge = *side.get(&edges);
                    match low {
                        Some(height) => map.set_low_wall(edge, height),
                        None => map.set_thin_wall(edge, !map.has_thin_wall(edge)),
                    }
                }
            }
            Action::Raise(place, ground) => {
                map.set_elevation(at(place), ground);
            }
            Action::Reveal(place, radius) => {
                let area = Bounds::around(at(place), radius).intersection(bounds);
                if radius % 2 == 0 {
                    fog.reveal(area).unwrap()
                } else {
                    fog.reveal_tiles(area)
                }
                self.revealed
                    .extend(distinct(area).into_iter().filter(|&tile| self.explored.insert(tile)));
            }
            Action::Forget(place, radius) => {
                let area = Bounds::around(at(place), radius);
                fog.forget(area);
                let is_inside = |tile| world.tiling.wrap_area(area).any(|part| part.contains(tile));
                self.explored.retain(|tile| !is_inside(*tile) || self.visible.contains(tile));
                self.revealed.retain(|tile| self.explored.contains(tile));
            }
            Action::AddLight(place, light) => {
                lights.push((lighting.add_light(at(place), light), Some((at(place), light))));
            }
            Action::MoveLight(which, to) => {
                change(lights, which, |id| lighting.move_light(id, at(to)), |l| Some((at(to), l.1)))
            }
            Action::RemoveLight(which) => {
                change(lights, which, |id| lighting.remove_light(id), |_| None)
            }
            Action::Ambient(level) => lighting.set_ambient([0, level, 0]),
            Action::DarkLevel(level) => lighting.set_dark_level(level),
            Action::ResetLight => {
                lighting.reset();
                lights.iter_mut().for_each(|(_, light)| *light = None);
            }
            Action::UpdateLight => self.update_light(),
            Action::Update => self.update_and_check(),
        }
    }

    fn update_light(&mut self) {
        self.lighting.update(&self.map);
        for (tile, level) in self.map.bounds().tiles().zip(&mut self.levels) {
            if self.lighting.changed().any(|area| area.contains(tile)) {
                *level = self.lighting.level(tile);
            }
        }
    }

    /// Lighting built from nothing, with the lights in reverse order.
    fn fresh_lighting(&self) -> Lighting {
        let mut fresh = Lighting::default();
        fresh.set_ambient(self.lighting.ambient());
        fresh.set_dark_level(self.lighting.dark_level());
        for (tile, light) in self.lights.iter().rev().filter_map(|light| light.1) {
            fresh.add_light(tile, light);
        }
        fresh.update(&self.map);
        fresh
    }

    fn check_target(&self, tile: IVec2, height: u16) {
        let sees = |(at, sight): Viewer| {
            // Setting the height that a sight has changes it only if it has left that to the map.
            let takes_standing_height =
                sight.with_eye_height(sight.eye_height()) != sight && !sight.is_by_levels();
            let sight = if takes_standing_height { sight.with_height(2) } else { sight };
            let sight = sight.with_target_height(height);
            sight.can_see(&self.map, at, tile)
        };
        let expected = self.viewers.iter().filter_map(|viewer| viewer.1).any(sees);
        assert_eq!(self.fog.can_see_target(&self.map, tile, height), expected);
    }

    fn update_and_check(&mut self) {
        self.update_light();
        self.fog.update(&self.map);
        let (fog, bounds, lighting) = (&self.fog, self.map.bounds(), self.fresh_lighting());
        assert!(bounds.tiles().map(|tile| lighting.level(tile)).eq(self.levels.iter().copied()));
        let mut levels = vec![[1; 3]; self.levels.len()];
        self.lighting.read_levels(bounds, &mut levels);
        assert!(levels == self.levels);

        let live = self.viewers.iter().filter_map(|&(id, viewer)| Some((id, viewer?)));
        let views: BTreeMap<_, _> =
            live.map(|(id, (tile, sight))| (id, distinct(&sight.fov(&self.map, tile)))).collect();
        assert!(views.iter().all(|(&id, view)| distinct(fog.view(id).unwrap()) == *view));
        assert!(fog.viewers().eq(views.keys().copied()));

        let visible: Tiles = views.values().flatten().copied().collect();
        assert!(distinct(fog.entered()) == &visible - &self.visible);
        assert!(distinct(fog.left()) == &self.visible - &visible);
        assert!(distinct(fog.discovered()) == &(&visible - &self.explored) | &self.revealed);
        self.revealed.clear();
        self.explored.extend(&visible);
        self.visible = visible;
        assert!(
            distinct(fog.visible()) == self.visible && distinct(fog.explored()) == self.explored
        );
        assert_eq!(fog.explored_count(), self.explored.len() as u64);

        let mut states = vec![FogState::Visible; bounds.area() as usize];
        fog.read_states(bounds, &mut states);
        let mut counts = vec![9; states.len()];
        fog.read_viewer_counts(bounds, &mut counts);
        fog.read_levels(&self.map, &self.lighting, bounds, &mut levels);
        for (index, (tile, state)) in bounds.tiles().zip(states).enumerate().step_by(7) {
            let rank = [&self.explored, &self.visible]
                .iter()
                .filter(|set| set.contains(&tile.into()))
                .count();
            assert_eq!(
                [state, fog.state(tile)],
                [[FogState::Unseen, FogState::Explored, FogState::Visible][rank]; 2]
            );
            let seeing =
                views.iter().filter(|(_, view)| view.contains(&tile.into())).map(|(&id, _)| id);
            assert!(fog.viewers_seeing(tile).eq(seeing.clone()));
            if index % 5 == 0 {
                self.check_target(tile, [0, 4, 17, 500][index % 4]);
            }
            assert_eq!(counts[index] as usize, seeing.clone().count());
            if counts[index] <= 1 || !self.map.is_opaque(tile) {
                let level = |(at, sight)| lighting.level_seen_by(&self.map, &sight, at, tile);
                assert_eq!(
                    levels[index],
                    seeing.filter_map(|id| fog.viewer(id)).next().map_or([0; 3], level)
                );
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn fog_and_light_equal_a_recomputation(
        world in prop_oneof![3 => worlds(24), 2 => worlds(90), 1 => worlds(200)],
        actions in prop::collection::vec(actions(), 0..60),
    ) {
        let (fog, mut lighting, viewers, lights, visible, explored, revealed) = <(_, Lighting, _, _, _, _, _)>::default();
        lighting.set_dark_level(20);
        let map = TerrainMap::from_map(&world).unwrap();
        let mut game = Game { world, map, fog, lighting, viewers, lights, visible, explored, revealed, levels: vec![[0; 3]; world.bounds.area() as usize] };
        game.update_and_check();
        actions.into_iter().for_each(|action| game.play(action));
    }

    #[test]
    fn memory_is_a_map_from_tiles(
        tiles in prop::collection::vec(((-20..20, -20..20), any::<u8>()), 0..400),
        forgotten in (-20..20, -20..20),
    ) {
        let (mut memory, mut expected) = (Memory::new(), BTreeMap::new());
        for (tile, value) in tiles {
            prop_assert_eq!(memory.remember(tile, value), expected.insert(tile, value));
        }
        let area = Bounds::around(forgotten, 9);
        memory.forget(area);
        expected.retain(|&tile, _| !area.contains(tile));
        prop_assert!(Bounds::around((0, 0), 20).tiles().all(|tile| memory.get(tile) == expected.get(&tile.into())));
        prop_assert_eq!(memory.iter().map(|(tile, &value)| (tile.into(), value)).collect::<BTreeMap<_, _>>(), expected);
    }
}
