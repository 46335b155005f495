//! Draws gridsight's fog of war in 3D.
//!
//! Add [`FogCameraPlugin`], lay the grid on the ground, and give your camera a [`FogCamera`]. The fog is
//! drawn over everything that the camera sees, whatever its material.
//!
//! ```no_run
//! use bevy::prelude::*;
//! use gridsight::{FogPlugin, GridLayout, TileYAxis};
//! use gridsight_3d::{FogCamera, FogCameraPlugin};
//!
//! App::new()
//!     .add_plugins((DefaultPlugins, FogPlugin::default(), FogCameraPlugin::default()))
//!     .insert_resource(GridLayout::default().with_y_axis(TileYAxis::PosZ))
//!     .add_systems(Startup, |mut commands: Commands| {
//!         commands.spawn((Camera3d::default(), FogCamera::default()));
//!     })
//!     .run();
//! ```
//!
//! | To | Use |
//! |---|---|
//! | choose the colours, edges and fade | [`FogLook`] |
//! | read the fog in a shader of your own | [`FogImages`] |
//! | fog standard materials one by one, without the camera's pass | [`Fog3dPlugin`], [`Unfogged`] |

mod camera;
mod materials;

pub use camera::{FogCamera, FogCameraPlugin, FogImages, FogLook};
pub use materials::{Fog3dPlugin, Unfogged};

/// Runs the code in the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/3d.md")]
mod manual {}
