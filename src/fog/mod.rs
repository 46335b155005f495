//! Fog of war: what a team sees now, and what it has seen.
//!
//! Keep one [`FogOfWar`] for each team. Add its viewers, move them, tell it where the map has
//! changed, and call [`update`](FogOfWar::update) once a turn or frame. Then ask for the
//! [`FogState`] of a tile. To draw explored tiles as they looked when they were last seen, keep a
//! [`Memory`] beside it.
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

mod darkness;
mod fog_of_war;
mod knowledge;
mod memory;
mod reading;
mod source;
mod stale;
mod state;
mod targets;
mod update;
mod viewer;

pub use fog_of_war::FogOfWar;
#[cfg(feature = "serde")]
pub(crate) use knowledge::ChunkRecord;
pub use memory::Memory;
pub(crate) use source::FogSource;
pub use state::FogState;
pub(crate) use viewer::FogViewer;
pub use viewer::ViewerId;
