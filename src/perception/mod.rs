//! All that is seen, lit and known on one map: fog of war, light, memory, and who sees whom.
//!
//! Put everything that sees, shines, hides or blocks sight into a [`Perception`], as an [`Actor`]. Move the actors, edit the
//! map, and call `update` once a turn or frame. Then ask a [team](TeamView) what it knows.
//!
//! ```
//! use gridsight::prelude::*;
//!
//! let mut map: OpacityMap = "@.#..".parse()?;
//! let mut world = Perception::new();
//! world.add(Actor::new((0, 0)).with_team(Team(0)).with_sight(Sight::new(8)));
//! let orc = world.add(Actor::new((4, 0)));
//! world.update(&map);
//! assert!(!world.team(Team(0)).sees(orc));
//!
//! map.set_opaque((2, 0), false);
//! world.update(&map);
//! assert!(world.team(Team(0)).sees(orc));
//! # Ok::<(), gridsight::ParseMapError>(())
//! ```

// What a game sees of it.
mod actor;
mod parts;
mod team;
mod team_view;
mod world;

// What is behind that, compiled once for tiles and cells.
mod aliases;
mod belief;
mod explore;
mod known_map;
mod known_terrain;
mod review;
mod spotting;
mod state;
mod team_state;
mod update;

pub use actor::Actor;
pub(crate) use belief::{Belief, Beliefs, UpdateCount};
#[cfg(feature = "serde")]
pub(crate) use known_terrain::{Ground, KnownChunk, KnownEdge, KnownTerrain};
pub use parts::NewIds;
pub(crate) use state::{ActorEntry, PerceptionCore, Presence};
pub use team::{Alliances, Team};
pub use team_view::TeamView;
pub use world::{Perception, Perception3d, PerceptionOf};
#[cfg(feature = "bevy")]
pub(crate) use {aliases::Aliases, known_map::KnownMap};
