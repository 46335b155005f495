//! Making a level: a grid of cells, each with a room or a cave, joined by corridors.
//!
//! Every chamber is dug from its centre, the centres form a tree, and furniture is only put where
//! there is floor all round it. So every level can be solved.

use gridsight::{Bounds, Circle, IVec2, Orthogonal};

use crate::level::{DIRECTIONS, Ground, Item, Level, LevelExt, Tile};
use crate::random::Random;

pub const LAST_DEPTH: u32 = 4;

const CELL: IVec2 = IVec2::new(19, 10);
const FLAMES: [[u8; 3]; 5] =
    [[255, 170, 70], [255, 170, 70], [90, 150, 255], [90, 240, 130], [240, 90, 200]];

pub struct Dungeon {
    pub level: Level,
    pub start: IVec2,
    /// The stairs down, or the Sunstone.
    pub goal: IVec2,
    /// A free tile in each chamber but the first, where monsters start and patrol.
    pub posts: Vec<IVec2>,
}

struct Chamber {
    area: Bounds,
    centre: IVec2,
    is_cave: bool,
}

struct Builder<'a> {
    level: Level,
    random: &'a mut Random,
}

pub fn generate(depth: u32, random: &mut Random) -> Dungeon {
    let cells = Bounds::from_size(4 + depth / 3, 2 + depth.min(2) / 2);
    let mut builder =
        Builder { level: Level::solid(Bounds::new((0, 0), cells.max() * CELL + 1)), random };
    let cave_chance = [25, 45, 70, 15][(depth - 1) as usize];
    let chambers: Vec<_> =
        cells.tiles().map(|cell| builder.dig_chamber(cell, cave_chance)).collect();
    builder.join(cells, &chambers);
    chambers
        .iter()
        .filter(|chamber| !chamber.is_cave)
        .for_each(|room| builder.hang_doors(room.area));

    let first = builder.random.range(0..cells.max().y) * cells.max().x;
    let start = chambers[first as usize].centre;
    let distances = builder.level.distances_to(start);
    let goal = chambers
        .iter()
        .map(|chamber| chamber.centre)
        .max_by_key(|&tile| distances.get(tile))
        .unwrap_or(start);
    builder.level.set_ground(start, Ground::StairsUp);
    match depth {
        LAST_DEPTH => builder.level.change(goal, |tile| tile.item = Some(Item::Sunstone)),
        _ => builder.level.set_ground(goal, Ground::StairsDown),
    }
    chambers.iter().for_each(|chamber| builder.furnish(chamber));

    let posts =
        chambers.iter().map(|chamber| chamber.centre).filter(|&tile| tile != start).collect();
    Dungeon { level: builder.level, start, goal, posts }
}

/// Hangs curtains in some per cent of the places where a corridor opens into a chamber.
pub fn hang_curtains(level: &mut Level, chance: i32, random: &mut Random) {
    for tile in Bounds::new((2, 2), level.bounds().max() - 2) {
        let is_bare =
            |step: IVec2| level[tile + step] == Tile { ground: Ground::Floor, ..Tile::default() };
        let is_wall = |step: IVec2| level[tile + step].ground == Ground::Wall;
        let opens_towards = |&ahead: &IVec2| {
            let sides = [ahead.perp(), -ahead.perp()];
            [IVec2::ZERO, ahead, -ahead].into_iter().all(is_bare)
                && sides.into_iter().all(|side| is_wall(side) && is_bare(ahead + side))
        };
        if DIRECTIONS[..4].iter().any(opens_towards) && random.percent(chance) {
            level.set_ground(tile, Ground::Curtain);
        }
    }
}

impl Builder<'_> {
    fn dig(&mut self, tiles: impl IntoIterator<Item = IVec2>) {
        tiles.into_iter().for_each(|tile| self.level.set_ground(tile, Ground::Floor));
    }

    fn dig_chamber(&mut self, cell: IVec2, cave_chance: i32) -> Chamber {
        let (min, max) = (cell * CELL + 1, (cell + 1) * CELL);
        if self.random.percent(cave_chance) {
            let centre = (min + max) / 2;
            let mut digger = centre;
            for _ in 0..260 {
                self.dig(Bounds::new(digger, digger + IVec2::new(2, 1)));
                let step =
                    self.random.pick(&[IVec2::X, IVec2::X, IVec2::Y]) * self.random.pick(&[1, -1]);
                digger = (digger + step).clamp(min, max - IVec2::new(2, 1));
            }
            return Chamber { area: Bounds::new(min, max), centre, is_cave: true };
        }
        let size = IVec2::new(self.random.range(9..17), self.random.range(5..9));
        let corner = self.random.tile_in(Bounds::new(min, max - size + 1));
        let area = Bounds::new(corner, corner + size);
        self.dig(area);
        Chamber { area, centre: corner + size / 2, is_cave: false }
    }

    /// Joins each chamber to the one before it or above it, and often to both, for ways round.
    fn join(&mut self, cells: Bounds, chambers: &[Chamber]) {
        for (index, cell) in cells.tiles().enumerate() {
            let mut earlier = Vec::new();
            earlier.extend((cell.x > 0).then(|| &chambers[index - 1]));
            earlier.extend((cell.y > 0).then(|| &chambers[index - cells.width() as usize]));
            if earlier.len() == 2 && self.random.percent(35) {
                earlier.remove(self.random.pick(&[0, 1]));
            }
            for other in earlier {
                let (from, to) = (chambers[index].centre, other.centre);
                let bend = if other.is_cave { (from + to) / 2 } else { from.with_x(to.x) };
                self.dig(Orthogonal::new(from, bend).chain(Orthogonal::new(bend, to)));
            }
        }
    }

    /// Puts doors in a room's doorways, and windows where its wall has floor on both sides.
    fn hang_doors(&mut self, room: Bounds) {
        for tile in Bounds::new(room.min() - 1, room.max() + 1)
            .intersection(Bounds::new((1, 1), self.level.bounds().max() - 1))
        {
            let Some(inward) = DIRECTIONS[..4]
                .iter()
                .find(|&&step| !room.contains(tile) && room.contains(tile + step))
            else {
                continue;
            };
            let [here, outside, left, right] =
                [IVec2::ZERO, -inward, inward.perp(), -inward.perp()]
                    .map(|step| self.level[tile + step].ground);
            let is_solid = |ground| matches!(ground, Ground::Wall | Ground::Glass);
            match here {
                Ground::Floor if is_solid(left) && is_solid(right) && self.random.percent(70) => {
                    self.level.set_ground(tile, Ground::ClosedDoor)
                }
                Ground::Wall if outside == Ground::Floor && self.random.percent(40) => {
                    self.level.set_ground(tile, Ground::Glass)
                }
                _ => {}
            }
        }
    }

    fn furnish(&mut self, chamber: &Chamber) {
        let flame = self.random.pick(&FLAMES);
        for _ in 0..self.random.pick(&[1, 1, 2]) {
            self.place(chamber, Ground::Torch(flame), IVec2::ONE);
        }
        if chamber.is_cave || self.random.percent(20) {
            let thicket = Circle::new(self.random.tile_in(chamber.area), 4).filled().flatten();
            for tile in thicket.filter(|&tile| chamber.area.contains(tile)) {
                if self.level[tile].ground == Ground::Floor && self.random.percent(85) {
                    self.level.set_ground(tile, Ground::Grass);
                }
            }
        } else {
            if self.random.percent(45) {
                self.place(chamber, Ground::Glass, IVec2::new(1, 3));
            }
            self.place(chamber, Ground::Crate, IVec2::new(1, 2));
            (0..3).for_each(|_| self.place(chamber, Ground::Wall, IVec2::ONE));
        }
        for item in
            [Item::Gold, self.random.pick(&[Item::Gold, Item::Bolts, Item::SmokeBomb, Item::Salve])]
        {
            self.level.change(self.random.tile_in(chamber.area), |tile| {
                if matches!(tile.ground, Ground::Floor | Ground::Grass) {
                    tile.item.get_or_insert(item);
                }
            });
        }
    }

    /// Puts a block of `ground` where it leaves a way round, if it finds such a place.
    fn place(&mut self, chamber: &Chamber, ground: Ground, size: IVec2) {
        for _ in 0..30 {
            let corner = self.random.tile_in(chamber.area);
            let (block, around) =
                (Bounds::new(corner, corner + size), Bounds::new(corner - 1, corner + size + 1));
            let is_floor =
                |tile| chamber.area.contains(tile) && self.level[tile].ground == Ground::Floor;
            if around.tiles().all(is_floor) && !block.contains(chamber.centre) {
                return block.tiles().for_each(|tile| self.level.set_ground(tile, ground));
            }
        }
    }
}
