//! Exposure: how much of a target shows, from all the rays to it at once.

mod coverage;
mod query;
mod sector;
mod share;

pub(crate) use coverage::{Cover, TargetCoverage};
pub(crate) use sector::Sector;
pub(crate) use share::{TargetSpan, WHOLE, exposure_of_seen};
