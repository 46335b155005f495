//! Light: which tiles are lit, and in which colour.
//!
//! Put each [`Light`] into a [`Lighting`], and call [`update`](Lighting::update) once a turn or
//! frame. Then read it:
//!
//! | For | Call |
//! |---|---|
//! | drawing, if you have a fog | [`FogOfWar::read_levels`](crate::FogOfWar::read_levels) |
//! | drawing what one viewer sees, without a fog | [`Lighting::read_levels_seen_by`] |
//! | game rules, such as hiding in the dark | [`Lighting::level`] and [`Lighting::is_lit`] |
//! | viewers that need light to see | [`FogOfWar::update_lit`](crate::FogOfWar::update_lit) |
//!
//! ```
//! use gridsight::prelude::*;
//!
//! let map: OpacityMap = "..#..".parse()?;
//! let mut lighting = Lighting::new();
//! lighting.add_light((4, 0), Light::new(Sight::new(3), [200, 100, 0]));
//! lighting.update(&map);
//! assert_eq!(lighting.level((3, 0)), [150, 75, 0]);
//! assert!(!lighting.is_lit((1, 0)));
//! # Ok::<(), gridsight::ParseMapError>(())
//! ```

mod changes;
mod lamp;
mod levels;
mod lighting;
mod mask;
mod painter;
mod reading;
mod source;
mod stale;
mod sums;

pub(crate) use changes::Bookmark;
pub(crate) use lamp::{Colour, Lamp, add};
pub use lighting::{LightId, Lighting};
pub(crate) use mask::{DarkViewer, LightMask, MaskPart};
pub use source::{Falloff, Light};
pub(crate) use sums::{AreaSums, LampViews};
