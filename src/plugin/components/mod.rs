//! The components that a game puts on its entities.

mod always_seen;
mod last_seen_marker;
mod light;
mod position;
mod sight;
mod sight_controls;
mod spottable;

pub use always_seen::{OwnedBy, RevealedTo};
pub use last_seen_marker::LastSeenMarker;
pub(crate) use last_seen_marker::Remains;
pub use light::{Ambience, DarkRadius, LightSource};
pub use position::{Altitude, Footprint, MapMembers, OnMap, Storey, TilePosition};
pub use sight::{Cloaked, ConeFollowsRotation, Detector, SightBlocker, Viewer};
pub use sight_controls::SightControls;
pub(crate) use sight_controls::sync_sight_controls;
pub use spottable::Spottable;
pub(crate) use spottable::{Binding, Seen};
