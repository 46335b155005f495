//! Lines of cells. Each is the twin of a line of tiles, and takes a cell as a cube.

mod hit;
mod ray_cast;
mod walkers;

pub use hit::Hit3d;
pub use ray_cast::{Crossing3d, RayCast3d};
pub use walkers::{Bresenham3d, Supercover3d, Symmetric3d};
