//! Guards and archers. They see by the same rule as the player, through a cone.

use gridsight::{Actor, ActorId, DistanceMap, IVec2, Light, Perception, Sight};

use crate::level::{Level, LevelExt, Tile};

/// Within this radius a monster needs no light to notice the player.
const DARK_RADIUS: u32 = 2;

/// Every monster carries a candle, so the player sees whoever sees the player.
const CANDLE: Light = Light::new(Sight::new(0), [200, 120, 90]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Guard,
    Archer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mood {
    Calm,
    /// Going to where it heard something, or last saw the player.
    Searching,
    Hunting,
    Dazed,
}

pub struct Monster {
    pub kind: Kind,
    pub tile: IVec2,
    pub mood: Mood,
    pub actor: ActorId,
    pub facing: IVec2,
    pub health: u32,
    /// The distances to where it is going.
    pub route: Option<DistanceMap>,
    /// The turns for which it stands still before it does something else.
    pub patience: u32,
}

impl Monster {
    pub fn new(kind: Kind, tile: IVec2, facing: IVec2, world: &mut Perception<Tile>) -> Self {
        let actor = world.add(Actor::new(tile).with_dark_radius(DARK_RADIUS).with_light(CANDLE));
        let health = if kind == Kind::Guard { 2 } else { 1 };
        let monster =
            Self { kind, tile, mood: Mood::Calm, actor, facing, health, route: None, patience: 3 };
        monster.show_in(world);
        monster
    }

    /// Tells the world where it stands and looks.
    pub fn show_in(&self, world: &mut Perception<Tile>) {
        world
            .edit(self.actor, |actor| (actor.place, actor.sight) = (self.tile, Some(self.sight())));
    }

    pub fn name(&self) -> &'static str {
        if self.kind == Kind::Guard { "guard" } else { "archer" }
    }

    pub fn sight(&self) -> Sight {
        let (radius, degrees) = match self.mood {
            Mood::Calm => (8, 90.0),
            Mood::Searching => (8, 130.0),
            Mood::Hunting => (9, 220.0),
            Mood::Dazed => (0, 0.0),
        };
        Sight::new(radius).with_cone(self.facing, degrees).expect("a monster faces somewhere")
    }

    pub fn daze(&mut self) {
        (self.mood, self.patience) = (Mood::Dazed, 4);
    }

    pub fn head_for(&mut self, level: &Level, goal: IVec2, mood: Mood) {
        (self.route, self.mood, self.patience) = (Some(level.distances_to(goal)), mood, 4);
    }

    pub fn face(&mut self, target: IVec2) {
        if target != self.tile {
            self.facing = target - self.tile;
        }
    }
}
