//! Exposure: how much of a target shows, from all the rays to it at once.

mod coverage;
mod query;
mod sector;

pub(super) use coverage::TargetCoverage;
