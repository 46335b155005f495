//! What the shaders need to know of a frame. `shaders/settings.wesl` reads it.

use bevy::ecs::{query::QueryData, system::SystemParam};
use bevy::prelude::*;
use bevy::render::Extract;
use gridsight::{Ambience, Bounds, GridLayout, SightMap, Spectator, Wrap};

use super::grid::CellGrid;
use super::images::SETTINGS_LEN;
use super::look::{FogEdges, FogLook};
use super::mask::FogMask;

/// Farther than this from the mask, a map counts as endless. An `f32` holds every whole number up to it.
const FAR: i32 = 1 << 22;

/// The kinds of edges, as `settings.wesl` numbers them.
const HARD: f32 = 0.0;
const SOFT: f32 = 1.0;
const SMOOTH: f32 = 2.0;

/// The settings of this frame in the render world. `None` if no fog is drawn.
#[derive(Resource, Debug, Default)]
pub(super) struct ExtractedFog(pub Option<FogSettings>);

#[derive(Debug)]
pub(super) struct FogSettings {
    pub mask: FogMask,
    pub look: FogLook,
    grid: CellGrid,
    map: Bounds,
    /// After how many tiles the map repeats; zero along an axis that does not wrap.
    period: Vec2,
    /// From 0 to 1.
    ambient: Vec3,
    /// How far a shade may fade in this frame, from 0 to 1.
    fade_step: f32,
}

/// The tiles that the shades hold, as the fade pass leaves them in one frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShadesContent {
    pub tiles: Bounds,
    /// The tiles that they held before, if a fade can go on from those.
    pub previous: Bounds,
}

type DrawnMap =
    (&'static SightMap, &'static GridLayout, &'static GlobalTransform, Option<&'static Ambience>);

/// What in the main world decides how the fog is drawn.
#[derive(SystemParam)]
pub(super) struct FogSources<'w, 's> {
    mask: Res<'w, FogMask>,
    maps: Query<'w, 's, DrawnMap>,
    look: Option<Res<'w, FogLook>>,
    spectator: Option<Res<'w, Spectator>>,
    time: Res<'w, Time<Real>>,
}

pub(super) fn extract_fog(mut extracted: ResMut<ExtractedFog>, sources: Extract<FogSources>) {
    extracted.0 = sources.settings();
}

impl FogSources<'_, '_> {
    fn settings(&self) -> Option<FogSettings> {
        if self.spectator.is_some() {
            return None;
        }
        // Without a map the mask has no tiles, and so all is unseen.
        let mask = &*self.mask;
        let drawn = mask.shown_map().and_then(|map| self.maps.get(map).ok());
        let grid_of = |(_, &layout, place, _): <DrawnMap as QueryData>::Item<'_, '_>| {
            CellGrid::new(layout, place, mask.tiles().min())
        };
        // So it is with a layout that has no tiles.
        let (map, grid) = match drawn.and_then(|drawn| Some((drawn.0, grid_of(drawn)?))) {
            Some((map, grid)) => (Some(map), grid),
            None => (None, CellGrid::new(default(), &default(), IVec2::ZERO)?),
        };
        let ambient =
            drawn.and_then(|(.., ambience)| ambience).map_or([255; 3], |ambience| ambience.colour);
        let look = self.look.as_deref().copied().unwrap_or_default();
        let time = self.time.delta();
        let faded = if time >= look.fade { 1.0 } else { time.div_duration_f32(look.fade) };
        Some(FogSettings {
            mask: mask.clone(),
            look,
            grid,
            map: map.map_or(Bounds::EMPTY, SightMap::bounds),
            period: map.map_or(Vec2::ZERO, period_of),
            ambient: Vec3::from(ambient.map(f32::from)) / 255.0,
            // The shades have 8 bits, so a smaller step would be rounded away.
            fade_step: (faded * 255.0).ceil() / 255.0,
        })
    }
}

fn period_of(map: &SightMap) -> Vec2 {
    let Some((bounds, wrap)) = map.tiling().wrap() else { return Vec2::ZERO };
    let size = UVec2::new(bounds.width(), bounds.height()).as_vec2();
    Vec2::select(BVec2::new(wrap != Wrap::Y, wrap != Wrap::X), size, Vec2::ZERO)
}

impl FogSettings {
    /// The texels of the settings image. All zeros stand for no fog.
    pub fn texels(&self, shades: ShadesContent) -> [Vec4; SETTINGS_LEN] {
        let Self { grid, look, .. } = self;
        // The shaders count tiles from the first texel of the mask.
        let first_tile = self.mask.tiles().min();
        let texel_of = |tile: IVec2| {
            tile.saturating_sub(first_tile).clamp(IVec2::splat(-FAR), IVec2::splat(FAR))
        };
        let pair = |[a, b]: [IVec2; 2]| Vec4::from((a.as_vec2(), b.as_vec2()));
        let corners = |tiles: Bounds| pair([tiles.min(), tiles.max()].map(texel_of));
        let edges = match look.edges {
            FogEdges::Hard => HARD,
            FogEdges::Soft => SOFT,
            FogEdges::Smooth => SMOOTH,
        };
        // `max` turns a NaN into zero.
        let share = |value: f32| value.max(0.0);
        let size = shades.tiles.max() - shades.tiles.min();
        let tile_sides = if grid.is_hex { 6.0 } else { 4.0 };
        // `read_settings` names each value, in this order.
        [
            grid.anchor.extend(tile_sides),
            grid.cell_axes[0].extend(edges),
            grid.cell_axes[1].extend(share(look.tint).min(1.0)),
            grid.up.extend(grid.tile_size),
            pair(grid.tiles_for_one),
            pair(grid.tiles_for_two),
            pair([texel_of(grid.anchor_tile), size]),
            corners(self.map),
            Vec4::from((
                self.period,
                share(look.explored_brightness),
                share(look.explored_saturation),
            )),
            look.unseen.to_linear().to_vec4(),
            self.ambient.extend(self.fade_step),
            corners(shades.previous),
        ]
    }
}
