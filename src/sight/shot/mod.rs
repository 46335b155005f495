//! Shots: `choice` picks the rays to try and the best result, `flight` follows one of them, and
//! `impact` names what it hit.

mod aim;
mod choice;
mod flight;
mod impact;
mod line_of_fire;
mod rank;
mod result;

pub use aim::Aim;
pub(crate) use aim::Course;
pub(crate) use choice::{Pairing, ShotOptions};
pub(crate) use impact::Impact;
pub(crate) use rank::{Rank, ShotSummary, TargetDistance};
pub use result::{Obstacle, Shot, ShotOutcome};
