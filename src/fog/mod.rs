//! Fog of war: what a team sees now, and what it has seen.
//!
//! Most games let a [`Perception`](crate::Perception) keep the fog of each team, together with light and memory. A
//! [`FogOfWar`] is for one fog alone. Add its viewers, move them, and call `update` once a turn or frame. Then ask for the
//! [`FogState`] of a tile.
//!
//! ```
//! use gridsight::prelude::*;
//!
//! let map: OpacityMap = ".......".parse()?;
//! let mut fog = FogOfWar::new();
//! let scout = fog.add_viewer((0, 0), Sight::new(1));
//! fog.update(&map);
//! fog.move_viewer(scout, (3, 0));
//! fog.update(&map);
//! assert_eq!(fog.state((0, 0)), FogState::Explored);
//! assert_eq!(fog.state((3, 0)), FogState::Visible);
//! # Ok::<(), gridsight::ParseMapError>(())
//! ```

mod delta;
mod exploration;
mod fog_of_war;
mod memory;
mod onlookers;
mod reading;
mod sighting;

#[cfg(feature = "serde")]
pub(crate) use delta::Revision;
pub use delta::{DeltaError, FogDelta};
#[cfg(feature = "serde")]
pub(crate) use exploration::ChunkRecord;
pub(crate) use exploration::Exploration;
pub use exploration::FogState;
pub use fog_of_war::{FogOf, FogOfWar, FogOfWar3d, ViewerId};
pub use memory::Memory;
pub(crate) use onlookers::{FogViewer, Onlookers};
pub(crate) use reading::fog_queries;
pub use sighting::{ActorId, Sighting, Whereabouts};
