//! Line of sight, shots and cover: the rule of sight, and the questions about one pair of tiles.
//!
//! Start with [`Sight`], which says how far and how a viewer sees. Then ask it:
//!
//! | Question | Call |
//! |---|---|
//! | Does the guard see the thief? | [`Sight::can_see`] |
//! | Where does my arrow go, and what stops it? | [`Sight::line_of_fire`], which gives a [`Shot`] |
//! | The same among creatures, or leaning out of cover? | [`Sight::aim`], which gives an [`Aim`](crate::Aim) |
//! | How much of the target shows? | [`Sight::exposure`] |
//! | Which tiles does the viewer see? | [`Sight::fov`], in the module [`fov`](crate::fov) |
//!
//! All of them follow one rule. So a clear shot is always seen, and without glass all that is seen can be shot.
//!
//! ```
//! use gridsight::prelude::*;
//!
//! let map: OpacityMap = "@.#..\n.....".parse()?;
//! let (sight, hero, orc) = (Sight::new(8), (0, 0), (4, 1));
//! assert!(sight.can_see(&map, hero, orc));
//! assert!(sight.line_of_fire(&map, hero, orc).is_clear());
//! assert_eq!(sight.exposure(&map, hero, orc), 128);
//! # Ok::<(), gridsight::ParseMapError>(())
//! ```
//!
//! # Rays and lanes
//!
//! A *ray* is a straight line from the centre of the viewer's tile. It advances one tile at a time along its
//! longer axis, and at each step it is in the nearest tile. An opaque tile on the way ends it.
//!
//! A ray to the centre of a tile sometimes passes exactly between two tiles. So there are two ways to the same
//! target: one takes the left tile at every such tie, and the other the right one. These two are the *lanes*.
//!
//! A clear tile is seen if one of its two lanes reaches it, and a shot takes that lane. An opaque tile is seen if
//! any ray reaches it, so the walls of a room have no holes.

// Where rays run, what ends them, how a map is read for them, and what a game can set.
pub(crate) mod geometry;
pub(crate) mod read;
pub(crate) mod rule;
mod settings;

// One module for each query.
mod can_see;
pub(crate) mod exposure;
mod illumination;
pub(crate) mod shot;

#[cfg(feature = "serde")]
pub(crate) use geometry::Cone;
pub use geometry::RangeShape;
pub(crate) use illumination::Faces;
pub use rule::Corners;
pub use settings::{IntoFacing, Sight, SightError};
pub use shot::{Obstacle, Shot, ShotOutcome};
