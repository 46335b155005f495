//! Shots across storeys: `choice` picks the best result, `flight` follows one ray, and `lowest_arc`
//! looks for a way between floors and ceilings.

mod aim;
mod choice;
mod flight;
mod lowest_arc;
mod result;

pub use aim::Aim3d;
pub use result::Shot3d;
