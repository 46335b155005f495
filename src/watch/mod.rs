//! What fog and light share, on either kind of map: many views that are kept up to date at the cost of what changed.
//!
//! A *watcher* is a viewer or a light. The *reach* of its view is the tiles whose change could change
//! that view, and an index by chunks finds the views that reach a tile.

mod reach_index;
mod slots;
mod watchers;

pub(crate) use reach_index::ReachIndex;
pub(crate) use slots::{Slots, WatcherId};
pub(crate) use watchers::{Watcher, Watchers};
