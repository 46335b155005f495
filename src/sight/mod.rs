//! The rule of sight, and the queries about one pair of tiles.

mod aim;
mod cone;
mod limits;
mod pair;
mod quadrant;
mod range;
mod rule;
mod search;
mod settings;
mod shot;
mod slope;
mod wall;

pub(crate) use cone::Cone;
pub use limits::SightError;
pub(crate) use quadrant::Quadrant;
pub(crate) use range::Range;
pub use range::RangeShape;
pub(crate) use rule::Rule;
pub use rule::{Corners, Obstacle};
pub use settings::Sight;
pub use shot::{Shot, ShotOutcome};
pub(crate) use slope::Slope;
