//! Sight: the laws, the known cases, the peer, and the limits.

mod cases;
mod cost;
mod laws;
mod limits;
mod peer;
mod shots;
#[path = "../support/mod.rs"]
mod support;
