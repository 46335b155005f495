//! Ghosts: what the screen shows of the entities that a team does not see.
//!
//! Such an entity is hidden, and may leave a *marker* where it was last seen. A marker is either a
//! faint copy of the entity's sprite or a *ghost*, which is a full copy of how the entity looked.
//!
//! Which team has a marker of what, and where, follows from `EntityKnowledge`. Only the looks are kept here.
//! By the time a team loses an entity, the entity may have changed or be gone, which the team must not
//! learn. So while the entity is in sight, `record` keeps a *blueprint* of it, which `watch` says when to
//! renew. `show` spawns and despawns markers, from the blueprint of the time of each sighting.

mod adopt;
mod blueprint;
mod copy;
mod ghost_looks;
mod hide;
mod last_seen_marker;
mod lifetime;
mod plugin;
mod record;
mod rediscover;
mod remembered_looks;
mod show;
mod under_fog;
mod watch;

pub use ghost_looks::GhostLooks;
pub(crate) use last_seen_marker::Remains;
pub use last_seen_marker::{LastSeenMarker, MarkerLifetime};
pub(crate) use plugin::{GhostsPlugin, show_after_rewind};
pub(crate) use remembered_looks::RememberedLooks;
pub use under_fog::UnderFog;
