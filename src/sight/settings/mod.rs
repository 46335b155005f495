//! A [`Sight`]: its settings, and which tiles they leave to look from and to look at.

mod inputs;
mod reach;
mod sight;

pub use inputs::{IntoFacing, SightError};
pub use sight::Sight;
