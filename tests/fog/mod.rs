//! Fog of war, memory and light.

mod cases;
mod cost;
mod deltas;
mod light;
mod model;
mod robustness;
mod rooms;
