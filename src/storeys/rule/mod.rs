//! The rule of sight between two storeys. On one storey, the 2D rule is asked.
//!
//! Seen from above, a ray is a 2D lane. Seen from the side it is a [`Profile`], which says in which
//! storey the ray makes each step, and which floors and cells it passes in each tile. Line of sight,
//! shots and exposure all follow that one list of *stages*. An opaque cell has no ray of its own, and
//! is seen by way of its [faces](open_faces).
//!
//! The sweep of a view restates the stages for many rays at once, so a change here must revisit it.

mod profile;
mod trace;

pub(crate) use profile::Profile;
pub(super) use profile::{CellPassage, FINE, RayEnds, RayHeight, StageVisitor};
pub(crate) use trace::RayStop;
pub(super) use trace::{Face, StackTerrain, open_faces, trace};
