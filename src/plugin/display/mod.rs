//! What `bevy_gridsight` needs of a map in order to show it. It is not for games, and changes with that package.

mod looks;
mod shades;

pub use looks::{Looks, Marker, MarkerId, MarkersRevision, Parts};
pub(crate) use looks::{LooksBook, PastLooks};
pub(crate) use shades::Repaints;
pub use shades::{ChunkFog, FogRevision, Spotlight, TileBits};
