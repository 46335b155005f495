//! A level in play: who is where, what is lit, and who sees what. Most of gridsight is used here.

use gridsight::{
    Actor, ActorId, Blast, Bounds, Circle, Falloff, FogState, IVec2, Light, Perception, Shot,
    Sight, Team, TeamView,
};
use serde::{Deserialize, Serialize};

use crate::dungeon::{self, Dungeon};
use crate::level::{DIRECTIONS, Ground, Item, Level, Tile};
use crate::monster::{Kind, Monster};
use crate::random::Random;
use crate::rules::Rules;

const EYES: Sight = Sight::new(18);
const BOW: Sight = Sight::new(7);
const DARK_RADIUS: u32 = 4;
pub const LANTERN: Light = Light::new(Sight::new(8), [235, 215, 170]);
pub const SUNSTONE_GLOW: Light =
    Light::new(Sight::new(4), [255, 220, 60]).with_falloff(Falloff::Dome);

/// All that is made anew for each level.
#[derive(Serialize, Deserialize)]
pub struct Floor {
    pub level: Level,
    pub player: IVec2,
    pub monsters: Vec<Monster>,
    pub posts: Vec<IVec2>,
    /// The player is the only one with a team, so the monsters cost no views.
    pub world: Perception<Tile>,
    pub thief: ActorId,
    fixed_lights: Vec<(IVec2, ActorId)>,
}

impl Floor {
    pub fn new(seed: u64, depth: u32, rules: &Rules) -> Self {
        let mut random = Random(seed ^ u64::from(depth) << 56);
        let Dungeon { mut level, start, goal, posts } = dungeon::generate(depth, &mut random);
        let mut world = Perception::new();
        world.set_night([0; 3]);
        world.set_dark_level(35);
        let thief = world.add(
            Actor::new(start).with_team(Team(0)).with_sight(EYES).with_dark_radius(DARK_RADIUS),
        );

        let light_in = |tile: Tile| match (tile.ground, tile.item) {
            (Ground::Torch(colour), _) => Some(Light::new(Sight::new(6), colour)),
            (_, item) => (item == Some(Item::Sunstone)).then_some(SUNSTONE_GLOW),
        };
        let lamp =
            |(tile, &value)| Some((tile, world.add(Actor::new(tile).with_light(light_in(value)?))));
        let fixed_lights = level.iter().filter_map(lamp).collect();

        let manned: Vec<_> =
            posts.iter().filter(|_| random.percent(50 + 8 * depth as i32)).collect();
        let mut muster = |&post| {
            let kind = if random.percent(10 * depth as i32) { Kind::Archer } else { Kind::Guard };
            Monster::new(kind, post, random.pick(&DIRECTIONS), rules, &mut world)
        };
        let mut monsters = Vec::from_iter(manned.into_iter().map(&mut muster));

        dungeon::hang_curtains(&mut level, rules.curtains, &mut random);
        let is_free =
            |tile| level.get(tile).is_some_and(Tile::is_walkable) && !posts.contains(&tile);
        let has_room = |&place: &IVec2| Kind::Ogre.body_at(place).tiles().all(is_free);
        let lair = Bounds::around(goal, 5)
            .tiles()
            .filter(has_room)
            .min_by_key(|place| place.distance_squared(goal + IVec2::new(4, 0)));
        if let Some(lair) = lair.filter(|_| depth >= rules.first_depth_with_ogre) {
            monsters.push(Monster::new(Kind::Ogre, lair, IVec2::X, rules, &mut world));
        }
        Self { level, player: start, monsters, posts, world, thief, fixed_lights }
    }

    /// Brings light, fog and memory up to date.
    pub fn look(&mut self, carried: Option<Light>) {
        self.world.edit(self.thief, |thief| (thief.place, thief.light) = (self.player, carried));
        self.world.update_with(&self.level, |tile| self.level[tile]);
    }

    /// What the player knows.
    pub fn known(&self) -> TeamView<'_, IVec2, Tile> {
        self.world.team(Team(0))
    }

    pub fn is_visible(&self, tile: IVec2) -> bool {
        self.known().state(tile) == FogState::Visible
    }

    pub fn monster_at(&self, tile: IVec2) -> Option<usize> {
        self.monsters.iter().position(|monster| monster.body().contains(tile))
    }

    /// The monsters that the player sees, the nearest first.
    pub fn visible_monsters(&self) -> Vec<&Monster> {
        let mut monsters: Vec<_> =
            self.monsters.iter().filter(|monster| self.known().sees(monster.actor)).collect();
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
            self.world.remove(light);
        }
    }
}
