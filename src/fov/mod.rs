//! The field of view: the result, the two kernels that fill it, and the parallel passes.
//!
//! `wedges` sees the tiles next to the viewer without a branch. `sweep` takes the rays that
//! survive on from there, and does everything where more than opacity decides. `cast` chooses.

mod band;
mod beams;
mod cast;
mod far;
mod near;
mod octants;
mod parallel;
mod scratch;
mod sweep;
mod union;
mod view;
mod wedges;

pub use parallel::par_fovs;
pub use view::{Fov, FovTiles};
