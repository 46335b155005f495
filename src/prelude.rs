//! The names that most games need: `use gridsight::prelude::*;`.
//!
//! It can be imported beside Bevy's prelude. That is why it leaves out [`Circle`](crate::Circle),
//! [`Ellipse`](crate::Ellipse), [`IVec2`](crate::IVec2) and [`Vec2`](crate::Vec2), which Bevy's has
//! too. Import those, and the rarer names, from the crate's root or their modules.

#[doc(no_inline)]
pub use crate::{
    blast::Blast,
    fog::{ActorId, FogOfWar, FogOfWar3d, FogState, Memory, ViewerId},
    fov::{Fov, par_fovs},
    light::{Falloff, Light, LightId, Lighting, Lighting3d},
    line::{Bresenham, Supercover, Symmetric},
    map::{
        Blocks, Bounds, Edge, FnMap, HexLayout, Link, MapLayers, OpacityMap, SliceMap, Terrain,
        TerrainMap, TileGrid, TileMap, Tiling, Wrap,
    },
    movement::{Diagonals, DistanceMap, Goal, Movement},
    perception::{Actor, Alliances, Perception, Perception3d, Team},
    sight::{Corners, Obstacle, RangeShape, Shot, ShotOutcome, Sight},
    storeys::{Fov3d, Shot3d, TerrainMap3d, TileMap3d},
};

#[cfg(feature = "bevy")]
#[doc(no_inline)]
pub use crate::plugin::{
    EntityLost, EntitySpotted, FogPlugin, FogSystems, GridLayout, LightSource, OnMap, OwnedBy,
    ShownTeam, SightBlocker, SightMap, Spottable, Storey, TeamFogs, TilePosition, Viewer, Vision,
};
