//! Shots: `choice` picks the rays to try and the best result, and `flight` follows one of them
//! and names what it hit.

mod approach;
mod choice;
mod flight;
mod rank;
mod result;

pub(crate) use choice::{Pairing, ShotOptions, rays_through};
pub(crate) use flight::Impact;
pub(crate) use rank::{
    Nearness, Rank, ShotSummary, TargetDistance, first_apex_where, lowest_apex_as_near,
};
pub use result::{Obstacle, Shot, ShotOutcome};
