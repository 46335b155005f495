//! Drawing: the shown team's fog as pictures. There are three: the overlay, the texture and the mask.
//!
//! The mask has one texel for each tile, and leaves the look to a shader. The other two are painted here.
//!
//! A painted picture lies in the *plane* of the grid, and is made from *cells*; `layout/tile_shape.rs`
//! defines both. Each cell has a *shade*, which fades towards what the fog says of its tile. A *page* is one
//! image with the cells that it is made from, and a *filter kernel* blends the shades of the cells
//! around a texel.
//!
//! The texture is a single page. The overlay has many, and a plain *backdrop* where it has none.

mod backdrop;
mod brush;
mod dirty_tiles;
mod draw;
mod edge_filter;
mod filter_kernel;
mod filter_weights;
mod fog_mask;
mod fog_texture;
mod inputs;
mod mask_picture;
mod overlay_picture;
mod page;
mod page_cells;
mod painter;
mod palette;
mod plugin;
mod settings;
mod shade;
mod shown_fog;
mod style;
mod texture_picture;

pub use fog_mask::FogMask;
pub use fog_texture::FogTexture;
pub(crate) use plugin::DrawingPlugin;
pub use style::{FogEdges, FogOverlay, FogOverlaySprite};
