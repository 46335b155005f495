//! `Perception`: light, memory, sightings and the known map, on flat maps and across storeys.

mod cases;
mod cost;
#[cfg(feature = "serde")]
mod deltas;
mod game;
mod kinds;
mod model;
mod secrets;
mod sightings;
mod truth;

use gridsight::{Actor, ActorId, Light, Perception, Place, Sight, Team};

const RED: Team = Team(0);
const BLUE: Team = Team(1);

fn scout<P: Place>(place: impl Into<P>, radius: u32) -> Actor<P> {
    Actor::new(place).with_team(RED).with_sight(Sight::new(radius))
}

fn torch(radius: u32) -> Light {
    Light::new(Sight::new(radius), [200, 100, 0])
}

/// A world with one scout on the row y = 0.
fn world_with<T>(x: i32, radius: u32) -> (Perception<T>, ActorId) {
    let mut world = Perception::new();
    let scout = world.add(scout((x, 0), radius));
    (world, scout)
}

/// The x of each tile that the red team sees.
fn visible_columns<T>(world: &Perception<T>) -> Vec<i32> {
    world.team(RED).visible().map(|tile| tile.x).collect()
}
