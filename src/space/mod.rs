//! One way to ask a flat map or a map of storeys, so that fog, light, perception and aim are written once.
//!
//! Above this module every position is a cell, and a flat map has only cells with z = 0. A [`Space`] hands each question
//! to the code for its kind of map, so a flat map never goes through the slower code for storeys.
//!
//! | File | Does |
//! |---|---|
//! | `place` | lets a public type take tiles or cells, and the kind of map that goes with them |
//! | `queries` | the `Space`, and its questions |
//! | `overlay` | lays blockers over a map, or clears some of its tiles |
//! | `edits` | follows the log of a map |

mod edits;
mod overlay;
mod place;
mod queries;

pub(crate) use edits::{Edits, MapFollower};
pub(crate) use overlay::{Blockers, Overlaid, Overlay};
pub(crate) use place::{AreaExt, ShotExt, ViewExt};
pub use place::{MapOf, Place};
pub(crate) use queries::{AnyShot, KeptView, Kind, Shape, SharedSpace, Space};
