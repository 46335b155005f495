//! The second stage of a view: casting rays over what was read.
//!
//! `kernel` says which kernel runs where, and `eye` runs them. None of them knows the type of the
//! map or its tiling, and none gives up half-way.

mod beam;
mod eye;
mod fine;
mod harmless;
mod kernel;
mod low_haze;
mod octants;
mod range_mask;
mod tree;
mod unobstructed;
mod wedge;

pub(super) use eye::EyeCaster;
pub(super) use fine::{FineLine, FineSweep, TargetLevels};
pub(super) use tree::{BatchInput, BatchKernel};
