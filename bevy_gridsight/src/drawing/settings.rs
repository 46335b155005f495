//! What the shaders need to know of one camera in one frame. `shaders/settings.wesl` reads it.
//!
//! The shaders blend *cells*: tiles in coordinates in which a step along x or y always goes the same way in the world. On hexagons
//! those are axial coordinates.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use gridsight::{Ambience, GridLayout, SightMap, TileShape, Wrap};

use super::ground::nearest_storey;
use super::look::{FogEdges, FogLook};
use super::shades::Shades;
use crate::fog_camera::View;

/// Farther than this from tile (0, 0), a map counts as endless. An `f32` holds every whole number up to it.
const FAR: i32 = 1 << 23;

/// The settings of one camera, as texels.
pub(super) type Settings = [Vec4; 16];

/// `settings.wesl` has the same numbers.
#[derive(Clone, Copy)]
enum Mode {
    AllUnseen = 0,
    Clear = 1,
    Squares = 2,
    Hexagons = 3,
}

type DrawnMap =
    (&'static SightMap, &'static GridLayout, &'static GlobalTransform, Option<&'static Ambience>);

#[derive(SystemParam)]
pub(super) struct SettingsSource<'w, 's> {
    pub shades: Res<'w, Shades>,
    pub look: Res<'w, FogLook>,
    maps: Query<'w, 's, DrawnMap>,
}

impl SettingsSource<'_, '_> {
    /// `read_settings` names each value, in this order.
    pub fn settings_of(&self, view: &View) -> Settings {
        let look = &*self.look;
        let edges = match look.edges {
            FogEdges::Hard => 0.0,
            FogEdges::Soft => 1.0,
            FogEdges::Smooth => 2.0,
        };
        // `max` turns a NaN into zero.
        let share = |value: f32| value.max(0.0);
        let without_grid = if view.team.is_some() { Mode::AllUnseen } else { Mode::Clear };
        let (mode, grid) = self.grid_of(view).unwrap_or((without_grid, default()));

        let mut settings = Settings::default();
        settings[..3].copy_from_slice(&[
            vec4(f32::from(mode as u8), edges, f32::from(view.is_2d), share(look.tint).min(1.0)),
            look.unseen.to_linear().to_vec4(),
            vec4(share(look.explored_brightness), share(look.explored_saturation), 0.0, 0.0),
        ]);
        settings[3..][..grid.len()].copy_from_slice(&grid);
        settings
    }

    /// `None` if there is no fog to draw, or no telling where.
    fn grid_of(&self, view: &View) -> Option<(Mode, [Vec4; 10])> {
        let fog = self.shades.fog_of(view)?;
        let (map, &layout, place, ambience) = self.maps.get(view.map?).ok()?;
        let storeys = map.storeys();
        let grid = CellGrid::new(layout, place);
        let has_storey_height = storeys.len() <= 1 || view.is_2d || layout.storey_height > 0.0;
        let Some(grid) = grid.filter(|_| has_storey_height) else {
            bevy::utils::once!(log::error!(
                "all is drawn as unseen, since a size in the map's GridLayout or Transform is not above zero: {layout:?}"
            ));
            return None;
        };

        let near = |number: i32| number.clamp(-FAR, FAR) as f32;
        let pair = |[a, b]: [IVec2; 2]| Vec4::from([a.x, a.y, b.x, b.y].map(near));
        let ambient = ambience.map_or([255; 3], |ambience| ambience.colour);
        let (bounds, highest) = (map.bounds(), storeys.end - 1);
        let cut = nearest_storey(map, view.top_storey);
        let texels = [
            grid.anchor.extend(grid.tile_size),
            grid.cell_axes[0].extend(grid.storey_height),
            grid.cell_axes[1].extend(0.0),
            grid.up.extend(0.0),
            pair(grid.tiles_for_one),
            pair(grid.tiles_for_two),
            pair([bounds.min(), bounds.max()]),
            period_of(map).extend(0.0).extend(0.0),
            vec4(near(storeys.start), near(highest), near(cut), fog as f32),
            (Vec3::from(ambient.map(f32::from)) / 255.0).extend(0.0),
        ];
        Some((if grid.is_hex { Mode::Hexagons } else { Mode::Squares }, texels))
    }
}

/// After how many tiles a map repeats; zero along an axis that does not wrap.
pub(super) fn period_of(map: &SightMap) -> Vec2 {
    let Some((bounds, wrap)) = map.tiling().wrap() else { return Vec2::ZERO };
    let size = UVec2::new(bounds.width(), bounds.height()).as_vec2();
    Vec2::select(BVec2::new(wrap != Wrap::Y, wrap != Wrap::X), size, Vec2::ZERO)
}

/// A `GridLayout` in the world, and in cells.
struct CellGrid {
    /// The centre of tile (0, 0).
    anchor: Vec3,
    /// The dot products of these with a step in the world are the step in cells.
    cell_axes: [Vec3; 2],
    up: Vec3,
    /// The step in tiles for one cell, along x and along y.
    tiles_for_one: [IVec2; 2],
    /// The same for two cells. Staggered hexagons repeat only after two.
    tiles_for_two: [IVec2; 2],
    is_hex: bool,
    /// The shorter side of a tile.
    tile_size: f32,
    storey_height: f32,
}

impl CellGrid {
    /// `None` if the layout has no tiles, since its size is not above zero or a number is not finite.
    fn new(layout: GridLayout, map: &GlobalTransform) -> Option<Self> {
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

        let to_world = Mat3::from(map.affine().matrix3);
        let cells_to_world = to_world * Mat3::from_cols(steps[0], steps[1], layout.up());
        let (cells_from_world, up) = (cells_to_world.try_inverse()?, to_world * layout.up());
        Some(Self {
            anchor: map.transform_point(layout.centre_of(IVec2::ZERO)),
            cell_axes: [cells_from_world.row(0), cells_from_world.row(1)],
            up: up.try_normalize()?,
            tiles_for_one: tiles_for(1.0)?,
            tiles_for_two: tiles_for(2.0)?,
            is_hex,
            tile_size: layout.tile_size.min_element() * to_world.x_axis.length(),
            storey_height: (layout.storey_height * up.length()).max(f32::EPSILON),
        })
    }
}
