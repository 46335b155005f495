//! Movement: which steps a creature can take, and how far away each tile is on foot.
//!
//! A [`Movement`] says which steps are allowed and what they cost. It knows the map's thin walls, cliffs,
//! hexagons and seams.
//!
//! | You want | Use |
//! |---|---|
//! | to test one step | [`Movement::step_cost`] |
//! | one path, by A* from the `pathfinding` crate | [`Movement::neighbours`] |
//! | a unit's range, noise or gas | [`Movement::distances`], then [`DistanceMap::iter`] |
//! | to chase, or to explore | [`DistanceMap::downhill`] |
//! | to flee | [`DistanceMap::fleeing`] |
//!
//! ```
//! use gridsight::{Diagonals, IVec2, Movement, OpacityMap};
//!
//! let map: OpacityMap = "@#.\n\
//!                        ...".parse()?;
//! let (hero, orc) = ((0, 0), (2, 0));
//! let to_hero = Movement::new(Diagonals::Never).distances(&map, [hero], 20)?;
//! assert_eq!(to_hero.get(orc), Some(4));
//! assert_eq!(to_hero.downhill(orc), Some(IVec2::new(2, 1)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod board;
mod distance_map;
mod distances;
mod downhill;
mod fleeing;
mod neighbours;
mod options;
mod read;
mod rule;
mod search;
mod source;

pub use distance_map::DistanceMap;
pub use options::Movement;
pub use rule::Diagonals;
pub use source::DistanceSource;
