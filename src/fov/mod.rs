//! The field of view: the set of tiles, the kernels that find them, and the caster between the two.
//!
//! | Kernel | Runs |
//! |---|---|
//! | `wedge` | out to depth 8 or 16, over flat ground or by levels |
//! | `beam` | from there on, and wherever no other can |
//! | `horizon` | over hills out to depth 64, if there is no haze |

mod beam;
mod body;
mod builder;
mod caster;
mod field;
mod horizon;
mod marks;
mod parallel;
mod set_operations;
mod view;
mod wedge;

pub(crate) use caster::Caster;
pub use field::{Fov, FovTiles};
pub use parallel::par_fovs;
