//! What each team knows of each entity, and since when.
//!
//! The perception works that out for its actors. A record follows one entity through saves and streaming, a `Spottable` is a copy of one record,
//! and ghosts only show it. A record outlives its entity, since a team must not learn what happens out of
//! its sight.

mod attaching;
mod cell_index;
mod marker_record;
mod record;
mod store;

pub(crate) use cell_index::CellIndex;
pub(crate) use marker_record::{MarkerKind, MarkerRecord};
pub(crate) use record::{KnownEntity, Presence};
pub(crate) use store::{EntityKnowledge, KnowledgeChanges};
