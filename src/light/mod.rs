//! What is lit, and in which colour.

mod faces;
mod lighting;
mod source;

pub use lighting::{LightId, Lighting};
pub use source::{Falloff, Light};
