//! What fog and light across storeys share: views that are kept up to date at the cost of what changed.
//!
//! It is the 2D design, with one index of reaches for each storey.

mod storey_index;
mod watchers;

pub(crate) use watchers::OnStorey;
pub(super) use watchers::{StoreyViews, Watchers3d};
