//! Sight: the laws, the known cases, the peer, and the limits.

mod arcs;
mod cases;
mod cost;
mod defaults;
mod exposure;
mod height;
mod laws;
mod limits;
mod lone_features;
mod low_haze;
mod many_views;
mod peer;
mod shot_laws;
mod shots;
mod tilings;
