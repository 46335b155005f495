//! Random games, in which fog and light must always equal a recomputation from nothing.

use std::collections::BTreeMap;

use gridsight::{
    Bounds, Edge, FogOfWar, FogState, IVec2, Light, LightId, Lighting, Memory, Sight, TerrainMap,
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
    Move(Index, Place),
    StepAll,
    Resight(Index, Rules),
    NeedLight(Index, Option<u32>),
    Remove(Index),
    Dig(Place),
    Smoke(Place, u8),
    Fence(Place, bool),
    Reveal(Place, u32),
    Forget(Place, u32),
    AddLight(Place, Rules, [u8; 3]),
    MoveLight(Index, Place),
    RemoveLight(Index),
    Ambient(u8),
    Update,
}

fn actions() -> impl Strategy<Value = Action> {
    use Action::*;
    let (place, index) = (any::<Place>, any::<Index>);
    prop_oneof![
        8 => (place(), rules()).prop_map(|(at, rules)| Add(at, rules)),
        1 => any::<u64>().prop_map(AddCrowd),
        6 => (index(), place()).prop_map(|(who, at)| Move(who, at)),
        2 => Just(StepAll),
        2 => (index(), rules()).prop_map(|(who, rules)| Resight(who, rules)),
        5 => (index(), proptest::option::weighted(0.8, 0..4_u32)).prop_map(|(who, radius)| NeedLight(who, radius)),
        3 => index().prop_map(Remove),
        16 => place().prop_map(Dig),
        3 => (place(), any::<u8>()).prop_map(|(at, haze)| Smoke(at, haze)),
        5 => (place(), any::<bool>()).prop_map(|(at, vertical)| Fence(at, vertical)),
        2 => (place(), 0..70_u32).prop_map(|(at, radius)| Reveal(at, radius)),
        2 => (place(), 0..70_u32).prop_map(|(at, radius)| Forget(at, radius)),
        4 => (place(), rules(), any::<[u8; 3]>()).prop_map(|(at, rules, colour)| AddLight(at, rules, colour)),
        3 => (index(), place()).prop_map(|(which, at)| MoveLight(which, at)),
        1 => index().prop_map(RemoveLight),
        1 => (0..30_u8).prop_map(Ambient),
        30 => Just(Update),
    ]
}

/// A tile, a sight and a dark radius.
type Viewer = (IVec2, Sight, Option<u32>);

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
        self.viewers.push((self.fog.add_viewer(tile, sight), Some((tile, sight, None))));
    }

    fn changed(&mut self, tile: IVec2) {
        self.fog.map_changed(tile);
        self.lighting.map_changed(tile);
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
            Action::Move(who, to) => {
                change(viewers, who, |id| fog.move_viewer(id, at(to)), |v| Some((at(to), v.1, v.2)))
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
                |v| Some((v.0, rules.sight(), v.2)),
            ),
            Action::NeedLight(who, radius) => change(
                viewers,
                who,
                |id| fog.set_dark_radius(id, radius),
                |v| Some((v.0, v.1, radius)),
            ),
            Action::Remove(who) => change(viewers, who, |id| fog.remove_viewer(id), |_| None),
            Action::Dig(place) => {
                map.set_opaque(at(place), !map.is_opaque(at(place)));
                self.changed(at(place));
            }
            Action::Smoke(place, haze) => {
                map.set_haze(at(place), haze);
                self.changed(at(place));
            }
            Action::Fence(place, vertical) => {
                let beside = at(place) + if vertical { IVec2::X } else { IVec2::Y };
                if bounds.contains(beside) {
                    let edge = Edge::between(at(place), beside);
                    map.set_thin_wall(edge, !map.has_thin_wall(edge));
                    self.changed(edge.tiles()[usize::from(place.0 % 2)]);
                }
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
                self.explored.retain(|tile| !area.contains(*tile) || self.visible.contains(tile));
                self.revealed.retain(|tile| self.explored.contains(tile));
            }
            Action::AddLight(place, rules, colour) => {
                let light = Light::new(rules.sight(), colour);
                lights.push((lighting.add_light(at(place), light), Some((at(place), light))));
            }
            Action::MoveLight(which, to) => {
                change(lights, which, |id| lighting.move_light(id, at(to)), |l| Some((at(to), l.1)))
            }
            Action::RemoveLight(which) => {
                change(lights, which, |id| lighting.remove_light(id), |_| None)
            }
            Action::Ambient(level) => lighting.set_ambient([0, level, 0]),
            Action::Update => self.update_and_check(),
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

    fn expected_view(
        &self,
        lighting: &Lighting,
        (tile, sight, dark_radius): (IVec2, Sight, Option<u32>),
    ) -> Tiles {
        let body = sight.body_at(tile);
        let is_near = |target: IVec2, radius| {
            body.tiles().any(|eye| {
                Rules { shape: sight.shape(), ..Rules::plain(radius) }.covers(target - eye)
            })
        };
        let is_lit = |target| {
            let eyes = body.intersection(self.map.bounds()).tiles();
            let levels = eyes.flat_map(|eye| lighting.level_seen_from(&self.map, eye, target));
            levels.max() > Some(lighting.dark_level())
        };
        let fov = sight.fov(&self.map, tile);
        distinct(fov.iter().filter(|&target| {
            dark_radius.is_none_or(|radius| is_near(target, radius) || is_lit(target))
        }))
    }

    fn update_and_check(&mut self) {
        self.lighting.update(&self.map);
        self.fog.update_lit(&self.map, &self.lighting);
        let (fog, bounds, lighting) = (&self.fog, self.map.bounds(), self.fresh_lighting());
        assert!(bounds.tiles().all(|tile| self.lighting.level(tile) == lighting.level(tile)));

        let live = self.viewers.iter().filter_map(|&(id, viewer)| Some((id, viewer?)));
        let views: BTreeMap<_, _> =
            live.map(|(id, viewer)| (id, self.expected_view(&lighting, viewer))).collect();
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
        for (tile, state) in bounds.tiles().zip(states).step_by(7) {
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
            assert!(fog.viewers_seeing(tile).eq(seeing));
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
        let mut game = Game { world, map, fog, lighting, viewers, lights, visible, explored, revealed };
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
