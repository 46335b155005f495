//! The plain data that a game sets, and that more than one sub-plugin reads. It has no systems.

mod always_seen;
mod light;
mod position;
mod sight;
mod spottable;

pub use always_seen::{OwnedBy, RevealedTo};
pub use light::{Ambience, DarkRadius, LightSource};
pub use position::{Altitude, Footprint, TilePosition};
pub use sight::{Cloaked, ConeFollowsRotation, Detector, SightBlocker, Viewer};
pub(crate) use spottable::KnownId;
pub use spottable::Spottable;
