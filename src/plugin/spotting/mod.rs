//! Spotting: which teams see which entities.
//!
//! It reads the fogs and the tracked entities, writes each `Spottable`, and sends the messages.

mod messages;
mod plugin;
mod spot;
mod spotter;

pub use messages::{EntityLost, EntitySpotted};
pub(crate) use plugin::SpottingPlugin;
#[cfg(feature = "bevy_render")]
pub(crate) use spot::spot_entities;
pub(crate) use spotter::Spotter;
