//! The last stage of a view: turning the places seen back into the map's tiles.

mod assembly;
mod canvas;
mod finishing;
mod quadrant;
mod window;

pub(crate) use assembly::Assembly;
pub(crate) use canvas::Canvas;
pub(super) use finishing::{keep_cone, report_reach, visit_touched};
pub(super) use quadrant::write_quadrant;
pub(super) use window::SeenWindow;
