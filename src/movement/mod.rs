//! Movement: paths, and how far away each tile is on foot.
//!
//! A [`Movement`] says which steps a creature may take and what they cost. It knows the map's thin walls, cliffs,
//! hexagons, seams, [links](crate::Link) and storeys.
//!
//! | You want | Use |
//! |---|---|
//! | one path | [`Movement::find_path`] |
//! | to test one step | [`Movement::step_cost`] |
//! | a unit's range, noise or gas | [`Movement::distances`], then [`iter`](DistanceMapOf::iter) |
//! | many creatures to chase one | [`downhill`](DistanceMapOf::downhill) |
//! | to flee | [`fleeing`](DistanceMapOf::fleeing) |
//! | to explore | [`Perception::explore`](crate::PerceptionOf::explore) |
//!
//! ```
//! use gridsight::{Diagonals, IVec2, Movement, OpacityMap};
//!
//! let map: OpacityMap = "@#.\n\
//!                        ...".parse()?;
//! let (hero, orc) = ((0, 0), (2, 0));
//! let path = Movement::new(Diagonals::Never).find_path(&map, orc, hero)?;
//! assert_eq!((path.cost(), path.tiles()[1]), (4, IVec2::new(2, 1)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// What a game sees of it.
mod distance_map;
mod distances;
mod options;
mod path;

// What is behind that, compiled once for tiles and cells.
mod board;
mod field;
mod read;
mod rule;
mod search;
mod table;

pub use distance_map::{DistanceMap, DistanceMap3d, DistanceMapOf};
pub use distances::DistanceSource;
pub(crate) use options::ask_cost;
pub use options::{ByCell, Costs, Movement};
pub(crate) use path::Planner;
pub use path::{Goal, Path, Path3d, PathError, PathOf};
pub(crate) use read::{BoardReader, cost_rows};
pub use rule::Diagonals;
pub(crate) use rule::StepRule;
