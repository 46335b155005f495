//! Where rays run. Nothing here knows what stands in their way.

mod cone;
mod fraction;
mod frame;
mod map_lines;
mod octant;
mod octant_cone;
mod range;
mod ray;
mod slope;

pub(crate) use cone::{Cone, ConeError};
pub(crate) use fraction::{Farey, Fraction};
pub(crate) use frame::{HexRow, LocalFrame};
pub(crate) use map_lines::MapLines;
pub(crate) use octant::{Octant, Quadrant};
pub use range::RangeShape;
pub(crate) use range::SightRange;
pub(crate) use ray::{Ray, StepOrder, TargetTile};
pub(crate) use slope::{Borders, RaySpans, Side, Slope, TilesMet};
