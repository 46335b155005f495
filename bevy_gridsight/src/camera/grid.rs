//! A `GridLayout` as numbers for a shader.
//!
//! The shader blends *cells*: tiles in coordinates in which a step along x or y always goes the same way
//! in the world. On hexagons those are axial coordinates. Cells are counted from an *anchor* tile near the
//! mask, so that they stay small enough for `f32`.

use bevy::prelude::*;
use gridsight::{GridLayout, TileShape};

#[derive(Clone, Copy, Debug)]
pub(super) struct CellGrid {
    /// Its coordinates are even, so the rows and columns around it are staggered as they are around (0, 0).
    pub anchor_tile: IVec2,
    /// The centre of the anchor in the world.
    pub anchor: Vec3,
    /// The dot products of these with a step in the world are the step in cells.
    pub cell_axes: [Vec3; 2],
    pub up: Vec3,
    /// The step in tiles for one cell, along x and along y.
    pub tiles_for_one: [IVec2; 2],
    /// The same for two cells. Staggered hexagons repeat only after two.
    pub tiles_for_two: [IVec2; 2],
    pub is_hex: bool,
    /// The shorter side of a tile, in the world.
    pub tile_size: f32,
}

impl CellGrid {
    /// `None` if the layout has no tiles, since its size is not above zero or a number is not finite.
    pub fn new(layout: GridLayout, map: &GlobalTransform, near: IVec2) -> Option<Self> {
        layout.tile_at(layout.origin)?;
        let from_zero = layout.with_origin(Vec3::ZERO);
        let first_centre = from_zero.centre_of(IVec2::ZERO);
        let [tile_x, tile_y] = IVec2::AXES.map(|tile| from_zero.centre_of(tile) - first_centre);
        let is_hex = matches!(layout.shape, TileShape::Hex(_) | TileShape::AxialHexColumns);
        let steps = match layout.shape {
            // Its neighbours along x touch only at a corner.
            TileShape::StaggeredDiamond => [tile_x - tile_y, tile_y],
            // Axial steps are 60 degrees apart, and not 120.
            _ if is_hex && tile_x.dot(tile_y) < 0.0 => [tile_x, -tile_y],
            _ => [tile_x, tile_y],
        };
        let tiles_for = |cells: f32| {
            let [x, y] = steps.map(|step| from_zero.tile_at(first_centre + step * cells));
            Some([x?, y?])
        };

        let up = steps[0].cross(steps[1]).try_normalize()?.abs();
        let to_world = Mat3::from(map.affine().matrix3);
        let cells_from_world = (to_world * Mat3::from_cols(steps[0], steps[1], up)).inverse();
        let anchor_tile = near & !1;
        Some(Self {
            anchor_tile,
            anchor: map.transform_point(layout.centre_of(anchor_tile)),
            cell_axes: [cells_from_world.row(0), cells_from_world.row(1)],
            up: (to_world * up).try_normalize()?,
            tiles_for_one: tiles_for(1.0)?,
            tiles_for_two: tiles_for(2.0)?,
            is_hex,
            tile_size: layout.tile_size.min_element() * to_world.x_axis.length(),
        })
    }
}
