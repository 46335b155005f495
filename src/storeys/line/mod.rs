//! Lines of cells. Each is the twin of a line of tiles, and takes a cell as a cube.

mod bresenham;
mod cursor;
mod hit;
mod ray_cast;
mod supercover;

pub use bresenham::{Bresenham3d, Symmetric3d};
pub use hit::Hit3d;
pub use ray_cast::{Crossing3d, RayCast3d};
pub use supercover::Supercover3d;
