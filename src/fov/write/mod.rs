//! The last stage of a view: turning the places seen back into the map's tiles.

mod assembly;
mod canvas;
mod cone;
mod octants;
mod reach;

pub(crate) use assembly::Assembly;
pub(crate) use canvas::Canvas;
pub(super) use cone::cut_rows_to_cone;
pub(super) use octants::{cut_lines, finish_octants};
pub(super) use reach::{report_reach, visit_touched};
