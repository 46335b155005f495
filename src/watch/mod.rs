//! What fog and light share: many views that are kept up to date at the cost of what changed.

mod chunk;
mod index;
mod reach;
mod watchers;

pub(crate) use chunk::{ChunkKey, SIDE};
pub(crate) use watchers::{Id, Watcher, Watchers};
