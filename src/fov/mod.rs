//! Field of view: all the tiles that a viewer sees, at once.
//!
//! [`Sight::fov`](crate::Sight::fov) gives a [`Fov`], a set of tiles that is quick to ask, to iterate
//! and to combine with others.
//!
//! | For | Call |
//! |---|---|
//! | one view now and then | [`Sight::fov`](crate::Sight::fov) |
//! | a view in each turn or frame, without allocating | [`Sight::fov_into`](crate::Sight::fov_into) |
//! | the views of many viewers | [`par_fovs`] |
//! | one view with a radius in the hundreds | [`Sight::par_fov`](crate::Sight::par_fov) |
//! | how much of each tile shows, for a threat map | [`Sight::read_exposures`](crate::Sight::read_exposures) |
//! | what a whole team sees and has seen | [`FogOfWar`](crate::FogOfWar) |
//!
//! ```
//! use gridsight::prelude::*;
//!
//! let map: OpacityMap = "@.#.".parse()?;
//! let fov = Sight::new(8).fov(&map, (0, 0));
//! assert!(fov.contains((2, 0)) && !fov.contains((3, 0)));
//! # Ok::<(), gridsight::ParseMapError>(())
//! ```

// The stages of a view.
mod cast;
mod read;
mod write;

mod body;
mod caster;
mod exposures;
mod field;
mod hexagons;
mod parallel;
mod scene;
mod sets;
mod view;

pub(crate) use caster::{Caster, TooLarge, ViewRequest};
pub use field::{Fov, FovTiles};
pub(crate) use parallel::guess_work;
pub use parallel::par_fovs;
// A view across storeys reads and writes each of them with these.
#[cfg(feature = "serde")]
pub(crate) use view::Strip;
pub(crate) use {
    read::{Block, StepKind, read_opaque},
    scene::Scene,
    view::{MAX_LINES, Plane},
    write::{Assembly, Canvas},
};
