//! Random histories of a game, and playing them on an `App`.

use std::collections::BTreeMap;

use bevy_camera::visibility::InheritedVisibility;
use bevy_color::{Color, ColorToPacked};
use bevy_ecs::entity::{EntityHashMap, MapEntities};
use bevy_ecs::schedule::ScheduleLabel;
use bevy_sprite::Sprite;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::render::drawing_app_with;
use super::saved_unit::SavedUnit;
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
    /// From the first to the second.
    ShareSight(Team, Team, bool),
    /// Saves a unit and despawns it.
    StreamOut(Index),
    /// Spawns the unit that was streamed out last.
    StreamIn,
    /// Inserts a copy of a unit's own `Spottable`.
    Reinsert(Index),
    TakeSnapshot,
    Rewind(Rewinding),
    Show(Team),
    Spectate(bool),
    Night(bool),
    NextLevel,
    SaveAndLoad,
    Frame {
        is_paused: bool,
    },
}

/// How a game goes back to its snapshot. It always spawns its units anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewinding {
    /// They get copies of their old `Spottable`s.
    ByCopies,
    /// The snapshot is told their new ids.
    ByMapping,
    /// The same, and the snapshot has been saved and loaded.
    FromSave,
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
        13 => (who(), 0..13_u8).prop_map(|(who, what)| Toggle(who, what)),
        1 => (who(), rule()).prop_map(|(who, rule)| SetRule(who, rule)),
        2 => (team(), team(), any::<bool>()).prop_map(|(a, b, are_allied)| Ally(a, b, are_allied)),
        1 => (team(), team(), any::<bool>()).prop_map(|(from, to, is_shared)| ShareSight(from, to, is_shared)),
        2 => who().prop_map(StreamOut),
        2 => Just(StreamIn),
        1 => who().prop_map(Reinsert),
        1 => Just(TakeSnapshot),
        1 => select(vec![Rewinding::ByCopies, Rewinding::ByMapping, Rewinding::FromSave]).prop_map(Rewind),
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
    /// For a unit that has been spawned anew, the entity that it was first.
    first_entities: BTreeMap<Entity, Entity>,
    pub streamed_out: Vec<SavedUnit>,
    snapshot: Option<SavedGame>,
}

#[derive(Clone)]
struct SavedGame {
    fog: FogSnapshot,
    level: u64,
    ambience: Option<Ambience>,
    units: Vec<SavedUnit>,
    streamed_out: Vec<SavedUnit>,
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
        Self {
            app,
            level,
            units: Vec::new(),
            first_entities: BTreeMap::new(),
            streamed_out: Vec::new(),
            snapshot: None,
        }
    }

    /// What a unit is called, however often it is spawned.
    pub fn name_of(&self, unit: Entity) -> Entity {
        self.first_entities.get(&unit).copied().unwrap_or(unit)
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
                    8 if unit.get() == Some(&UnderFog::StayDiscovered) => {}
                    8 => toggle(unit, UnderFog::LeaveGhost),
                    10 => toggle(unit, OwnedBy(BLUE)),
                    11 => toggle(unit, RevealedTo::new([RED, TEAMS[2]])),
                    12 => toggle(unit, Altitude(2)),
                    _ if unit.contains::<Footprint>() => {
                        toggle(unit, Viewer::new(Sight::new(5).by_levels(), RED))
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
            Action::ShareSight(from, to, is_shared) => {
                self.app.world_mut().resource_mut::<Alliances>().share_sight(from, to, is_shared)
            }
            Action::StreamOut(who) => {
                let is_alone = |&unit: &Entity| {
                    self.get::<ChildOf>(unit).is_none() && self.get::<Children>(unit).is_none()
                };
                if let Some(unit) = pick(who).filter(is_alone) {
                    self.streamed_out.push(SavedUnit::of(self.app.world().entity(unit)));
                    self.app.world_mut().despawn(unit);
                    self.units.retain(|&other| other != unit);
                }
            }
            Action::StreamIn => {
                if let Some(saved) = self.streamed_out.pop() {
                    self.respawn(&saved, copy(&saved.spottable));
                }
            }
            Action::Reinsert(who) => {
                if let Some(unit) = pick(who) {
                    let own = self.get::<Spottable>(unit).unwrap().clone();
                    insert(&mut self.app, unit, own);
                }
            }
            Action::TakeSnapshot => {
                let world = self.app.world();
                self.snapshot = Some(SavedGame {
                    fog: FogSnapshot::take(world),
                    level: self.level,
                    ambience: world.get_resource().copied(),
                    units: self
                        .units
                        .iter()
                        .map(|&unit| SavedUnit::of(world.entity(unit)))
                        .collect(),
                    streamed_out: self.streamed_out.clone(),
                });
            }
            Action::Rewind(how) => {
                self.snapshot.clone().into_iter().for_each(|game| self.rewind(game, how))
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
                self.streamed_out.clear();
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

    fn respawn(&mut self, saved: &SavedUnit, spottable: Spottable) -> Entity {
        let unit = saved.spawn(self.app.world_mut(), spottable);
        self.first_entities.insert(unit, self.name_of(saved.entity));
        self.units.push(unit);
        unit
    }

    fn rewind(&mut self, game: SavedGame, how: Rewinding) {
        for unit in std::mem::take(&mut self.units) {
            _ = self.app.world_mut().try_despawn(unit);
        }
        let mut new_ids = EntityHashMap::new();
        for saved in &game.units {
            let spottable = if how == Rewinding::ByCopies {
                saved.spottable.clone()
            } else {
                Spottable::default()
            };
            new_ids.insert(saved.entity, self.respawn(saved, spottable));
        }
        for (saved, parent) in game.units.iter().filter_map(|saved| Some((saved, saved.parent?))) {
            insert(&mut self.app, new_ids[&saved.entity], ChildOf(new_ids[&parent]));
        }
        let mut fog = if how == Rewinding::FromSave { copy(&game.fog) } else { game.fog };
        if how != Rewinding::ByCopies {
            fog.map_entities(&mut new_ids);
        }
        fog.rewind(self.app.world_mut());

        (self.level, self.streamed_out) = (game.level, game.streamed_out);
        self.app.insert_resource(SightMap::new(map_of(self.level)));
        self.app.world_mut().remove_resource::<Ambience>();
        game.ambience.into_iter().for_each(|ambience| _ = self.app.insert_resource(ambience));
    }

    fn save_and_load(&mut self) {
        self.app.insert_resource(SightMap::new(map_of(self.level)));
        for team in (0..8).map(Team) {
            if let Some(fog) = fogs(&mut self.app).get(team) {
                fogs(&mut self.app).restore(team, &copy(&fog));
            }
        }
        for unit in self.units.clone() {
            let saved = copy(self.get::<Spottable>(unit).unwrap());
            self.app.world_mut().entity_mut(unit).remove::<Spottable>().insert(saved);
        }
    }

    /// By the names of their units: the tile and the red of each, and whether it shows.
    pub fn drawn_markers(&mut self) -> BTreeMap<(Entity, Team), (IVec2, Option<u8>, bool)> {
        let mut query =
            self.app
                .world_mut()
                .query::<(&LastSeenMarker, Option<&Sprite>, &InheritedVisibility)>();
        let markers =
            Vec::from_iter(query.iter(self.app.world()).map(|(marker, sprite, shown)| {
                (
                    (self.name_of(marker.entity), marker.team),
                    (marker.tile, sprite.map(red_of), shown.get()),
                )
            }));
        assert_eq!(
            markers.len(),
            BTreeMap::from_iter(markers.clone()).len(),
            "an entity has two markers"
        );
        markers.into_iter().collect()
    }
}
