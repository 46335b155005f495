//! The rule of sight, and the queries about one pair of tiles.

mod aim;
mod body;
mod chart;
mod cone;
mod dimming;
mod exposure;
mod faces;
mod fan;
mod farey;
mod flight;
mod frame;
mod limits;
mod line_of_fire;
mod pair;
mod quadrant;
mod range;
mod ray;
mod rule;
mod search;
mod settings;
mod shot;
mod slope;
mod toll;

pub use aim::Aim;
pub(crate) use chart::Chart;
pub(crate) use cone::Cone;
pub(crate) use faces::Faces;
pub(crate) use frame::Frame;
pub use limits::SightError;
pub(crate) use quadrant::Quadrant;
pub(crate) use range::Range;
pub use range::RangeShape;
pub use rule::Corners;
pub(crate) use rule::{Mode, Outlook, Way, WayRound, shows, shut_diagonal};
pub use settings::Sight;
pub use shot::{Obstacle, Shot, ShotOutcome};
#[cfg(test)]
pub(crate) use slope::Side;
pub(crate) use slope::{Borders, Slope};
pub(crate) use toll::{Pitch, Toll, Top};
