//! The first stage of a view: reading the map into lines of bits.
//!
//! A stored map is read straight into the lines of octants. Any other, and all that has haze or heights, goes
//! through a [`Block`]. Hexagons and seams end here: what comes out is always a flat window of places around the eye.

mod block;
mod edge_walls;
mod hills;
mod near;
mod opacity;
mod patch;
mod steps;
mod survey;

pub(crate) use block::Block;
pub(super) use edge_walls::{Step, StepObstacles, sealed_off};
pub(super) use hills::{HillWindow, MAX_HILL_DEPTH};
pub(super) use near::{HANDOVER, NearLines, ShutLines, read_stored};
pub(crate) use opacity::read_opaque;
pub(super) use patch::{PATCH_LINES, Patch, PatchLines, PatchWords};
pub(crate) use steps::StepKind;
pub(super) use survey::Survey;
