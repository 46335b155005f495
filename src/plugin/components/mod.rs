//! The components that a game puts on its entities.

mod last_seen_marker;
mod light;
mod position;
mod sight;
mod spottable;

pub use last_seen_marker::LastSeenMarker;
pub(crate) use last_seen_marker::Remains;
pub use light::{Ambience, DarkRadius, LightSource};
pub use position::{Altitude, Footprint, MapMembers, OnMap, Storey, TilePosition};
pub(crate) use sight::sync_sight_controls;
pub use sight::{Cloaked, ConeFollowsRotation, Detector, SightBlocker, SightControls, Viewer};
pub(crate) use spottable::{Binding, Seen};
pub use spottable::{OwnedBy, RevealedTo, Spottable};
