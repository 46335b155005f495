//! Fog of war, memory and light.

mod cases;
mod light;
mod model;
#[path = "../support/mod.rs"]
mod support;
