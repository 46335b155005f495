//! Light: which tiles are lit, and in which colour.
//!
//! Most games give their lights to the actors of a [`Perception`](crate::Perception), which also knows who can see by
//! them. A [`Lighting`] is for light alone. Put each [`Light`] into it, and call `update` once a turn or frame.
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

mod lamp;
mod lighting;
mod lights;
mod sky;
mod source;
mod sums;
mod walls;

pub(crate) use lamp::Lamp;
pub use lighting::{LightId, Lighting, Lighting3d, LightingOf};
pub(crate) use lights::Lights;
pub(crate) use sky::{Daylight, LampLight, NightVision, Sky};
pub use source::{Falloff, Light};
