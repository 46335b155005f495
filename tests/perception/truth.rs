//! What is seen and known in a game, worked out in the plainest way.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use gridsight::{
    Alliances, Blocks, Bounds, Edge, FogState, IVec2, IVec3, Lighting3d, Sight, Team, TerrainMap3d,
};

use super::game::{Game, Unit};
use super::kinds::{Facts, Item, Kind, edges_around, wall_on};
use crate::storeys::tower::Cells;
use crate::support::geometry::Geometry;
use crate::support::oracle::{Mode, Rules};

/// What a team knows, kept in the plainest way.
#[derive(Clone, Default)]
pub struct Mind {
    pub visible: Cells,
    pub explored: Cells,
    /// Explored since the last update.
    pub revealed: Cells,
    pub tiles: BTreeMap<[i32; 3], (Facts, Item)>,
    pub edges: HashMap<(i32, Edge), (Blocks, u16)>,
    pub floors: BTreeMap<[i32; 3], bool>,
    /// By the index of the unit.
    pub in_sight: BTreeSet<usize>,
    pub last_seen: BTreeMap<usize, LastSeen>,
}

#[derive(Clone)]
pub struct LastSeen {
    pub cell: IVec3,
    pub body: Vec<IVec3>,
    pub has_looked_away: bool,
}

#[derive(Clone, Default)]
pub struct Model {
    pub minds: [Mind; 3],
    pub alliances: Alliances,
    /// `None` until the game has said whether it is night.
    pub is_night: Option<bool>,
    pub ambient: [u8; 3],
    pub dark_level: u8,
    /// After allies have pooled their sightings, those are checked only for having been anyone's.
    pub has_had_allies: bool,
}

/// The world at one moment, built from nothing.
pub struct Truth<'a, P> {
    pub game: &'a Game<P>,
    pub model: &'a Model,
    /// With the blockers built in.
    pub map: TerrainMap3d,
    /// All the lights, under the ambient light that helps to see; and the darkness alone, under a white sky.
    pub lights: Lighting3d,
    pub darkness: Lighting3d,
}

impl<'a, P: Kind> Truth<'a, P> {
    pub fn new(game: &'a Game<P>, model: &'a Model) -> Self {
        let mut truth = Self {
            game,
            model,
            map: game.stack.clone(),
            lights: Lighting3d::new(),
            darkness: Lighting3d::new(),
        };
        for (_, unit) in truth.units() {
            let blocked = if unit.role.blocks_sight { truth.body(unit) } else { Vec::new() };
            blocked
                .into_iter()
                .filter(|&cell| game.tower.contains(cell))
                .for_each(|cell| truth.map.set_opaque(cell, true));
            let Some(light) = unit.role.light else { continue };
            let light = light.with_sight(raised(light.sight(), unit));
            truth.lights.add_light(unit.cell, light);
            light.is_darkening().then(|| truth.darkness.add_light(unit.cell, light));
        }
        truth.lights.set_ambient(if model.is_night == Some(true) { [0; 3] } else { model.ambient });
        truth.darkness.set_ambient([255; 3]);
        truth.lights.update(&truth.map);
        truth.darkness.update(&truth.map);
        truth
    }

    pub fn units(&self) -> impl Iterator<Item = (usize, &'a Unit)> + use<'a, P> {
        self.game.units.iter().enumerate().filter(|(_, unit)| unit.is_alive)
    }

    pub fn body(&self, unit: &Unit) -> Vec<IVec3> {
        let (width, height) =
            unit.role.body.or(unit.role.rules.map(|rules| rules.body)).unwrap_or((1, 1));
        let tiles = Bounds::new(
            unit.cell.truncate(),
            unit.cell.truncate().saturating_add(IVec2::new(width as i32, height as i32)),
        );
        let wrapped = |tile| {
            self.game
                .tower
                .world
                .tiling
                .wrap_area(Bounds::around(tile, 0))
                .next()
                .map_or(tile, Bounds::min)
        };
        tiles.tiles().map(|tile| wrapped(tile).extend(unit.cell.z)).collect()
    }

    /// Its rules, with an eye in each tile of its body.
    pub fn rules(unit: &Unit) -> Option<Rules> {
        let (rules, (width, height)) = (unit.role.rules?, unit.role.body.unwrap_or((1, 1)));
        Some(Rules { body: (rules.body.0.max(width), rules.body.1.max(height)), ..rules })
    }

    pub fn sees_by(&self, map: &TerrainMap3d, unit: &Unit, sight: Sight, cell: IVec3) -> bool {
        if !sight.can_see_3d(map, unit.cell, cell) {
            return false;
        }
        let Some(radius) = unit.role.dark_radius.or(self.model.is_night.map(|_| 1)) else {
            return true;
        };
        let storey = map.storey(unit.cell.z);
        let (geometry, near) =
            (Geometry::of(storey), Rules { shape: sight.shape(), ..Rules::plain(radius) });
        let mut offsets = sight
            .body_tiles(storey, unit.cell.truncate())
            .flat_map(|eye| geometry.offsets(eye, cell.truncate()));
        let is_near = unit.cell.z.abs_diff(cell.z) <= radius
            && offsets.any(|offset| near.covers(&geometry, offset));
        let level = |lighting: &Lighting3d| lighting.level_seen_by(map, &sight, unit.cell, cell);
        is_near
            || level(&self.lights).into_iter().any(|channel| channel > self.model.dark_level)
            || (self.model.is_night == Some(false) && level(&self.darkness) == [255; 3])
    }

    pub fn sees_cell(&self, unit: &Unit, cell: IVec3) -> bool {
        Self::rules(unit)
            .is_some_and(|rules| self.sees_by(&self.map, unit, raised(rules.sight(), unit), cell))
    }

    /// Whatever the cloak.
    pub fn sees_part_of(&self, unit: &Unit, target: &Unit, cell: IVec3) -> bool {
        let Some(rules) = Self::rules(unit).filter(|_| self.game.tower.contains(cell)) else {
            return false;
        };
        let is_fixed = target.role.rules.is_none()
            && Blocks::of_tile(self.map.storey(cell.z), cell.truncate()).steps;
        let cleared =
            (self.map.is_opaque(cell) && !target.role.blocks_sight && !is_fixed).then(|| {
                let mut map = self.map.clone();
                map.set_opaque(cell, false);
                map
            });
        let mode = if rules.mode == Mode::ByLevels { Mode::Sloped } else { rules.mode };
        let aloft = Rules {
            mode,
            heights: (rules.heights.0, rules.heights.1.saturating_add(target.role.altitude)),
            ..rules
        };
        let mut ways = [rules].into_iter().chain((target.role.altitude > 0).then_some(aloft));
        ways.any(|rules| {
            self.sees_by(
                cleared.as_ref().unwrap_or(&self.map),
                unit,
                raised(rules.sight(), unit),
                cell,
            )
        })
    }

    pub fn onlookers(&self, team: Team) -> impl Iterator<Item = &'a Unit> {
        let shares = move |unit: &&Unit| {
            unit.role.team.is_some_and(|own| self.model.alliances.shares_sight(own, team))
        };
        self.units().map(|(_, unit)| unit).filter(shares)
    }

    pub fn is_shown_to(&self, team: Team, target: &Unit) -> bool {
        [target.role.team, target.role.revealed_to]
            .into_iter()
            .flatten()
            .any(|own| self.model.alliances.shares_sight(own, team))
    }

    pub fn does_team_see(&self, team: Team, target: &Unit) -> bool {
        let sees = |unit: &Unit| {
            (unit.role.is_detector || !target.role.is_cloaked)
                && self.body(target).into_iter().any(|cell| self.sees_part_of(unit, target, cell))
        };
        self.is_shown_to(team, target) || self.onlookers(team).any(sees)
    }
}

pub fn raised(sight: Sight, unit: &Unit) -> Sight {
    sight.with_eye_height(sight.eye_height().saturating_add(unit.role.altitude))
}

impl Mind {
    pub fn record(&mut self, map: &TerrainMap3d, cell: IVec3, item: Item) {
        let storey = map.storey(cell.z);
        self.tiles.insert(cell.into(), (Facts::of(storey, cell.truncate()), item));
        self.edges.extend(
            edges_around(storey, cell.truncate())
                .into_iter()
                .map(|edge| ((cell.z, edge), wall_on(storey, edge))),
        );
        for cell in [cell, cell.saturating_add(IVec3::Z)]
            .into_iter()
            .filter(|cell| map.storeys().contains(&cell.z))
        {
            self.floors.insert(cell.into(), map.has_floor(cell));
        }
    }

    pub fn learn_from(&mut self, ally: &Self, stack: &TerrainMap3d) {
        self.revealed.extend(&ally.explored - &self.explored);
        self.explored.extend(&ally.explored);
        for (&[x, y, z], &known) in ally
            .tiles
            .iter()
            .filter(|(cell, _)| !self.tiles.contains_key(*cell))
            .collect::<Vec<_>>()
        {
            self.tiles.insert([x, y, z], known);
            self.edges.extend(
                edges_around(stack.storey(z), IVec2::new(x, y))
                    .into_iter()
                    .map(|edge| ((z, edge), ally.edges[&(z, edge)])),
            );
            self.floors.extend(
                [[x, y, z], [x, y, z.saturating_add(1)]]
                    .into_iter()
                    .filter_map(|cell| Some((cell, *ally.floors.get(&cell)?))),
            );
        }
    }

    pub fn forget(&mut self, cells: Vec<IVec3>) {
        for cell in
            cells.into_iter().map(<[i32; 3]>::from).filter(|cell| !self.visible.contains(cell))
        {
            _ = (
                self.explored.remove(&cell),
                self.revealed.remove(&cell),
                self.tiles.remove(&cell),
            );
        }
        self.edges.retain(|(z, edge), _| {
            edge.tiles().iter().any(|tile| self.tiles.contains_key(&[tile.x, tile.y, *z]))
        });
        self.floors.retain(|&[x, y, z], _| {
            [z, z.saturating_sub(1)].iter().any(|&z| self.tiles.contains_key(&[x, y, z]))
        });
    }

    pub fn state(&self, cell: IVec3) -> FogState {
        let rank = [&self.explored, &self.visible]
            .iter()
            .filter(|set| set.contains(&cell.to_array()))
            .count();
        [FogState::Unseen, FogState::Explored, FogState::Visible][rank]
    }
}
