//! A level in play: who is where, what is lit, and who sees what. Most of gridsight is used here.

use gridsight::{
    Blast, Circle, Falloff, FogOfWar, FogState, IVec2, Light, LightId, Lighting, Memory, Shot,
    Sight, ViewerId,
};

use crate::dungeon::{self, Dungeon};
use crate::level::{DIRECTIONS, Ground, Item, Level, LevelExt, Tile};
use crate::monster::{Kind, Monster};
use crate::random::Random;

const EYES: Sight = Sight::new(18);
const BOW: Sight = Sight::new(7);
const DARK_RADIUS: u32 = 4;
pub const LANTERN: Light = Light::new(Sight::new(8), [235, 215, 170]);
pub const SUNSTONE_GLOW: Light =
    Light::new(Sight::new(4), [255, 220, 60]).with_falloff(Falloff::Dome);
pub const NO_LIGHT: Light = Light::new(Sight::new(0), [0; 3]);

/// All that is made anew for each level.
pub struct Floor {
    pub level: Level,
    pub player: IVec2,
    pub monsters: Vec<Monster>,
    pub posts: Vec<IVec2>,
    pub lighting: Lighting,
    /// What the player knows.
    pub fog: FogOfWar,
    pub memory: Memory<Tile>,
    /// What the monsters see.
    pub watch: FogOfWar,
    eyes: ViewerId,
    lantern: LightId,
    fixed_lights: Vec<(IVec2, LightId)>,
}

impl Floor {
    pub fn new(seed: u64, depth: u32) -> Self {
        let mut random = Random(seed ^ u64::from(depth) << 56);
        let Dungeon { level, start, posts } = dungeon::generate(depth, &mut random);
        let (mut lighting, mut fog, mut watch) = <(Lighting, FogOfWar, FogOfWar)>::default();
        lighting.set_dark_level(35);
        let eyes = fog.add_viewer(start, EYES);
        fog.set_dark_radius(eyes, Some(DARK_RADIUS));
        let lantern = lighting.add_light(start, LANTERN);

        let light_in = |tile: Tile| match (tile.ground, tile.item) {
            (Ground::Torch(colour), _) => Some(Light::new(Sight::new(6), colour)),
            (_, item) => (item == Some(Item::Sunstone)).then_some(SUNSTONE_GLOW),
        };
        let fixed_lights = level
            .iter()
            .filter_map(|(tile, &value)| Some((tile, lighting.add_light(tile, light_in(value)?))))
            .collect();

        let manned: Vec<_> =
            posts.iter().filter(|_| random.percent(50 + 8 * depth as i32)).collect();
        let mut muster = |&post| {
            let kind = if random.percent(10 * depth as i32) { Kind::Archer } else { Kind::Guard };
            Monster::new(kind, post, random.pick(&DIRECTIONS), &mut watch, &mut lighting)
        };
        let monsters = manned.into_iter().map(&mut muster).collect();
        let memory = Memory::new();
        Self {
            level,
            player: start,
            monsters,
            posts,
            lighting,
            fog,
            memory,
            watch,
            eyes,
            lantern,
            fixed_lights,
        }
    }

    /// Changes a tile, and tells everything that caches a view.
    pub fn change(&mut self, tile: IVec2, change: impl FnOnce(&mut Tile)) {
        self.level.change(tile, change);
        self.lighting.map_changed(tile);
        self.fog.map_changed(tile);
        self.watch.map_changed(tile);
    }

    /// Brings light and all views up to date. Only what has changed is recomputed.
    pub fn look(&mut self, carried: Light) {
        self.lighting.set_light(self.lantern, carried);
        self.lighting.move_light(self.lantern, self.player);
        self.fog.move_viewer(self.eyes, self.player);
        self.lighting.update(&self.level);
        self.fog.update_lit(&self.level, &self.lighting);
        self.watch.update_lit(&self.level, &self.lighting);
        self.memory.observe(&self.fog, |tile| self.level[tile]);
    }

    pub fn is_visible(&self, tile: IVec2) -> bool {
        self.fog.state(tile) == FogState::Visible
    }

    pub fn is_seen_by(&self, monster: &Monster, tile: IVec2) -> bool {
        self.watch.view(monster.eyes).is_some_and(|view| view.contains(tile))
    }

    pub fn monster_at(&self, tile: IVec2) -> Option<usize> {
        self.monsters.iter().position(|monster| monster.tile == tile)
    }

    /// The monsters that the player sees, the nearest first.
    pub fn visible_monsters(&self) -> Vec<&Monster> {
        let mut monsters: Vec<_> =
            self.monsters.iter().filter(|monster| self.is_visible(monster.tile)).collect();
        monsters.sort_by_key(|monster| monster.tile.distance_squared(self.player));
        monsters
    }

    /// Anyone's shot, which monsters in the way stop. It is blind, so that one can fire into smoke.
    pub fn shot(&self, from: IVec2, to: IVec2) -> Shot {
        let aim = BOW.aim(&self.level, [from], [to]).blind();
        aim.among(|tile| self.monster_at(tile).is_some())
            .shot()
            .expect("there is a shooter and a target")
    }

    /// In per cent: as much as shows of the target.
    pub fn chance_to_hit(&self, from: IVec2, to: IVec2) -> i32 {
        let exposure = BOW.aim(&self.level, [from], [to]).blind().exposure();
        (u32::from(exposure) * 100).div_ceil(255) as i32
    }

    /// Where something that the player throws or fires at `target` falls to the ground.
    pub fn landing(&self, target: IVec2) -> IVec2 {
        let path = self.shot(self.player, target).path();
        path.rev().find(|&tile| self.level[tile].is_walkable()).unwrap_or(self.player)
    }

    /// The tiles that a smoke bomb thrown at `target` would fill: a disc, as far as walls let it.
    pub fn smoke_cloud(&self, target: IVec2) -> Vec<IVec2> {
        let centre = self.landing(target);
        let open = Blast::new(3).tiles(&self.level, centre);
        let disc = Circle::new(centre, 2).filled().flatten();
        disc.filter(|&tile| open.contains(tile) && self.level[tile].is_walkable()).collect()
    }

    pub fn put_out_light(&mut self, tile: IVec2) {
        for &(_, light) in self.fixed_lights.iter().filter(|(place, _)| *place == tile) {
            self.lighting.remove_light(light);
        }
    }
}
