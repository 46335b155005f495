//! The plain data that a game sets, and that more than one sub-plugin reads. It has no systems.

mod light;
mod position;
mod sight;
mod spottable;

pub use light::{Ambience, DarkRadius, LightSource};
pub use position::{Footprint, TilePosition};
pub use sight::{Cloaked, ConeFollowsRotation, Detector, SightBlocker, Viewer};
pub(crate) use spottable::Sighting;
pub use spottable::Spottable;
