//! What a team knows.

mod knowledge;
mod memory;
mod plane;
mod reading;
mod state;
mod viewer;
mod war;

pub use memory::Memory;
pub use state::FogState;
pub use viewer::ViewerId;
pub use war::FogOfWar;
#[cfg(feature = "serde")]
pub(crate) use {knowledge::Chunk, plane::Plane, viewer::Viewer};
