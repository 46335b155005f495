//! What a team knows.

mod knowledge;
mod memory;
mod plane;
mod war;

pub use memory::Memory;
pub use war::{FogOfWar, FogState, ViewerId};
#[cfg(feature = "serde")]
pub(crate) use {knowledge::Chunk, plane::Plane};
