//! Where the tiles lie in the world.

mod grid_layout;
mod tile_shape;

pub use grid_layout::{GridLayout, TileYAxis};
pub use tile_shape::TileShape;
