//! Tracking: keeping an actor for each entity that sees, shines, blocks sight or can be spotted.
//!
//! | File | Does |
//! |---|---|
//! | `maps` | finds the maps, notices a new level or a load, and keeps the actor of each entity |
//! | `track` | finds the entities that have changed, and changes their actors |
//! | `locate` | works out where an entity is, and makes an actor of its components |

mod locate;
mod maps;
mod track;

pub(super) use maps::{Tracked, have_maps_been_replaced};
pub(super) use track::{observe_disabling, on_input_removed, track_entities};
