//! What is lit, and in which colour.

mod changes;
mod lamp;
mod levels;
mod lighting;
mod looks;
mod painter;
mod source;

pub(crate) use changes::Bookmark;
pub(crate) use lamp::Lamp;
pub use lighting::{LightId, Lighting};
pub use source::{Falloff, Light};
