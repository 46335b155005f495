//! Spotting: which teams see which entities.
//!
//! It reads the fogs and the tracked entities, and brings `EntityKnowledge` up to date. Then it copies each
//! record that has changed into its entity's `Spottable`, and sends the messages.
//!
//! 1. `take_in` gives a record to each `Spottable` that the game has inserted.
//! 2. `spot` hands those to the perception, has it review its actors, and copies back what has changed.

#[cfg(feature = "bevy_render")]
mod editor;
mod left_sight;
mod messages;
mod plugin;
mod spot;
mod take_in;

pub use left_sight::LeftSight;
pub use messages::{EntityLost, EntitySpotted};
pub(crate) use plugin::SpottingPlugin;
pub(crate) use take_in::take_in_after_rewind;
#[cfg(feature = "bevy_render")]
pub(crate) use {editor::RecordEditor, spot::spot_entities, take_in::body_in_view};
