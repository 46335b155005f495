//! Light across storeys: a 2D lighting for each storey, which adds up the lamps of all storeys.

mod changes;
mod lighting;
mod reading;
mod update;

pub(super) use changes::Bookmark3d;
pub use lighting::Lighting3d;
