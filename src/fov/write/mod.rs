//! The last stage of a view: turning the places seen back into the map's tiles.

mod canvas;
mod octants;

pub(crate) use canvas::{Assembly, Canvas};
pub(super) use octants::{
    cut_lines, cut_rows_to_cone, finish_octants, report_reach, visit_touched,
};
