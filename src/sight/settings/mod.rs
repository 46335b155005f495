//! A [`Sight`]: its settings, and which tiles they leave to look from and to look at.

mod body;
mod facing;
mod limits;
mod reach;
mod sight;

pub use facing::IntoFacing;
pub use limits::SightError;
pub use sight::Sight;
