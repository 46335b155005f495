//! Fog of war: what a team sees now, and what it has seen.
//!
//! Keep one [`FogOfWar`] for each team. Add its viewers, move them, tell it where the map has
//! changed, and call [`update`](FogOfWar::update) once a turn or frame. Then ask for the
//! [`FogState`] of a tile. To draw explored tiles as they looked when they were last seen, keep a
//! [`Memory`] beside it. To keep a client's fog in step with a server's, send it each [`FogDelta`].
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

mod applying;
mod darkness;
mod delta;
mod feed;
mod fog_of_war;
mod knowledge;
mod memory;
mod reading;
mod revision;
mod source;
mod stale;
mod state;
mod targets;
mod update;
mod viewer;

pub use applying::DeltaError;
pub use delta::FogDelta;
pub use fog_of_war::FogOfWar;
#[cfg(feature = "serde")]
pub(crate) use knowledge::ChunkRecord;
#[cfg(feature = "bevy_render")]
pub(crate) use knowledge::FogChanges;
pub use memory::Memory;
#[cfg(feature = "serde")]
pub(crate) use revision::Revision;
pub(crate) use source::FogSource;
pub use state::FogState;
pub(crate) use viewer::FogViewer;
pub use viewer::ViewerId;
