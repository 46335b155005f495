//! What a team knows.

mod knowledge;
mod memory;
mod plane;
mod state;
mod war;

pub use memory::Memory;
pub use state::FogState;
pub use war::{FogOfWar, ViewerId};
#[cfg(feature = "serde")]
pub(crate) use {knowledge::Chunk, plane::Plane};
