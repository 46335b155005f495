//! Random turns, and a game that plays them on any kind of map.

use std::collections::BTreeMap;

use gridsight::{Actor, ActorId, Blocks, Bounds, IVec3, Light, PerceptionOf, Team, TerrainMap3d};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::kinds::{Item, Kind, edges_around};
use crate::storeys::tower::Tower;
use crate::support::oracle::Rules;
use crate::support::world::rules;

pub const TEAMS: [Team; 3] = [Team(0), Team(1), Team(7)];

pub type Spot = (u16, u16, u16);

/// The options of an actor, by which the model knows it.
#[derive(Clone, Copy, Debug)]
pub struct Role {
    pub team: Option<Team>,
    pub rules: Option<Rules>,
    pub dark_radius: Option<u32>,
    pub light: Option<Light>,
    pub body: Option<(u32, u32)>,
    pub altitude: u16,
    pub is_cloaked: bool,
    pub is_detector: bool,
    pub revealed_to: Option<Team>,
    pub blocks_sight: bool,
}

impl Role {
    fn actor<P: Kind>(&self, cell: IVec3) -> Actor<P> {
        let mut actor = Actor::new(P::of(cell)).with_altitude(self.altitude);
        (actor.team, actor.sight) = (self.team, self.rules.map(|rules| rules.sight()));
        (actor.dark_radius, actor.light) = (self.dark_radius, self.light);
        (actor.is_cloaked, actor.is_detector, actor.blocks_sight) =
            (self.is_cloaked, self.is_detector, self.blocks_sight);
        actor.revealed_to.extend(self.revealed_to);
        self.body.map_or(actor.clone(), |(width, height)| actor.with_body(width, height))
    }
}

fn lights() -> impl Strategy<Value = Light> {
    let face = proptest::option::weighted(0.15, select(vec![(1, 0), (0, -1), (-1, 1), (1, 1)]));
    (rules(), 0..7_u32, any::<[u8; 3]>(), face, 0..10).prop_map(
        |(rules, radius, colour, face, kind)| {
            let light = Light::new(Rules { radius, ..rules }.sight(), colour);
            let light = face.map_or(light, |face| light.mounted(face));
            match kind {
                0 | 1 => light.darkening(),
                2 => light.dimmed_by_haze(),
                _ => light,
            }
        },
    )
}

fn roles() -> impl Strategy<Value = Role> {
    use proptest::{bool::weighted as chance, option::weighted as maybe};
    let eyes = (
        maybe(0.7, select(&TEAMS[..])),
        maybe(0.8, rules()),
        maybe(0.4, 0..4_u32),
        maybe(0.4, lights()),
    );
    let body = (maybe(0.2, (1..4_u32, 1..4_u32)), select(vec![0, 0, 0, 0, 0, 3, 60]));
    let stealth = (chance(0.15), chance(0.25), maybe(0.1, select(&TEAMS[..])), chance(0.15));
    (eyes, body, stealth).prop_map(
        |((team, rules, dark_radius, light), (body, altitude), stealth)| {
            let (is_cloaked, is_detector, revealed_to, blocks_sight) = stealth;
            Role {
                team,
                rules,
                dark_radius,
                light,
                body,
                altitude,
                is_cloaked,
                is_detector,
                revealed_to,
                blocks_sight,
            }
        },
    )
}

#[derive(Clone, Debug)]
pub enum Turn {
    Add(Spot, Role),
    Move(Index, Spot),
    Step(Index, (i32, i32)),
    Recast(Index, Role),
    Remove(Index),
    Build(Spot, Blocks),
    Smoke(Spot, u8, u16),
    Raise(Spot, i16),
    Fence(Spot, Index, Blocks, u16),
    ToggleFloor(Spot),
    Drop(Spot, Item),
    Reveal(Team, Spot, u32),
    Forget(Team, Spot, u32),
    Share(Team, Team, bool),
    Night(u8),
    Day(u8),
    DarkLevel(u8),
    Reset,
}

/// What happens on the map, as against in a team's mind.
pub fn deeds() -> BoxedStrategy<Turn> {
    use Turn::*;
    let (spot, index) = (any::<Spot>, any::<Index>);
    let blocks = || {
        select(vec![
            Blocks::NOTHING,
            Blocks::NOTHING,
            Blocks::WALL,
            Blocks::WALL,
            Blocks::GLASS,
            Blocks::CURTAIN,
            Blocks::CHASM,
        ])
    };
    prop_oneof![
        8 => (spot(), roles()).prop_map(|(at, role)| Add(at, role)),
        8 => (index(), spot()).prop_map(|(who, at)| Move(who, at)),
        6 => (index(), (-1..2, -1..2)).prop_map(|(who, step)| Step(who, step)),
        2 => (index(), roles()).prop_map(|(who, role)| Recast(who, role)),
        3 => index().prop_map(Remove),
        8 => (spot(), blocks()).prop_map(|(at, blocks)| Build(at, blocks)),
        2 => (spot(), any::<u8>(), prop_oneof![0..40_u16, Just(u16::MAX)]).prop_map(|(at, haze, height)| Smoke(at, haze, height)),
        2 => (spot(), -20..30_i16).prop_map(|(at, ground)| Raise(at, ground)),
        3 => (spot(), index(), blocks(), select(vec![0, 0, 9])).prop_map(|(at, side, blocks, low)| Fence(at, side, blocks, low)),
        3 => spot().prop_map(ToggleFloor),
        2 => (spot(), any::<Item>()).prop_map(|(at, item)| Drop(at, item)),
    ]
    .boxed()
}

pub fn turns() -> BoxedStrategy<Turn> {
    use Turn::*;
    let (spot, team) = (any::<Spot>, || select(&TEAMS[..]));
    prop_oneof![
        47 => deeds(),
        2 => (team(), spot(), 0..9_u32).prop_map(|(team, at, radius)| Reveal(team, at, radius)),
        2 => (team(), spot(), 0..9_u32).prop_map(|(team, at, radius)| Forget(team, at, radius)),
        3 => (team(), team(), proptest::bool::weighted(0.7)).prop_map(|(from, to, is_shared)| Share(from, to, is_shared)),
        3 => (0..90_u8).prop_map(Night),
        2 => any::<u8>().prop_map(Day),
        1 => (0..60_u8).prop_map(DarkLevel),
        1 => Just(Reset),
    ]
    .boxed()
}

/// An actor as the game itself knows it.
#[derive(Clone, Copy, Debug)]
pub struct Unit {
    pub id: ActorId,
    pub cell: IVec3,
    pub role: Role,
    pub is_alive: bool,
}

#[derive(Clone)]
pub struct Game<P> {
    pub tower: Tower,
    pub stack: TerrainMap3d,
    pub has_log: bool,
    pub items: BTreeMap<[i32; 3], Item>,
    pub world: PerceptionOf<P, Item>,
    /// All that there have ever been.
    pub units: Vec<Unit>,
}

impl<P: Kind> Game<P> {
    pub fn new(tower: Tower, has_log: bool) -> Self {
        let mut stack = tower.stored();
        stack.set_standing_height(tower.storey_height / 2);
        Self {
            tower,
            stack,
            has_log,
            items: Default::default(),
            world: PerceptionOf::new(),
            units: Vec::new(),
        }
    }

    pub fn item_in(&self, cell: IVec3) -> Item {
        assert!(self.tower.contains(cell), "the look of {cell} was asked for");
        self.items.get(&cell.to_array()).copied().unwrap_or(0)
    }

    pub fn update(&mut self) {
        let mut world = std::mem::take(&mut self.world);
        world.update_with(&P::map(&self.stack, self.has_log), |place| self.item_in(place.cell()));
        self.world = world;
    }

    /// The cells of the map in a square, which may reach past its border or across a seam.
    pub fn cells_around(&self, at: Spot, radius: u32) -> Vec<IVec3> {
        let centre = self.tower.cell_at(at);
        let parts = self.tower.world.tiling.wrap_area(Bounds::around(centre.truncate(), radius));
        parts
            .flatten()
            .map(|tile| tile.extend(centre.z))
            .filter(|&cell| self.tower.contains(cell))
            .collect()
    }

    /// A call with the id of a unit that is dead must do nothing, and say so.
    fn change_unit(
        &mut self,
        who: Index,
        change: impl FnOnce(&mut PerceptionOf<P, Item>, &mut Unit) -> bool,
    ) {
        if !self.units.is_empty() {
            let unit = who.get_mut(&mut self.units);
            let mut changed = *unit;
            assert_eq!(change(&mut self.world, &mut changed), unit.is_alive);
            *unit = if unit.is_alive { changed } else { *unit };
        }
    }

    pub fn play(&mut self, turn: &Turn) {
        let tower = self.tower;
        let square = |at, radius| {
            P::area(Bounds::around(tower.cell_at(at).truncate(), radius), tower.cell_at(at).z)
        };
        let tile = |at| tower.cell_at(at).truncate();
        match *turn {
            Turn::Add(at, role) => {
                let cell = tower.cell_at(at);
                self.units.push(Unit {
                    id: self.world.add(role.actor(cell)),
                    cell,
                    role,
                    is_alive: true,
                });
            }
            Turn::Move(who, to) => self.change_unit(who, |world, unit| {
                unit.cell = tower.cell_at(to);
                world.move_to(unit.id, P::of(unit.cell))
            }),
            Turn::Step(who, (x, y)) => self.change_unit(who, |world, unit| {
                unit.cell = Some(unit.cell.saturating_add(IVec3::new(x, y, 0)))
                    .filter(|&to| tower.contains(to))
                    .unwrap_or(unit.cell);
                world.move_to(unit.id, P::of(unit.cell))
            }),
            Turn::Recast(who, role) => self.change_unit(who, |world, unit| {
                unit.role = role;
                world.edit(unit.id, |actor| *actor = role.actor(unit.cell))
            }),
            Turn::Remove(who) => self.change_unit(who, |world, unit| {
                unit.is_alive = false;
                world.remove(unit.id)
            }),
            Turn::Build(at, blocks) => self.stack.set_blocks(tower.cell_at(at), blocks),
            Turn::Smoke(at, haze, height) => {
                self.stack.storey_mut(tower.cell_at(at).z).set_haze(tile(at), haze);
                self.stack.storey_mut(tower.cell_at(at).z).set_haze_height(tile(at), height);
            }
            Turn::Raise(at, ground) => {
                self.stack.storey_mut(tower.cell_at(at).z).set_elevation(tile(at), ground)
            }
            Turn::Fence(at, side, blocks, low_wall) => {
                let storey = self.stack.storey_mut(tower.cell_at(at).z);
                let edges = edges_around(storey, tile(at));
                if !edges.is_empty() {
                    storey.set_edge_blocks(*side.get(&edges), blocks);
                    storey.set_low_wall(*side.get(&edges), low_wall);
                }
            }
            Turn::ToggleFloor(at) => {
                self.stack.set_floor(tower.cell_at(at), !self.stack.has_floor(tower.cell_at(at)))
            }
            Turn::Drop(at, item) => _ = self.items.insert(tower.cell_at(at).into(), item),
            Turn::Reveal(team, at, radius) if radius % 2 == 0 => {
                self.world.reveal(team, square(at, radius)).unwrap()
            }
            Turn::Reveal(team, at, radius) => {
                let tiles = Bounds::around(tile(at), radius).tiles();
                self.world
                    .reveal_tiles(team, tiles.map(|tile| P::of(tile.extend(tower.cell_at(at).z))));
            }
            Turn::Forget(team, at, radius) => self.world.forget(team, square(at, radius)),
            Turn::Share(from, to, is_shared) => {
                self.world.alliances_mut().share_sight(from, to, is_shared)
            }
            Turn::Night(level) => self.world.set_night([0, 0, level]),
            Turn::Day(level) => self.world.set_day([level; 3]),
            Turn::DarkLevel(level) => self.world.set_dark_level(level),
            Turn::Reset => self.world.reset(),
        }
    }
}
