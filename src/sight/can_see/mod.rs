//! Line of sight: whether a viewer sees one tile, in linear time and without allocating.
//!
//! The lower lane settles most questions. `search` tries the other rays, and `body` shares the work
//! between the eyes of a large viewer.

mod body;
mod open_rays;
mod query;
mod search;
