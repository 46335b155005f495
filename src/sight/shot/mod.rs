//! Shots. `choice` picks the rays to try, `flight` follows one of them and names what it hit, and `rank` says which
//! `result` is the best. `approach` rules out hopeless shots where there are many eyes.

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
