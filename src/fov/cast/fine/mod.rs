//! Fine beams: the slowest kernel, which can tell the most.
//!
//! Like the [beams](super::beam), they go out through a quadrant and are cut where their rays meet
//! different things. They also keep their slopes as exact fractions, and a list of the low haze that they
//! have passed. So they can say how much of each tile shows, and what is seen over haze.
//!
//! `sweep` takes them outward, and hands each line's `arrival`s to its caller. `band` reads the map for it.

mod arrival;
mod band;
mod sweep;

pub(in crate::fov) use arrival::FineLine;
pub(in crate::fov) use sweep::{FineSweep, TargetLevels};
