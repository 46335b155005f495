//! The second stage of a view: casting rays over what was read.
//!
//! `plan` says which kernel runs, and `eye` runs it. None of them knows the type of the map or its tiling, and
//! none gives up half-way.

mod beam;
mod eye;
mod fans;
mod fine;
mod plan;
mod tree;

pub(super) use eye::EyeCaster;
pub(super) use fans::cast_plain;
pub(super) use fine::{FineLine, FineSweep, TargetLevels};
pub(super) use plan::needs_only_fans;
