//! The saved forms, as docs/saves.md describes them.
//!
//! Each type is saved as a *form*: a struct of plain fields that is checked when it is loaded. So
//! the type's layout in memory is free to change. Compact formats know fields and variants only by
//! position: within a form, never reorder fields, and add fields and variants only at the end.

mod alliances;
mod checksum;
mod delta;
mod flat_maps;
mod fog;
mod form;
mod fov;
mod geometry;
mod known_map;
mod light;
mod memory;
mod perception;
mod sight;
mod slots;
#[cfg(feature = "bevy")]
mod snapshot;
#[cfg(feature = "bevy")]
mod spottable;
mod storeys;
#[cfg(feature = "bevy")]
mod team_fogs;
mod tile_grid;
mod version;
