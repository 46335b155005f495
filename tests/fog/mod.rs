//! Fog of war, memory and light.

mod cases;
mod cost;
mod light;
mod model;
mod robustness;
mod rooms;
