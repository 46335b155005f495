//! Exposure: how much of a target shows, from all the rays to it at once.

mod coverage;
mod query;
mod sector;
mod share;

pub(super) use coverage::TargetCoverage;
pub(crate) use sector::Sector;
pub(crate) use share::{TargetSpan, exposure_of_seen};
