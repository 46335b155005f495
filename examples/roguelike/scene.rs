//! What each tile looks like to the player. It shows nothing that the player does not know.

use std::ops::{Index, IndexMut};

use gridsight::{Bounds, FogState, IVec2, Obstacle, ShotOutcome};

use crate::game::Game;
use crate::input::Purpose;
use crate::level::{Ground, Item, Tile};
use crate::monster::{Kind, Monster, Mood};

type Colour = [u8; 3];

/// Added to the light on every visible tile, so that the dark can be told from memory.
const NIGHT_VISION: Colour = [60, 65, 90];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glyph {
    pub symbol: char,
    pub colour: Colour,
    pub background: Colour,
    pub is_dim: bool,
    pub is_cursor: bool,
}

impl Glyph {
    pub fn new(symbol: char, colour: Colour) -> Self {
        Self { symbol, colour, background: [0; 3], is_dim: false, is_cursor: false }
    }

    pub fn remembered(symbol: char) -> Self {
        Self { is_dim: true, ..Self::new(symbol, [62, 62, 78]) }
    }
}

impl Default for Glyph {
    fn default() -> Self {
        Self::new(' ', [255; 3])
    }
}

/// One for each tile of a level.
pub struct Glyphs {
    pub bounds: Bounds,
    cells: Vec<Glyph>,
}

impl Index<IVec2> for Glyphs {
    type Output = Glyph;

    fn index(&self, tile: IVec2) -> &Glyph {
        &self.cells[self.bounds.index_of(tile).expect("the tile is on the level")]
    }
}

impl IndexMut<IVec2> for Glyphs {
    fn index_mut(&mut self, tile: IVec2) -> &mut Glyph {
        &mut self.cells[self.bounds.index_of(tile).expect("the tile is on the level")]
    }
}

pub struct Scene {
    pub glyphs: Glyphs,
    /// The tile to keep on screen.
    pub focus: IVec2,
}

impl Scene {
    pub fn new(bounds: Bounds, focus: IVec2) -> Self {
        Self {
            glyphs: Glyphs { bounds, cells: vec![Glyph::default(); bounds.area() as usize] },
            focus,
        }
    }

    pub fn of_game(game: &Game) -> Self {
        let floor = &game.floor;
        let mut scene = Self::new(floor.level.bounds(), floor.player);
        let known = floor.known();
        for (tile, &remembered) in
            known.explored().filter_map(|tile| Some((tile, known.remembered(tile)?)))
        {
            scene.glyphs[tile] = match known.state(tile) {
                FogState::Visible => lit(remembered, known.light(&floor.level, tile)),
                _ => Glyph::remembered(look(Tile { smoke: 0, ..remembered }).0),
            };
        }
        // One that has died out of sight would have to be remembered too, but here only the player kills.
        for monster in &floor.monsters {
            let Some(last) = known.sighting(monster.actor).filter(|_| !known.sees(monster.actor))
            else {
                continue;
            };
            scene.glyphs[last.place] =
                Glyph { colour: [170, 110, 110], ..Glyph::remembered(symbol_of(monster.kind)) };
        }
        let monsters = floor.visible_monsters();
        monsters.iter().for_each(|monster| scene.draw_cone(game, monster));
        for monster in monsters {
            let symbol = symbol_of(monster.kind);
            let (symbol, colour) = match monster.mood {
                Mood::Calm => (symbol, [255, 255, 255]),
                Mood::Dazed => (symbol, [130, 170, 255]),
                Mood::Searching => (symbol, [255, 220, 60]),
                Mood::Hunting => (symbol.to_ascii_uppercase(), [255, 80, 60]),
            };
            monster.body().tiles().for_each(|tile| scene.glyphs[tile] = Glyph::new(symbol, colour));
        }
        scene.put(floor.player, '@', [255; 3]);
        scene
    }

    fn put(&mut self, tile: IVec2, symbol: char, colour: Colour) {
        self.glyphs[tile] = Glyph { symbol, colour, is_dim: false, ..self.glyphs[tile] };
    }

    /// Marks the cone, and more strongly the tiles of it in which the player would be noticed.
    fn draw_cone(&mut self, game: &Game, monster: &Monster) {
        let floor = &game.floor;
        let carries_light = game.pack.is_lantern_lit || game.pack.has_sunstone;
        for tile in &monster.sight().fov(&floor.level, monster.tile) {
            let glyph = &mut self.glyphs[tile];
            if floor.known().state(tile) != FogState::Unseen && floor.level[tile].is_walkable() {
                let is_exposed =
                    carries_light || floor.world.sees_tile(&floor.level, monster.actor, tile);
                glyph.background =
                    glyph.background.max(if is_exposed { [120, 25, 20] } else { [55, 20, 30] });
                if matches!(glyph.symbol, '.' | ',') {
                    glyph.symbol = if is_exposed { ':' } else { ',' };
                }
            }
        }
    }

    /// Draws the route or the line of fire, and returns what there is to say about it.
    pub fn draw_aim(&mut self, game: &Game, purpose: Purpose, cursor: IVec2) -> String {
        let floor = &game.floor;
        (self.focus, self.glyphs[cursor].is_cursor) = (cursor, true);
        if purpose == Purpose::Travel {
            let route = game.route_to(cursor);
            let steps = route.get(1..).unwrap_or_default();
            for &tile in steps {
                self.put(tile, '*', [120, 220, 255]);
            }
            return format!("{} steps.", steps.len());
        }
        let shot = floor.shot(floor.player, cursor);
        let is_known = |tile: &IVec2| floor.known().state(*tile) != FogState::Unseen;
        let path: Vec<_> = shot.path().take_while(is_known).collect();
        let is_all_known = path.len() == shot.path().len();
        let cloud = (purpose == Purpose::Smoke && is_all_known).then(|| floor.smoke_cloud(cursor));
        for (tiles, symbol, colour) in
            [(cloud.unwrap_or_default(), '%', [190; 3]), (path, '*', [255, 230, 90])]
        {
            for tile in tiles.into_iter().filter(is_known) {
                if matches!(self.glyphs[tile].symbol, '.' | ',' | ':' | '"' | '%') {
                    self.put(tile, symbol, colour);
                }
            }
        }

        match shot.outcome() {
            _ if !is_all_known => "You cannot see that far.".into(),
            ShotOutcome::Clear
                if floor.is_visible(cursor) && floor.monster_at(cursor).is_some() =>
            {
                format!("{}% to hit.", floor.chance_to_hit(floor.player, cursor))
            }
            ShotOutcome::Clear => "The line is clear.".into(),
            ShotOutcome::Blocked(Obstacle::Tile(tile) | Obstacle::Creature(tile))
                if !floor.is_visible(tile) =>
            {
                "Something is in the way.".into()
            }
            ShotOutcome::Blocked(Obstacle::Tile(tile) | Obstacle::Creature(tile)) => {
                let name = match (floor.monster_at(tile), floor.level[tile].ground) {
                    (Some(index), _) => floor.monsters[index].name(),
                    (None, Ground::Glass) => "glass",
                    (None, Ground::ClosedDoor) => "door",
                    (None, _) => "wall",
                };
                self.put(tile, 'X', [255, 80, 60]);
                format!("The {name} (X) is in the way.")
            }
            ShotOutcome::Blocked(_) => "The gap is too narrow.".into(),
            _ => "That is out of range.".into(),
        }
    }
}

fn symbol_of(kind: Kind) -> char {
    match kind {
        Kind::Guard => 'g',
        Kind::Archer => 'a',
        Kind::Ogre => 'o',
    }
}

/// A tile's symbol, its colour, and whether that shows whatever the light.
fn look(tile: Tile) -> (char, Colour, bool) {
    match (tile.item, tile.ground) {
        _ if tile.smoke > 0 => ('%', [190; 3], true),
        (Some(Item::Gold), _) => ('$', [255, 210, 70], true),
        (Some(Item::Bolts), _) => (')', [200, 200, 220], true),
        (Some(Item::SmokeBomb), _) => ('b', [200, 200, 220], true),
        (Some(Item::Salve), _) => ('!', [255, 130, 190], true),
        (Some(Item::Sunstone), _) => ('*', [255, 240, 80], true),
        (None, Ground::Wall) => ('#', [235, 225, 215], false),
        (None, Ground::Floor) => ('.', [220; 3], false),
        (None, Ground::Grass) => ('"', [110, 240, 100], false),
        (None, Ground::Glass) => ('=', [120, 220, 255], true),
        (None, Ground::Curtain) => ('~', [220, 90, 140], true),
        (None, Ground::Crate) => ('n', [210, 160, 90], true),
        (None, Ground::ClosedDoor) => ('+', [220, 150, 80], true),
        (None, Ground::OpenDoor) => ('\'', [220, 150, 80], true),
        (None, Ground::Torch(flame)) => ('&', flame, true),
        (None, Ground::ColdTorch) => ('|', [200; 3], false),
        (None, Ground::StairsUp) => ('<', [255; 3], true),
        (None, Ground::StairsDown) => ('>', [255; 3], true),
    }
}

fn lit(tile: Tile, light: Colour) -> Glyph {
    let (symbol, colour, shines) = look(tile);
    let tint = |i: usize| {
        (u32::from(colour[i]) * u32::from(light[i].saturating_add(NIGHT_VISION[i])) / 255) as u8
    };
    let colour = if shines { colour } else { [0, 1, 2].map(tint) };
    Glyph { background: light.map(|channel| channel / 4), ..Glyph::new(symbol, colour) }
}
