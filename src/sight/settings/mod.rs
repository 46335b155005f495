//! A [`Sight`]: its settings, and which tiles they leave to look from and to look at.

mod body;
mod limits;
mod reach;
mod sight;

pub use limits::SightError;
pub use sight::Sight;
