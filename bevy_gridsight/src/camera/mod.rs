//! Fog that is drawn in one pass for a camera.
//!
//! 1. `mask` keeps the `FogMask`: an image with the state and the lamp light of each tile.
//! 2. `settings` gathers the layout and the look into a tiny image.
//! 3. `fade_pass` adds the ambient light to the mask, and fades the *shades* towards that. They are an
//!    image with one texel for each tile too.
//! 4. `camera_pass` finds each pixel's place in the world from its depth, or in 2D on the plane of the grid, and blends the shades around it.
//!
//! A game's own materials can take the place of the last step, with the same two images and the same shader.

mod camera_pass;
mod fade_pass;
mod fog_camera;
mod grid;
mod images;
mod look;
mod mask;
mod plugin;
mod settings;
mod shaders;
mod whole_target;

pub use fog_camera::FogCamera;
pub use images::FogImages;
pub use look::{FogEdges, FogLook};
pub use mask::FogMask;
pub(crate) use plugin::CameraPlugin;
