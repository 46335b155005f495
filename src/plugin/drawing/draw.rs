//! The systems that keep the overlay and the texture in step with the shown team's fog.

use bevy_asset::Assets;
use bevy_camera::{Camera2d, Camera3d};
use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_image::Image;

use super::dirty_tiles::DirtyTiles;
use super::fog_texture::FogTexture;
use super::inputs::DrawInputs;
use super::overlay_picture::{OverlayPicture, draw_overlay};
use super::painter::FogPainter;
use super::settings::DrawSettings;
use super::style::{FogOverlay, FogOverlaySprite};
use super::texture_picture::{TexturePicture, draw_texture};
use crate::plugin::tracking::{SharedLighting, TeamFogs};
use crate::plugin::warn_once::WarnOnce;

/// The pictures as they were last drawn.
#[derive(Resource, Debug, Default)]
pub(super) struct FogPictures {
    overlay: Option<OverlayPicture>,
    texture: Option<TexturePicture>,
}

impl FogPictures {
    /// The settings of either picture. Both show the same team, with or without light.
    fn settings(&self) -> Option<&DrawSettings> {
        let of_overlay = self.overlay.as_ref().map(|overlay| &overlay.settings);
        let of_texture = self.texture.as_ref().map(|texture| &texture.settings);
        of_overlay.or(of_texture)
    }
}

/// This runs after every update of the fog, since a frame may have no update or several.
pub(super) fn collect_dirty_tiles(
    mut dirty: ResMut<DirtyTiles>,
    pictures: Res<FogPictures>,
    fogs: Res<TeamFogs>,
    lighting: Res<SharedLighting>,
) {
    let Some(settings) = pictures.settings() else { return };
    let Some(entry) = fogs.teams.get(&settings.team) else { return };
    let changes = entry.fog.changes();
    let runs = changes.entered.iter().chain(&changes.left).chain(&changes.discovered);
    dirty.areas.extend(runs.filter_map(|run| Some(run.trimmed()?.bounds())));
    if settings.is_lit {
        // Changed views count too: a viewer that moves may see other faces of the same walls.
        for area in lighting.0.changed().chain(entry.changed_areas.iter().copied()) {
            dirty.add_light_change(area);
        }
    }
}

/// The pictures that the game has asked for.
#[derive(SystemParam)]
pub(super) struct WantedPictures<'w, 's> {
    overlay: Option<Res<'w, FogOverlay>>,
    texture: Option<ResMut<'w, FogTexture>>,
    cameras_2d: Query<'w, 's, (), With<Camera2d>>,
    cameras_3d: Query<'w, 's, (), With<Camera3d>>,
    warning: Local<'s, WarnOnce>,
}

impl WantedPictures<'_, '_> {
    fn warn_if_nothing_shows(&mut self) {
        let is_only_overlay = self.overlay.is_some() && self.texture.is_none();
        if is_only_overlay && self.cameras_2d.is_empty() && !self.cameras_3d.is_empty() {
            self.warning.warn(
                "FogOverlay is made of sprites, which a 3D camera does not draw; add Fog3dPlugin \
                 from the package gridsight-3d",
            );
        }
    }
}

pub(super) fn draw_fog(
    commands: Commands,
    mut pictures: ResMut<FogPictures>,
    mut dirty: ResMut<DirtyTiles>,
    mut wanted: WantedPictures,
    inputs: DrawInputs,
    images: Option<ResMut<Assets<Image>>>,
    sprites: Query<(), (With<FogOverlaySprite>, Allow<Disabled>)>,
) {
    let Some(mut images) = images else { return };
    wanted.warn_if_nothing_shows();
    dirty.check_forgotten(inputs.forget_stamp());
    dirty.check_rewound(inputs.fogs.rewind_stamp, inputs.shown_fog());
    let images = images.bypass_change_detection();
    let mut painter = FogPainter { inputs: &inputs, dirty: &dirty, commands, images };

    let settings = wanted.overlay.and_then(|style| inputs.settings(*style));
    draw_overlay(&mut pictures.overlay, settings, &mut painter, |sprite| sprites.contains(sprite));

    if let Some(texture) = &mut wanted.texture {
        let settings = inputs.settings(texture.style);
        draw_texture(&mut pictures.texture, settings, &mut painter, texture);
    } else {
        pictures.texture = None;
    }
    dirty.clear();
}
