//! Lines, line of sight, field of view and fog of war on tile grids, under one rule of sight: what
//! I see sees me, and what I see I can shoot.
//!
//! ```
//! use gridsight::prelude::*;
//!
//! let map: OpacityMap = "@.#..\n.....".parse()?;
//! let (sight, hero, orc) = (Sight::new(8), (0, 0), (4, 1));
//! assert!(sight.fov(&map, hero).contains(orc));
//! assert!(sight.can_see(&map, orc, hero));
//! assert!(sight.line_of_fire(&map, hero, orc).is_clear());
//! # Ok::<(), gridsight::ParseMapError>(())
//! ```
//!
//! **New here? Read [the guide](guide),** which builds a small roguelike step by step.
//!
//! Each module's page says where to start. All their names are also in the crate's root, and the
//! common ones are in the [`prelude`].
//!
//! | Module | For | Start with |
//! |---|---|---|
//! | [`map`] | your own map, or a ready one | [`TileGrid`], [`TileMap`], [`OpacityMap`], [`TerrainMap`] |
//! | [`sight`] | line of sight, shots and cover | [`Sight`] |
//! | [`fov`] | field of view | [`Sight::fov`], [`par_fovs`] |
//! | [`perception`] | fog of war, light, memory, and who sees whom | [`Perception`], [`Actor`] |
//! | [`fog`] | a fog of war alone | [`FogOfWar`] |
//! | [`light`] | kinds of light, and a lighting alone | [`Light`], [`Lighting`] |
//! | [`movement`] | paths, chasing and fleeing | [`Movement::find_path`], [`DistanceMap`] |
//! | [`storeys`] | roofs, stairwells and voxels | [`TerrainMap3d`], [`Sight::fov_3d`] |
//! | [`line`](mod@line) | lines and ray casts | [`Bresenham`], [`Supercover`], [`RayCast`] |
//! | [`shape`] | circles and ellipses | [`Circle`], [`Ellipse`] |
//! | `plugin` | Bevy, with the feature `bevy` | `FogPlugin` |
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | the standard library; without it the crate needs `alloc`, and atomic compare-and-swap |
//! | `rayon` (default) | threads; without it the parallel calls run serially |
//! | `serde` | saves of maps, sights, lights and all that teams know |
//! | `bevy` | `FogPlugin` and its components; the package `bevy_gridsight` adds hiding and drawing |
//!
//! # The manual
//!
//! The folder `docs` of the repository, and of the published package, holds the manual. It has a page with
//! pictures for each topic, recipes to copy in `recipes.md`, and the plugin in `bevy.md`.
//!
//! # Threads
//!
//! [`par_fovs`], [`Sight::par_fov`] and the updates of fog and light share a large job between as many
//! threads as the current rayon pool has. The caller starts on the job at once, and threads of the pool
//! join in as they become free. So a call never waits for other jobs in the pool and never runs them,
//! which makes it safe under a lock. If your map panics on another thread, the panic goes on from the
//! call.
//!
//! To choose the threads, call from within `ThreadPool::install`. To stay on one thread, use a pool of
//! one, or leave out the feature `rayon`.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod fog;
pub mod fov;
pub mod light;
pub mod line;
pub mod map;
pub mod movement;
pub mod perception;
#[cfg(feature = "bevy")]
pub mod plugin;
pub mod prelude;
pub mod shape;
pub mod sight;
pub mod storeys;

mod aim;
mod bitmap;
mod bits;
mod blast;
mod limit;
mod parallel;
#[cfg(feature = "serde")]
mod save;
mod space;
mod stamp;
mod watch;

pub use aim::{Aim, Aim3d, AimOf};
pub use blast::Blast;
pub use fog::{
    ActorId, DeltaError, FogDelta, FogOf, FogOfWar, FogOfWar3d, FogState, Memory, Sighting,
    ViewerId, Whereabouts,
};
pub use fov::{Fov, FovTiles, par_fovs};
pub use glam::{self, IVec2, IVec3, Vec2, Vec3};
pub use light::{Falloff, Light, LightId, Lighting, Lighting3d, LightingOf};
pub use limit::LimitError;
pub use line::{
    Bresenham, Crossing, Dda, Hit, LineError, Orthogonal, RayCast, Supercover, Symmetric,
    ThickLine, Ties, Walk, WuLine,
};
pub use map::{
    Blocks, Bounds, BoundsTiles, ChangeLog, Edge, FnMap, HexLayout, Layer, Layered, Link, Links,
    MapLayers, Obstructed, OpacityMap, Packed, ParseMapError, ParseMapErrorKind, SliceMap, Terrain,
    TerrainMap, TileCoordinates, TileGrid, TileMap, Tiling, TilingError, Wrap,
};
pub use movement::{
    ByCell, Costs, Diagonals, DistanceMap, DistanceMap3d, DistanceMapOf, DistanceSource, Goal,
    Movement, Path, Path3d, PathError, PathOf,
};
pub use perception::{
    Actor, Alliances, NewIds, Perception, Perception3d, PerceptionOf, Team, TeamView,
};
#[cfg(feature = "bevy")]
pub use plugin::*;
pub use shape::{Circle, Ellipse, Span, Spans};
pub use sight::{Corners, IntoFacing, Obstacle, RangeShape, Shot, ShotOutcome, Sight, SightError};
pub use space::{MapOf, Place};
pub use storeys::{
    Bresenham3d, Crossing3d, Fov3d, Hit3d, RayCast3d, Shot3d, StoreyError, Supercover3d,
    Symmetric3d, TerrainMap3d, TileMap3d,
};

// The first definition of a link counts, so these replace the guide's links to other pages of the manual.
/// A small roguelike, step by step. This module holds only text.
///
/// [maps]: crate::map
/// [sight]: crate::Sight
/// [cover]: crate::Aim
/// [recipes]: crate#the-manual
/// [bevy]: crate#the-manual
#[cfg(doc)]
#[doc = ""]
#[doc = include_str!("../docs/guide.md")]
pub mod guide {}

/// Runs the code in the docs as tests.
#[cfg(doctest)]
mod pages {
    #[cfg(feature = "bevy")]
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/sight.md")]
    mod sight {}
    #[doc = include_str!("../docs/maps.md")]
    mod maps {}
    #[doc = include_str!("../docs/height.md")]
    mod height {}
    #[doc = include_str!("../docs/cover.md")]
    mod cover {}
    #[doc = include_str!("../docs/tilings.md")]
    mod tilings {}
    #[doc = include_str!("../docs/storeys.md")]
    mod storeys {}
    #[doc = include_str!("../docs/movement.md")]
    mod movement {}
    #[doc = include_str!("../docs/lines.md")]
    mod lines {}
    #[doc = include_str!("../docs/fog.md")]
    mod fog {}
    #[doc = include_str!("../docs/light.md")]
    mod light {}
    #[cfg(feature = "serde")]
    #[doc = include_str!("../docs/saves.md")]
    mod saves {}
    #[cfg(feature = "bevy")]
    #[doc = include_str!("../docs/bevy.md")]
    mod bevy {}
    #[cfg(feature = "bevy")]
    #[doc = include_str!("../docs/multiplayer.md")]
    mod multiplayer {}
}
