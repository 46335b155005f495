//! Lines, line of sight, field of view and fog of war on tile grids.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "bevy")]
mod bevy;
mod bits;
mod fog;
mod fov;
mod light;
mod limit;
mod line;
mod map;
mod parallel;
#[cfg(feature = "serde")]
mod save;
mod shape;
mod sight;
mod stamp;
mod watch;

#[cfg(feature = "bevy")]
pub use bevy::*;
pub use fog::{FogOfWar, FogState, Memory, ViewerId};
pub use fov::{Fov, FovTiles, par_fovs};
pub use glam::{self, IVec2, Vec2};
pub use light::{Falloff, Light, LightId, Lighting};
pub use limit::LimitError;
pub use line::{
    Bresenham, Crossing, Dda, Hit, LineError, Orthogonal, RayCast, Supercover, Symmetric,
    ThickLine, Ties, Walk, WuLine,
};
pub use map::{
    Bounds, BoundsTiles, Edge, FnMap, Obstructed, OpacityMap, ParseMapError, ParseMapErrorKind,
    SliceMap, TerrainMap, TileMap,
};
pub use shape::{Circle, Ellipse, Span, Spans};
pub use sight::{Corners, Obstacle, RangeShape, Shot, ShotOutcome, Sight, SightError};
