//! The systems that keep the pictures in step with the shown team's fog.

use bevy_asset::Assets;
use bevy_camera::{Camera2d, Camera3d};
use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_image::Image;

use super::dirty_tiles::DirtyTiles;
use super::fog_mask::FogMask;
use super::fog_texture::FogTexture;
use super::inputs::DrawInputs;
use super::mask_picture::MaskPicture;
use super::overlay_picture::{OverlayPicture, draw_overlay, renew_early};
use super::painter::FogPainter;
use super::shown_fog::ShownFog;
use super::style::{FogOverlay, FogOverlaySprite};
use super::texture_picture::{TexturePicture, draw_texture};
use crate::plugin::tracking::TeamFogs;
use crate::plugin::warn_once::WarnOnce;

/// The pictures as they were last drawn.
#[derive(Resource, Debug, Default)]
pub(super) struct FogPictures {
    overlay: Option<OverlayPicture>,
    texture: Option<TexturePicture>,
    mask: MaskPicture,
}

impl FogPictures {
    /// The fog that they all show. `None` if there is no picture.
    fn shown_fog(&self) -> Option<ShownFog> {
        let of_overlay = self.overlay.as_ref().map(|overlay| overlay.brush.settings.fog);
        let of_texture = self.texture.as_ref().map(|texture| texture.brush.settings.fog);
        of_overlay.or(of_texture).or(self.mask.fog)
    }
}

type OverlaySprites<'w, 's> = Query<'w, 's, (), (With<FogOverlaySprite>, Allow<Disabled>)>;

/// This runs after every update of the fog, since a frame may have no update or several.
pub(super) fn collect_dirty_tiles(
    mut dirty: ResMut<DirtyTiles>,
    pictures: Res<FogPictures>,
    fogs: Res<TeamFogs>,
) {
    let Some(shown) = pictures.shown_fog() else { return };
    let Some(fog) = fogs.fog(shown.team) else { return };
    dirty.add_changes(&fog.changes);
    if shown.is_lit {
        let lighting = &fogs.core.lights;
        // Changed views count too: a viewer that moves may see other faces of the same walls.
        let views =
            fog.changes.reviewed.iter().filter(|region| lighting.has_lamp_light(region.key()));
        lighting.repainted().iter().chain(views).for_each(|&area| dirty.add_area(area));
    }
}

/// Makes the overlay anew, if it has to be, while its sprites can still get their meshes for this frame.
pub(super) fn renew_overlay(
    commands: Commands,
    mut pictures: ResMut<FogPictures>,
    style: Option<Res<FogOverlay>>,
    inputs: DrawInputs,
    images: Option<ResMut<Assets<Image>>>,
    sprites: OverlaySprites,
) {
    let Some(mut images) = images else { return };
    let images = images.bypass_change_detection();
    let mut painter =
        FogPainter { inputs: &inputs, dirty: &DirtyTiles::default(), commands, images };
    let settings = style.and_then(|style| inputs.settings(*style));
    renew_early(&mut pictures.overlay, settings, &mut painter, |sprite| sprites.contains(sprite));
}

/// The pictures that the game has asked for.
#[derive(SystemParam)]
pub(super) struct WantedPictures<'w, 's> {
    overlay: Option<Res<'w, FogOverlay>>,
    texture: Option<ResMut<'w, FogTexture>>,
    mask: Option<ResMut<'w, FogMask>>,
    cameras_2d: Query<'w, 's, (), With<Camera2d>>,
    cameras_3d: Query<'w, 's, (), With<Camera3d>>,
    warning: Local<'s, WarnOnce>,
}

impl WantedPictures<'_, '_> {
    fn warn_if_nothing_shows(&mut self) {
        let is_only_overlay =
            self.overlay.is_some() && self.texture.is_none() && self.mask.is_none();
        if is_only_overlay && self.cameras_2d.is_empty() && !self.cameras_3d.is_empty() {
            self.warning.warn(
                "FogOverlay is made of sprites, which a 3D camera does not draw; give the camera a \
                 FogCamera from the package gridsight-3d",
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
    sprites: OverlaySprites,
) {
    let Some(mut images) = images else { return };
    wanted.warn_if_nothing_shows();
    dirty.check_forgotten(inputs.forget_stamp());
    let fog = inputs.shown_fog().and_then(|shown| inputs.fog_of(&shown));
    dirty.check_rewound(inputs.fogs.rewind_stamp, fog);
    let images = images.bypass_change_detection();
    let mut painter = FogPainter { inputs: &inputs, dirty: &dirty, commands, images };

    let settings = wanted.overlay.and_then(|style| inputs.settings(*style));
    draw_overlay(&mut pictures.overlay, settings, &mut painter, |sprite| sprites.contains(sprite));

    if let Some(texture) = &mut wanted.texture {
        let settings = inputs.settings(texture.style);
        draw_texture(&mut pictures.texture, settings, &mut painter, texture);
    } else if pictures.texture.take().is_some() {
        // The handle stays valid, and must not go on showing the old fog.
        painter.replace_image(FogTexture::IMAGE.id(), Image::transparent());
    }
    match &mut wanted.mask {
        Some(mask) => pictures.mask.draw(&mut painter, mask),
        None => pictures.mask.fog = None,
    }
    dirty.clear();
}
