//! The rule of sight: what ends a ray, and what counts as seen. Every query asks here.
//!
//! A ray alternates between a [step](RayContext::step) into the next tile, which it has then
//! reached, and a [pass](RayTerrain::passing) through that tile. Each meets an [`ObstacleHeight`], and
//! a ray that is below it ends; so does one with too much haze. A ray that reaches a tile may
//! [show](shows) it.
//!
//! The fast paths take these consequences for granted, and a change of the rule must revisit them:
//!
//! 1. An opaque tile ends every ray, so walls can be read as words (all kernels, and `can_see`).
//! 2. Where [`TileMap::is_plain`](crate::TileMap::is_plain) holds, only opaque tiles and their
//!    corners end rays (all kernels, and [`trace_plain`]).
//! 3. The rays between two neighbouring borders, and under solid corners between two neighbouring
//!    corners, all meet the same things (`fov::cast::{fans, tree}`, `can_see` and `exposure`).
//! 4. Whether a step is shut depends only on the four tiles around it, and a further wall or cliff
//!    never opens one (`fov::read::{edge_walls, steps}`).
//! 5. Ground at the elevation of the viewer's own ends no ray to a target on the same ground
//!    (`fov::read::survey`).
//! 6. An opaque tile needs any ray and a clear one a lane. The kernels have [`shows`] in the form of
//!    bit masks, and as the least of several horizons or sums of haze.
//! 7. Haze and heights only ever hide more, so a view without them touches all that the true one does
//!    (`fov::cast::plan`).

mod context;
mod corner;
mod height;
mod options;
mod terrain;
mod walk;

pub(crate) use context::{RayContext, shows};
pub(crate) use corner::{Barrier, CornerPath, is_cliff, shut_diagonal};
pub(crate) use height::{LowHaze, ObstacleHeight, Occlusion, Pitch, Trajectory};
pub use options::Corners;
pub(crate) use options::{HeightMode, Rule};
pub(crate) use terrain::{Passing, RayTerrain, side_obstacle, walls_round_corner};
pub(crate) use walk::{LaneVerdict, RayEnd, RayWalk, Stopped, Traced, trace_plain};
