//! Random histories of a game, and playing them on an `App`.

use std::collections::BTreeMap;

use bevy_camera::visibility::InheritedVisibility;
use bevy_color::{Color, ColorToPacked};
use bevy_ecs::schedule::ScheduleLabel;
use bevy_sprite::Sprite;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::render::drawing_app_with;
use super::*;
use crate::support::noise;

pub const TEAMS: [Team; 3] = [Team(0), Team(1), Team(2)];
pub const BOUNDS: Bounds = Bounds::from_size(12, 6);
pub const DARK_LEVEL: u8 = 30;

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tick;

#[derive(Clone, Debug)]
pub enum Action {
    Spawn((i32, i32), UnderFog, Option<Team>),
    Move(Index, (i32, i32)),
    Reparent(Index, Option<Index>),
    Clone(Index),
    Despawn(Index),
    Paint(Index, u8),
    Toggle(Index, u8),
    SetRule(Index, UnderFog),
    Ally(Team, Team, bool),
    Show(Team),
    Spectate(bool),
    Night(bool),
    NextLevel,
    SaveAndLoad,
    Frame { is_paused: bool },
}

pub fn actions() -> impl Strategy<Value = Action> {
    use Action::*;
    let (who, place, team) = (any::<Index>, || (0..12, 0..6), || select(TEAMS.to_vec()));
    let rule = || {
        select(vec![
            UnderFog::Hide,
            UnderFog::LeaveMarker,
            UnderFog::LeaveGhost,
            UnderFog::LeaveGhost,
        ])
    };
    prop_oneof![
        8 => (place(), rule(), proptest::option::of(team())).prop_map(|(at, rule, team)| Spawn(at, rule, team)),
        1 => place().prop_map(|at| Spawn(at, UnderFog::StayDiscovered, None)),
        14 => (who(), place()).prop_map(|(who, at)| Move(who, at)),
        2 => (who(), proptest::option::of(who())).prop_map(|(who, parent)| Reparent(who, parent)),
        1 => who().prop_map(Clone),
        2 => who().prop_map(Despawn),
        4 => (who(), any::<u8>()).prop_map(|(who, red)| Paint(who, red)),
        10 => (who(), 0..10_u8).prop_map(|(who, what)| Toggle(who, what)),
        1 => (who(), rule()).prop_map(|(who, rule)| SetRule(who, rule)),
        2 => (team(), team(), any::<bool>()).prop_map(|(a, b, are_allied)| Ally(a, b, are_allied)),
        2 => team().prop_map(Show),
        1 => prop::bool::weighted(0.3).prop_map(Spectate),
        1 => any::<bool>().prop_map(Night),
        1 => Just(NextLevel),
        1 => Just(SaveAndLoad),
        24 => prop::bool::weighted(0.2).prop_map(|is_paused| Frame { is_paused }),
    ]
}

pub struct Stage {
    pub app: App,
    pub level: u64,
    pub units: Vec<Entity>,
}

/// Odd levels wrap. Of every four, the third is of hexagons and the fourth has hills.
pub fn map_of(number: u64) -> TerrainMap {
    let mut map = TerrainMap::from(OpacityMap::from_fn(BOUNDS, |tile| {
        noise(number, tile, 0).is_multiple_of(7)
    }));
    if number % 4 == 2 {
        map.set_tiling(Tiling::hex(HexLayout::OddRows)).unwrap();
    } else if number % 4 == 3 {
        BOUNDS
            .tiles()
            .for_each(|tile| map.set_elevation(tile, (noise(number, tile, 1) % 3) as i16));
    }
    if number % 2 == 1 {
        map.set_tiling(Tiling::SQUARE.wrapping(BOUNDS, Wrap::X).unwrap()).unwrap();
    }
    map
}

fn toggle<C: Component>(mut entity: EntityWorldMut, component: C) {
    if entity.contains::<C>() {
        entity.remove::<C>()
    } else {
        entity.insert(component)
    };
}

pub fn red_of(sprite: &Sprite) -> u8 {
    sprite.color.to_srgba().to_u8_array()[0]
}

impl Stage {
    pub fn new(is_fixed: bool, level: u64) -> Self {
        let plugin = if is_fixed { FogPlugin::in_schedule(Tick) } else { FogPlugin::default() };
        let mut app = drawing_app_with(plugin, map_of(level));
        app.world_mut().resource_mut::<FogOverlay>().edges = FogEdges::Hard;
        Self { app, level, units: Vec::new() }
    }

    pub fn get<C: Component>(&self, unit: Entity) -> Option<&C> {
        self.app.world().get(unit)
    }

    pub fn play(&mut self, action: Action) {
        let pick = |who: Index| (!self.units.is_empty()).then(|| *who.get(&self.units));
        let place = |(x, y): (i32, i32)| Transform::from_xyz(x as f32 + 0.5, y as f32 + 0.5, 0.0);
        match action {
            Action::Spawn(at, rule, team) => {
                let mut unit = self.app.world_mut().spawn((rule, Sprite::default(), place(at)));
                team.into_iter().for_each(|team| _ = unit.insert(viewer(3, team)));
                self.units.push(unit.id());
            }
            Action::Move(who, at) => {
                if let Some(unit) = pick(who).filter(|&unit| self.get::<ChildOf>(unit).is_none()) {
                    let mut unit = self.app.world_mut().entity_mut(unit);
                    if at.0 % 2 == 0 {
                        unit.insert(TilePosition(at.into()))
                    } else {
                        unit.remove::<TilePosition>().insert(place(at))
                    };
                }
            }
            Action::Reparent(who, parent) => {
                let Some(unit) = pick(who).filter(|&unit| self.get::<Children>(unit).is_none())
                else {
                    return;
                };
                match parent.and_then(pick).filter(|&parent| parent != unit) {
                    Some(parent) => self
                        .app
                        .world_mut()
                        .entity_mut(unit)
                        .remove::<TilePosition>()
                        .insert((ChildOf(parent), Transform::from_xyz(1.0, 0.0, 0.0))),
                    None => self
                        .app
                        .world_mut()
                        .entity_mut(unit)
                        .remove::<ChildOf>()
                        .insert(place((3, 3))),
                };
            }
            Action::Clone(who) => self.units.extend(
                pick(who).map(|unit| self.app.world_mut().entity_mut(unit).clone_and_spawn()),
            ),
            Action::Despawn(who) => {
                pick(who).into_iter().for_each(|unit| _ = self.app.world_mut().despawn(unit));
                self.units.retain(|&unit| self.app.world().get_entity(unit).is_ok());
            }
            Action::Paint(who, red) => pick(who).into_iter().for_each(|unit| {
                self.app.world_mut().get_mut::<Sprite>(unit).unwrap().color =
                    Color::srgb_u8(red, 0, 0)
            }),
            Action::Toggle(who, what) => {
                let Some(unit) = pick(who).map(|unit| self.app.world_mut().entity_mut(unit)) else {
                    return;
                };
                match what {
                    0 => toggle(unit, Disabled),
                    1 => toggle(unit, SightBlocker),
                    2 => toggle(unit, Footprint::new(2, 2)),
                    3 => toggle(unit, Cloaked),
                    4 => toggle(unit, Detector),
                    5 => toggle(unit, DarkRadius(1)),
                    6 => toggle(unit, LightSource(Light::new(Sight::new(2), [99; 3]))),
                    7 => toggle(unit, Viewer::new(Sight::new(2).unobstructed(), BLUE)),
                    8 if unit.get() != Some(&UnderFog::StayDiscovered) => {
                        toggle(unit, UnderFog::LeaveGhost)
                    }
                    _ => toggle(unit, viewer(4, RED)),
                }
            }
            Action::SetRule(who, rule) => {
                let unit =
                    pick(who).filter(|&unit| self.get(unit) != Some(&UnderFog::StayDiscovered));
                unit.into_iter().for_each(|unit| insert(&mut self.app, unit, rule))
            }
            Action::Ally(a, b, are_allied) => {
                self.app.world_mut().resource_mut::<Alliances>().set(a, b, are_allied)
            }
            Action::Show(team) => _ = self.app.insert_resource(ShownTeam(team)),
            Action::Spectate(true) => _ = self.app.insert_resource(Spectator),
            Action::Spectate(false) => _ = self.app.world_mut().remove_resource::<Spectator>(),
            Action::Night(is_night) => {
                _ = self
                    .app
                    .insert_resource(Ambience::new([if is_night { 9 } else { 255 }; 3], DARK_LEVEL))
            }
            Action::NextLevel => {
                self.level += 1;
                self.app.insert_resource(SightMap::new(map_of(self.level)));
            }
            Action::SaveAndLoad => self.save_and_load(),
            Action::Frame { is_paused } => {
                if !is_paused {
                    self.app.world_mut().try_run_schedule(Tick).ok();
                }
                self.app.update();
            }
        }
    }

    fn save_and_load(&mut self) {
        fn copy<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
            serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
        }
        self.app.insert_resource(SightMap::new(map_of(self.level)));
        for (team, saved) in
            Vec::from_iter(fogs(&mut self.app).iter().map(|(team, fog)| (team, copy(fog))))
        {
            fogs(&mut self.app).restore(team, &saved);
        }
        for unit in self.units.clone() {
            let saved = copy(self.get::<Spottable>(unit).unwrap());
            self.app.world_mut().entity_mut(unit).remove::<Spottable>().insert(saved);
        }
    }

    /// The tile and the red of each, and whether it shows.
    pub fn drawn_markers(&mut self) -> BTreeMap<(Entity, Team), (IVec2, u8, bool)> {
        let mut query =
            self.app.world_mut().query::<(&LastSeenMarker, &Sprite, &InheritedVisibility)>();
        let markers =
            Vec::from_iter(query.iter(self.app.world()).map(|(marker, sprite, shown)| {
                ((marker.entity, marker.team), (marker.tile, red_of(sprite), shown.get()))
            }));
        assert_eq!(
            markers.len(),
            BTreeMap::from_iter(markers.clone()).len(),
            "an entity has two markers"
        );
        markers.into_iter().collect()
    }
}
