//! Guards, archers and ogres. They see by the same rule as the player, through a cone.

use gridsight::{Actor, ActorId, Bounds, Goal, IVec2, Light, Perception, Sight};
use serde::{Deserialize, Serialize};

use crate::level::{FEET, Level, LevelExt, Tile};
use crate::rules::Rules;

/// Within this radius a monster needs no light to notice the player.
const DARK_RADIUS: u32 = 2;

/// Every monster carries a candle, so the player sees whoever sees the player.
const CANDLE: Light = Light::new(Sight::new(0), [200, 120, 90]);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Guard,
    Archer,
    /// Large and slow. It keeps to its lair.
    Ogre,
}

impl Kind {
    pub fn side(self) -> u32 {
        if self == Self::Ogre { 2 } else { 1 }
    }

    /// The tiles of such a monster, whose place is the first of them.
    pub fn body_at(self, place: IVec2) -> Bounds {
        Bounds::new(place, place + self.side() as i32)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mood {
    Calm,
    /// Going to where it heard something, or last saw the player.
    Searching,
    Hunting,
    Dazed,
}

#[derive(Serialize, Deserialize)]
pub struct Monster {
    pub kind: Kind,
    pub tile: IVec2,
    pub mood: Mood,
    pub actor: ActorId,
    pub facing: IVec2,
    pub health: u32,
    pub goal: Option<IVec2>,
    /// The turns for which it stands still before it does something else.
    pub patience: u32,
}

impl Monster {
    pub fn new(
        kind: Kind,
        tile: IVec2,
        facing: IVec2,
        rules: &Rules,
        world: &mut Perception<Tile>,
    ) -> Self {
        let side = kind.side();
        let candle = CANDLE.with_sight(CANDLE.sight().with_body(side, side));
        let actor =
            Actor::new(tile).with_body(side, side).with_dark_radius(DARK_RADIUS).with_light(candle);
        let health = match kind {
            Kind::Guard => rules.guard_health,
            Kind::Archer => 1,
            Kind::Ogre => 8,
        };
        let actor = world.add(actor);
        let monster =
            Self { kind, tile, mood: Mood::Calm, actor, facing, health, goal: None, patience: 3 };
        monster.show_in(world);
        monster
    }

    pub fn body(&self) -> Bounds {
        self.kind.body_at(self.tile)
    }

    /// The tiles that bring it nearer to its goal, the best first.
    pub fn next_steps(&self, level: &Level) -> Vec<IVec2> {
        let Some(goal) = self.goal else { return Vec::new() };
        if self.kind != Kind::Ogre {
            return level.distances_to(goal).lower_neighbours(self.tile).collect();
        }
        // It fits into no corridor, so it goes as near as it can.
        let feet = FEET.with_body(self.kind.side(), self.kind.side());
        let path = feet.find_path(level, self.tile, Goal::new(goal).or_nearest());
        Vec::from_iter(path.ok().and_then(|path| path.tiles().get(1).copied()))
    }

    /// Tells the world where it stands and looks.
    pub fn show_in(&self, world: &mut Perception<Tile>) {
        world
            .edit(self.actor, |actor| (actor.place, actor.sight) = (self.tile, Some(self.sight())));
    }

    pub fn name(&self) -> &'static str {
        match self.kind {
            Kind::Guard => "guard",
            Kind::Archer => "archer",
            Kind::Ogre => "ogre",
        }
    }

    pub fn sight(&self) -> Sight {
        let (radius, degrees) = match self.mood {
            Mood::Calm => (8, 90.0),
            Mood::Searching => (8, 130.0),
            Mood::Hunting => (9, 220.0),
            Mood::Dazed => (0, 0.0),
        };
        let side = self.kind.side();
        Sight::new(radius)
            .with_body(side, side)
            .with_cone(self.facing, degrees)
            .expect("a monster faces somewhere")
    }

    pub fn daze(&mut self) {
        (self.mood, self.patience) = (Mood::Dazed, 4);
    }

    pub fn head_for(&mut self, goal: IVec2, mood: Mood) {
        (self.goal, self.mood, self.patience) = (Some(goal), mood, 4);
    }

    pub fn face(&mut self, target: IVec2) {
        if target != self.tile {
            self.facing = target - self.tile;
        }
    }
}
