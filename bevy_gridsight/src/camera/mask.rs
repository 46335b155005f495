//! The image with the state and the light of each tile.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use gridsight::plugin::display::{FogRevision, Shade};
use gridsight::{Ambience, Bounds, ShownTeam, SightMap, Spectator, Team, TeamFogs};

/// The greatest side of the image. Every GPU takes this, even under WebGL2.
const MAX_TILES: u32 = 2048;

/// Four channels of two bytes, the low one first.
type MaskTexel = [u8; 8];

/// Chooses the tiles whose fog is drawn, and holds what the [`ShownTeam`] knows of them as plain data on the GPU.
///
/// The image has one texel for each tile. Its format is `Rgba16Uint`, so a shader reads it as a `texture_2d<u32>`:
///
/// | Channel | Holds |
/// |---|---|
/// | alpha | 0 for unseen, 1 for explored and 2 for visible |
/// | red, green and blue: the low byte | the light that light sources add |
/// | red, green and blue: the high byte | the darkness that they take away |
///
/// A tile's [level](crate::Lighting::level) is `min(ambient + light, 255) - darkness`, and at least 0.
/// Light and darkness are zero on tiles that are not visible, and on a map without an [`Ambience`].
#[derive(Resource, Clone, Debug, Default, PartialEq, Eq)]
pub struct FogMask {
    /// The map to draw, if there are several.
    pub map: Option<Entity>,
    /// The storey to draw.
    pub storey: i32,
    /// The tiles that it holds, if not the whole map. The image takes 2,048 tiles a side, so choose a
    /// part of a larger map. The whole image is uploaded whenever a tile of it changes.
    ///
    /// If the area reaches across a seam, the image holds the whole map along that axis. Where that is
    /// more than 2,048 tiles, it holds only the larger side of the seam.
    pub area: Option<Bounds>,
    shown: Option<ShownFog>,
    tiles: Bounds,
    restarts: u32,
}

impl FogMask {
    const IMAGE: Handle<Image> = uuid_handle!("3b6f6c1e-9a0d-4c57-8f43-5d1c2e7ab690");

    /// The image. The handle never changes.
    #[must_use]
    pub fn image(&self) -> Handle<Image> {
        Self::IMAGE
    }

    /// The tiles that the image holds; its first texel is the least of them. There are none without a
    /// map, or for a spectator.
    #[must_use]
    pub const fn tiles(&self) -> Bounds {
        self.tiles
    }

    /// A number that changes when the image shows another team, storey or level. A shader should not fade from
    /// what it showed before.
    #[must_use]
    pub const fn restarts(&self) -> u32 {
        self.restarts
    }

    pub(super) fn shown_map(&self) -> Option<Entity> {
        self.shown.map(|shown| shown.map)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct ShownFog {
    map: Entity,
    team: Team,
    storey: i32,
    is_lit: bool,
}

#[derive(SystemParam)]
pub(super) struct MaskSources<'w, 's> {
    maps: Query<'w, 's, (Entity, &'static SightMap, &'static TeamFogs, Has<Ambience>)>,
    team: Res<'w, ShownTeam>,
    spectator: Option<Res<'w, Spectator>>,
}

#[derive(Default)]
pub(super) struct MaskState {
    revision: FogRevision,
    has_asked_for_map: bool,
    has_asked_for_area: bool,
}

/// Bevy has told the renderer of this frame's changed assets already, so this tells it of the mask by itself.
pub(super) fn draw_mask(
    mut mask: ResMut<FogMask>,
    sources: MaskSources,
    mut images: ResMut<Assets<Image>>,
    mut changes: MessageWriter<AssetEvent<Image>>,
    mut state: Local<MaskState>,
) {
    let found =
        mask.map.map_or_else(|| sources.maps.single().ok(), |map| sources.maps.get(map).ok());
    if mask.map.is_none()
        && sources.maps.iter().len() > 1
        && !core::mem::replace(&mut state.has_asked_for_map, true)
    {
        log::error!(
            "there are several maps, so all is drawn as unseen until `FogMask::map` names one"
        );
    }
    let found =
        found.filter(|(_, map, ..)| sources.spectator.is_none() && !map.bounds().is_empty());
    let Some((entity, map, fogs, is_lit)) = found else {
        let restarts = mask.restarts.wrapping_add(mask.shown.is_some().into());
        mask.set_if_neq(FogMask { shown: None, tiles: Bounds::EMPTY, restarts, ..*mask });
        return;
    };

    let shown = ShownFog { map: entity, team: sources.team.0, storey: mask.storey, is_lit };
    let (tiles, id) = (state.tiles_that_fit(map, mask.area), FogMask::IMAGE.id());
    let since = core::mem::replace(&mut state.revision, fogs.revision());
    let is_restart = mask.shown != Some(shown) || !since.is_same_history(fogs.revision());
    let is_new = is_restart || tiles != mask.tiles || !images.contains(id);
    let areas = fogs
        .repainted_since(since, shown.team, shown.storey)
        .filter(|_| !is_new)
        .unwrap_or_else(|| vec![tiles]);
    let restarts = mask.restarts.wrapping_add(is_restart.into());
    mask.set_if_neq(FogMask { shown: Some(shown), tiles, restarts, ..*mask });

    let images = images.bypass_change_detection();
    if is_new {
        let size =
            Extent3d { width: tiles.width(), height: tiles.height(), depth_or_array_layers: 1 };
        let blank = Image::new_fill(
            size,
            TextureDimension::D2,
            &MaskTexel::default(),
            TextureFormat::Rgba16Uint,
            RenderAssetUsages::default(),
        );
        // Only the id of an asset that has been dropped is refused, and this one is never dropped.
        _ = images.insert(id, blank);
    }
    let Some(bytes) = images.get_mut_untracked(id).and_then(|image| image.data.as_mut()) else {
        return;
    };
    let (texels, mut has_changed) = (bytes.as_chunks_mut().0, is_new);
    for area in areas {
        fogs.read_shades(
            map,
            shown.team,
            (area.intersection(tiles), shown.storey),
            |tile, shade| {
                let from_first = (tile - tiles.min()).as_uvec2();
                let texel = &mut texels[(from_first.y * tiles.width() + from_first.x) as usize];
                has_changed |= core::mem::replace(texel, texel_of(shade, is_lit)) != *texel;
            },
        );
    }
    if has_changed {
        changes.write(AssetEvent::Modified { id });
    }
}

impl MaskState {
    /// As many of the chosen tiles, around their middle, as the image takes.
    fn tiles_that_fit(&mut self, map: &SightMap, area: Option<Bounds>) -> Bounds {
        let wanted = area.map_or(map.bounds(), |area| tiles_in(area, map));
        let margin =
            [wanted.width(), wanted.height()].map(|side| side.saturating_sub(MAX_TILES) / 2);
        let min = wanted.min().saturating_add_unsigned(margin.into());
        let tiles =
            Bounds::new(min, min.saturating_add(IVec2::splat(MAX_TILES as i32)).min(wanted.max()));
        if tiles != wanted && !core::mem::replace(&mut self.has_asked_for_area, true) {
            log::warn!(
                "the map is too large for the FogMask, which holds its middle; set `area` to choose a part"
            );
        }
        tiles
    }
}

/// The tiles of the map that an area chooses. There is always one, since a mask without tiles would stand
/// for no map at all.
fn tiles_in(area: Bounds, map: &SightMap) -> Bounds {
    let (bounds, parts) = (map.bounds(), map.parts_of(area));
    // Across a seam, the parts lie at opposite ends of the map, and the image is one rectangle.
    let hull = parts
        .iter()
        .copied()
        .reduce(|a, b| Bounds::new(a.min().min(b.min()), a.max().max(b.max())));
    let hull = hull.unwrap_or(Bounds::EMPTY);
    let fits = hull.width().max(hull.height()) <= MAX_TILES;
    let tiles =
        if fits { hull } else { parts.into_iter().max_by_key(|part| part.area()).unwrap_or(hull) };
    if tiles.is_empty() {
        return Bounds::around(area.min().clamp(bounds.min(), bounds.max() - 1), 0);
    }
    tiles
}

fn texel_of(Shade { state, light, darkness }: Shade, is_lit: bool) -> MaskTexel {
    let [[red, green, blue], [dark_red, dark_green, dark_blue]] =
        if is_lit { [light, darkness] } else { [[0; 3]; 2] };
    [red, dark_red, green, dark_green, blue, dark_blue, state as u8, 0]
}
