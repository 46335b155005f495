//! Tracking: keeping an actor for each entity that sees, shines, blocks sight or can be spotted.
//!
//! | File | Does |
//! |---|---|
//! | `maps` | finds the maps, and notices a new level, a load or a rollback |
//! | `track` | finds the entities that have changed, and changes their actors |
//! | `locate` | makes an actor of an entity's components |
//! | `placement` | works out where an entity is |
//! | `tracked` | what is kept from one run to the next |

mod locate;
mod maps;
mod track;

pub(super) use maps::{Tracked, have_maps_been_replaced};
pub(super) use track::{observe_disabling, on_input_removed, track_entities};
