//! All tests of the public API. They are one program, so that what they share is built once.

mod allocations;
mod bad_input;
mod blocks;
mod docs;
mod fog;
mod lines;
mod maps;
mod movement;
mod perception;
#[cfg(feature = "bevy")]
mod plugin;
#[cfg(feature = "serde")]
mod saves;
#[cfg(feature = "serde")]
mod saves_of_version_3;
#[cfg(feature = "serde")]
mod saves_of_version_4;
mod sight;
mod storeys;
mod support;
#[cfg(feature = "rayon")]
mod threads;
mod traits;
