//! The first stage of a view: reading blocks of the map into plain planes, one word a line.
//!
//! Hexagons and seams end here. What comes out is always a flat window of places around the eye.

mod block;
mod edge_walls;
mod hills;
mod near;
mod opacity;
mod steps;
mod survey;
mod window;

pub(crate) use block::Block;
pub(super) use hills::{HillWindow, MAX_HILL_DEPTH};
pub(super) use near::{read_plain_square, read_square};
pub(crate) use opacity::read_opaque;
pub(super) use steps::ShutSteps;
pub(crate) use steps::StepKind;
pub(super) use survey::Survey;
pub(super) use window::{Window, WindowKind};
