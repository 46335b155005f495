//! Shots across storeys: `choice` picks the best result, `flight` follows one ray, and `lowest_arc`
//! looks for a way between floors and ceilings.

mod choice;
mod flight;
mod lowest_arc;
mod result;

pub(crate) use choice::Shooter;
pub(crate) use lowest_arc::best_apex;
pub use result::Shot3d;
