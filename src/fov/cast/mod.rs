//! The second stage of a view: casting rays over what was read.
//!
//! `plan` says which kernel runs, and `eye` runs it. The kernels work on places, so they do not know the type of the map.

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
