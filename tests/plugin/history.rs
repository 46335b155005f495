//! Random games on two maps: one flat with a seam, and one with storeys.

use std::collections::{BTreeMap, BTreeSet};

use bevy_ecs::schedule::ScheduleLabel;
use gridsight::plugin::display::Looks;
use proptest::prelude::*;

use super::*;

pub const TEAMS: [Team; 3] = [RED, BLUE, Team(2)];
pub const BOUNDS: Bounds = Bounds::from_size(10, 2);
pub const UNITS: usize = 6;

pub fn yard() -> TerrainMap {
    let mut yard = TerrainMap::new(BOUNDS);
    yard.set_opaque((4, 1), true);
    yard.set_tiling(Tiling::SQUARE.wrapping(BOUNDS, Wrap::X).unwrap()).unwrap();
    yard
}

/// The upper floor has a hole at its eastern end.
pub fn house() -> TerrainMap3d {
    let mut house =
        TerrainMap3d::from_storeys([TerrainMap::new(BOUNDS), TerrainMap::new(BOUNDS)], 0, 4)
            .unwrap();
    BOUNDS.tiles().for_each(|tile| house.set_floor(tile.extend(1), tile.x < 8));
    house
}

/// Stands for the sprite of an entity. Odd ones leave a faint marker, and even ones a ghost.
#[derive(Component, Clone, Copy)]
pub struct Look(pub u8);

/// Does what `bevy_gridsight` does after each update.
pub fn note_looks(app: &mut App) {
    let note = |units: Query<(&Spottable, &Look)>, mut maps: Query<&mut TeamFogs>| {
        for (unit, &Look(look)) in &units {
            if let Some(mut fogs) = unit.map().and_then(|map| maps.get_mut(map).ok())
                && let Some(present) = fogs.present_looks(unit)
            {
                let parts = Arc::new(look.to_string());
                *present = Some(Looks {
                    is_ghost: look % 2 == 0,
                    transform: default(),
                    lifetime: None,
                    parts: Some(parts),
                });
            }
        }
    };
    app.world_mut().run_system_once(note).unwrap();
}

fn default<T: Default>() -> T {
    T::default()
}

/// The team, the cell and the look of each.
pub fn markers_on(fogs: &TeamFogs) -> Vec<(Team, [i32; 3], u8)> {
    let mut markers = Vec::from_iter(fogs.markers().map(|marker| {
        let look = marker.looks.parts.as_ref().unwrap().to_text().parse().unwrap();
        (marker.component.team, marker.component.tile.extend(marker.storey).into(), look)
    }));
    markers.sort_unstable();
    markers
}

/// All that a game knows of one of its units.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    pub map: usize,
    pub cell: IVec3,
    pub is_placed_by_transform: bool,
    pub viewer: Option<(Team, u32)>,
    pub owner: Option<Team>,
    pub is_large: bool,
    pub is_cloaked: bool,
    pub is_detector: bool,
    pub is_blocker: bool,
    pub has_torch: bool,
    pub look: u8,
}

pub const TORCH: Light = Light::new(Sight::new(2), [200; 3]);

#[derive(Clone, Debug)]
pub enum Action {
    /// Spawns the unit, or changes all about it.
    Put(usize, Unit),
    Move(usize, IVec2),
    Repaint(usize, u8),
    /// Despawns or disables it. It comes back with its `Spottable`.
    TakeOut {
        unit: usize,
        is_despawned: bool,
    },
    Share(usize, Team, Team, bool),
    Forget(usize, Team, i32),
    Dig(IVec2),
    Night(usize, bool),
    Frame,
}

fn teams() -> impl Strategy<Value = Team> {
    (0..3_u32).prop_map(Team)
}

fn tiles() -> impl Strategy<Value = IVec2> {
    (0..10, 0..2).prop_map(IVec2::from)
}

fn units() -> impl Strategy<Value = Unit> {
    let place = (0..2_usize, tiles(), 0..2, any::<bool>());
    let sides =
        (prop::option::weighted(0.6, (teams(), 1..4_u32)), prop::option::weighted(0.1, teams()));
    (place, sides, [prop::bool::weighted(0.15); 5], any::<u8>()).prop_map(
        |((map, tile, z, is_placed_by_transform), (viewer, owner), traits, look)| {
            let ([is_large, is_cloaked, is_detector, is_blocker, has_torch], cell) =
                (traits, tile.extend(z * map as i32));
            let is_detector = is_detector && viewer.is_some();
            Unit {
                map,
                cell,
                is_placed_by_transform,
                viewer,
                owner,
                is_large,
                is_cloaked,
                is_detector,
                is_blocker,
                has_torch,
                look,
            }
        },
    )
}

pub fn actions(most: usize) -> impl Strategy<Value = Vec<Action>> {
    let action = prop_oneof![
        5 => (0..UNITS, units()).prop_map(|(index, unit)| Action::Put(index, unit)),
        8 => (0..UNITS, tiles()).prop_map(|(unit, tile)| Action::Move(unit, tile)),
        2 => (0..UNITS, any::<u8>()).prop_map(|(unit, look)| Action::Repaint(unit, look)),
        1 => (0..UNITS, any::<bool>()).prop_map(|(unit, is_despawned)| Action::TakeOut { unit, is_despawned }),
        1 => (0..2_usize, teams(), teams(), any::<bool>()).prop_map(|(map, from, to, is_shared)| Action::Share(map, from, to, is_shared)),
        1 => (0..2_usize, teams(), 0..10).prop_map(|(map, team, x)| Action::Forget(map, team, x)),
        1 => tiles().prop_map(Action::Dig),
        1 => (0..2_usize, any::<bool>()).prop_map(|(map, is_night)| Action::Night(map, is_night)),
        10 => Just(Action::Frame),
    ];
    prop::collection::vec(action, 0..most)
}

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
struct Tick;

/// A game's own part of a save.
#[derive(Clone)]
pub struct GameState {
    /// `None` for one that is not in the world.
    pub units: [Option<Unit>; UNITS + 1],
    spottables: [Spottable; UNITS + 1],
    pub yard: TerrainMap,
    pub nights: [bool; 2],
}

pub struct Stage {
    pub app: App,
    pub maps: [Entity; 2],
    pub entities: [Entity; UNITS + 1],
    pub state: GameState,
    is_fixed: bool,
    /// What the messages have said: a team sees an entity.
    told: BTreeSet<(Entity, Team)>,
}

impl Stage {
    pub fn new(is_fixed: bool) -> Self {
        let mut app = App::new();
        app.add_plugins(if is_fixed { FogPlugin::in_schedule(Tick) } else { FogPlugin::default() });
        let maps = [SightMap::new(yard()), SightMap::with_storeys(house())]
            .map(|map| spawn(&mut app, map));
        let state =
            GameState { units: default(), spottables: default(), yard: yard(), nights: [false; 2] };
        Self {
            app,
            maps,
            entities: [Entity::PLACEHOLDER; UNITS + 1],
            state,
            is_fixed,
            told: default(),
        }
    }

    pub fn fogs(&self, map: usize) -> &TeamFogs {
        self.app.world().get(self.maps[map]).unwrap()
    }

    fn map<C: Component<Mutability = bevy_ecs::component::Mutable>>(
        &mut self,
        map: usize,
    ) -> Mut<'_, C> {
        self.app.world_mut().get_mut(self.maps[map]).unwrap()
    }

    pub fn play(&mut self, action: &Action) {
        match *action {
            Action::Put(index, ref unit) => self.put(index, unit.clone()),
            Action::Move(index, tile) => {
                let Some(unit) = &mut self.state.units[index] else { return };
                unit.cell = tile.extend(unit.cell.z);
                place(&mut self.app.world_mut().entity_mut(self.entities[index]), unit);
            }
            Action::Repaint(index, look) => {
                let Some(unit) = &mut self.state.units[index] else { return };
                unit.look = look;
                insert(&mut self.app, self.entities[index], Look(look));
            }
            Action::TakeOut { unit, is_despawned } if self.state.units[unit].take().is_some() => {
                let mut entity = self.app.world_mut().entity_mut(self.entities[unit]);
                if is_despawned { entity.despawn() } else { _ = entity.insert(Disabled) }
            }
            Action::TakeOut { .. } => {}
            Action::Share(map, from, to, is_shared) => {
                self.map::<Alliances>(map).share_sight(from, to, is_shared)
            }
            Action::Forget(map, team, x) => {
                self.map::<TeamFogs>(map).forget(team, Bounds::around((x, 0), 2))
            }
            Action::Dig(tile) => {
                let is_opaque = !self.state.yard.is_opaque(tile);
                self.state.yard.set_opaque(tile, is_opaque);
                self.map::<SightMap>(0)
                    .edit::<TerrainMap>(Bounds::EMPTY)
                    .unwrap()
                    .set_opaque(tile, is_opaque);
            }
            Action::Night(map, is_night) => {
                self.state.nights[map] = is_night;
                self.set_ambience(map);
            }
            Action::Frame => self.frame(),
        }
    }

    fn set_ambience(&mut self, map: usize) {
        insert(
            &mut self.app,
            self.maps[map],
            Ambience::new([if self.state.nights[map] { 0 } else { 255 }; 3], 0),
        );
    }

    fn put(&mut self, index: usize, unit: Unit) {
        fn toggle<C: Component>(entity: &mut EntityWorldMut, component: Option<C>) {
            _ = match component {
                Some(component) => entity.insert(component),
                None => entity.remove::<C>(),
            };
        }
        if self.app.world().get_entity(self.entities[index]).is_err() {
            self.entities[index] = spawn(&mut self.app, copy(&self.state.spottables[index]));
        }
        let entity = &mut self.app.world_mut().entity_mut(self.entities[index]);
        entity.remove::<(Disabled, TilePosition, Transform)>().insert((
            OnMap(self.maps[unit.map]),
            Storey(unit.cell.z),
            Look(unit.look),
        ));
        place(entity, &unit);
        toggle(entity, unit.viewer.map(|(team, radius)| viewer(radius, team)));
        toggle(entity, unit.viewer.map(|_| DarkRadius(1)));
        toggle(entity, unit.owner.map(OwnedBy));
        toggle(entity, unit.is_large.then_some(Footprint::new(2, 1)));
        toggle(entity, unit.is_cloaked.then_some(Cloaked));
        toggle(entity, unit.is_detector.then_some(Detector));
        toggle(entity, unit.is_blocker.then_some(SightBlocker));
        toggle(entity, unit.has_torch.then_some(LightSource(TORCH)));
        self.state.units[index] = Some(unit);
    }

    /// The indices and the entities of the units in the world.
    pub fn present(&self) -> impl Iterator<Item = (usize, Entity)> {
        self.entities
            .into_iter()
            .enumerate()
            .filter(|&(index, _)| self.state.units[index].is_some())
    }

    /// It also checks that the messages tell just what the `Spottable`s do.
    fn frame(&mut self) {
        (0..2).for_each(|map| self.set_ambience(map));
        if self.is_fixed {
            self.app.world_mut().run_schedule(Tick);
        } else {
            self.app.update();
        }
        note_looks(&mut self.app);
        for (index, entity) in Vec::from_iter(self.present()) {
            self.state.spottables[index] = spottable(&self.app, entity).clone();
        }

        for lost in drain::<EntityLost>(&mut self.app) {
            assert!(self.told.remove(&(lost.entity, lost.team)), "{lost:?}");
        }
        for spotted in drain::<EntitySpotted>(&mut self.app) {
            assert!(self.told.insert((spotted.entity, spotted.team)), "{spotted:?}");
        }
        let pairs = self.present().flat_map(|(_, entity)| TEAMS.map(|team| (entity, team)));
        assert_eq!(
            self.told,
            pairs.filter(|&(entity, team)| spottable(&self.app, entity).is_seen_by(team)).collect()
        );
    }

    pub fn save(&self) -> (GameState, [TeamFogs; 2]) {
        (self.state.clone(), [0, 1].map(|map| self.fogs(map).clone()))
    }

    /// With new entities for all units.
    pub fn load(&mut self, (state, fogs): (GameState, [TeamFogs; 2])) {
        self.entities.into_iter().for_each(|entity| _ = self.app.world_mut().try_despawn(entity));
        self.state = state;
        insert(&mut self.app, self.maps[0], SightMap::new(self.state.yard.clone()));
        for (map, fogs) in self.maps.into_iter().zip(fogs) {
            insert(&mut self.app, map, fogs);
        }
        for (index, unit) in self.state.units.clone().into_iter().enumerate().rev() {
            unit.into_iter().for_each(|unit| self.put(index, unit));
        }
    }

    /// All that the teams are shown or can ask, without the names of entities.
    pub fn shown(&self) -> BTreeMap<String, String> {
        let mut all = BTreeMap::new();
        for (map, team) in [0, 1].into_iter().flat_map(|map| TEAMS.map(|team| (map, team))) {
            let (view, known) =
                (self.fogs(map).team_3d(team), self.fogs(map).team(team).known_map());
            let state_of = |cell: IVec3| ['.', 'e', 'V'][view.state(cell) as usize];
            let states = String::from_iter(
                [0, 1]
                    .into_iter()
                    .flat_map(|z| BOUNDS.tiles().map(move |tile| state_of(tile.extend(z)))),
            );
            let walls = String::from_iter(
                BOUNDS.tiles().map(|tile| if known.is_opaque(tile) { '#' } else { '.' }),
            );
            all.insert(format!("{team:?} on map {map}"), format!("{states} {walls}"));
            all.insert(
                format!("markers on map {map}"),
                format!("{:?}", markers_on(self.fogs(map))),
            );
        }
        for (index, entity) in self.present().filter(|&(index, _)| index < UNITS) {
            let own = spottable(&self.app, entity);
            all.insert(
                format!("unit {index}"),
                format!(
                    "{:?}",
                    TEAMS.map(|team| (own.is_seen_by(team), own.last_seen_by_3d(team)))
                ),
            );
        }
        all
    }
}

fn place(entity: &mut EntityWorldMut, unit: &Unit) {
    let tile = unit.cell.truncate();
    if unit.is_placed_by_transform {
        entity.insert(Transform::from_translation(GridLayout::default().centre_of(tile)));
    } else {
        entity.insert(TilePosition(tile));
    }
}
