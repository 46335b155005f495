//! Ghosts: what the screen shows of the entities that a team does not see.
//!
//! Such an entity is hidden, and may leave a *marker* where it was last seen. A marker is either a
//! faint copy of the entity's sprite or a *ghost*, which is a full copy of how the entity looked.
//!
//! By the time a team loses an entity, the entity may have changed or be gone, which the team must not
//! learn. So while the entity is in sight, `record` keeps a *blueprint* of its marker. `leave` spawns
//! the marker from the blueprint of the update before, and `expire` ends it.

mod blueprint;
mod expire;
mod ghost_looks;
mod hide;
mod last_seen_marker;
mod leave;
mod plugin;
mod record;
mod rediscover;
mod snapshot;
mod under_fog;

pub use ghost_looks::GhostLooks;
pub(crate) use last_seen_marker::Remains;
pub use last_seen_marker::{LastSeenMarker, MarkerLifetime};
pub(crate) use plugin::GhostsPlugin;
pub use under_fog::UnderFog;
