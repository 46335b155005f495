//! Shots: `choice` picks the rays to try and the best result, and `flight` follows one of them.

mod aim;
mod choice;
mod flight;
mod line_of_fire;
mod rank;
mod result;

pub use aim::Aim;
pub use result::{Obstacle, Shot, ShotOutcome};
