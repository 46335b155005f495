//! Where rays run. Nothing here knows what stands in their way.

mod cone;
mod farey;
mod fraction;
mod frame;
mod hex_row;
mod map_lines;
mod octant;
mod octant_cone;
mod quadrant;
mod range;
mod ray;
mod slope;
mod step_order;

pub(crate) use cone::{Cone, ConeError};
pub(crate) use farey::Farey;
pub(crate) use fraction::Fraction;
pub(crate) use frame::LocalFrame;
pub(crate) use hex_row::HexRow;
pub(crate) use map_lines::MapLines;
pub(crate) use octant::Octant;
pub(crate) use quadrant::Quadrant;
pub use range::RangeShape;
pub(crate) use range::SightRange;
pub(crate) use ray::{Ray, TargetTile};
pub(crate) use slope::{Borders, RaySpans, Side, Slope, TilesMet};
pub(crate) use step_order::StepOrder;
