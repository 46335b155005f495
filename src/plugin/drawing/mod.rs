//! Drawing: the shown team's fog as pictures. There are two, the overlay and the fog texture.
//!
//! A picture lies in the *plane* of the grid, and is made from *cells*; `layout/tile_shape.rs` defines
//! both. Each cell has a *shade*, which fades towards what the fog says of its tile. A *page* is one
//! image with the cells that it is made from, and a *filter kernel* blends the shades of the cells
//! around a texel.
//!
//! The texture is a single page. The overlay has many, and a plain *backdrop* where it has none.

mod backdrop;
mod dirty_tiles;
mod draw;
mod filter_kernel;
mod fog_texture;
mod inputs;
mod overlay_picture;
mod page;
mod painter;
mod plugin;
mod settings;
mod shade;
mod style;
mod texture_picture;

pub use fog_texture::FogTexture;
pub(crate) use plugin::DrawingPlugin;
pub use style::{FogEdges, FogOverlay, FogOverlaySprite};
