//! Keeping the overlay and the texture in step with the shown team's fog.

use alloc::vec::Vec;
use core::time::Duration;

use bevy_asset::{AssetEvent, AssetId, Assets};
use bevy_camera::{Camera2d, Camera3d};
use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_image::Image;
use bevy_time::{Real, Time};
use glam::IVec2;

use super::page::Page;
use super::scene::Scene;
use super::stencil::{Shade, Stencils};
use super::style::level_of;
use super::{FogOverlay, FogOverlaySprite, FogTexture, overlay::Overlay, texture::Sheet};
use crate::fog::FogState;
use crate::map::Bounds;
use crate::plugin::{
    Ambience, GridLayout, ShownTeam, SightMap, Spectator, TeamFogs, tracking::Tracker,
};
use crate::sight::Faces;
use crate::stamp::Stamp;

#[derive(Resource, Debug, Default)]
pub(super) struct Canvas {
    overlay: Option<Overlay>,
    sheet: Option<Sheet>,
    /// The tiles that updates have changed since the last frame was drawn, or whether any may have.
    changed: Vec<Bounds>,
    is_all_changed: bool,
    forgotten: Stamp,
    has_warned: bool,
}

/// Runs after every update, of which a frame may have none or several.
pub(super) fn note_changes(
    mut canvas: ResMut<Canvas>,
    (fogs, tracker): (Res<TeamFogs>, Res<Tracker>),
) {
    let scene = canvas
        .overlay
        .as_ref()
        .map(|overlay| overlay.scene)
        .or(canvas.sheet.as_ref().map(|sheet| sheet.scene));
    let Some((scene, entry)) = scene.and_then(|scene| Some((scene, fogs.teams.get(&scene.team)?)))
    else {
        return;
    };
    let runs = entry.fog.changed_runs().chain(entry.fog.discovered_runs().iter().copied());
    canvas.changed.extend(runs.filter_map(|run| Some(run.trimmed()?.bounds())));
    if scene.is_lit {
        // Where a viewer moves, it may see other faces of the same walls.
        for area in tracker.lighting.changed().chain(entry.changed_areas.iter().copied()) {
            if area == Bounds::ENDLESS {
                canvas.is_all_changed = true
            } else {
                canvas.changed.push(area)
            }
        }
    }
}

#[derive(SystemParam)]
pub(super) struct Inputs<'w> {
    map: Option<Res<'w, SightMap>>,
    layout: Res<'w, GridLayout>,
    shown: Res<'w, ShownTeam>,
    fogs: Res<'w, TeamFogs>,
    tracker: Res<'w, Tracker>,
    ambience: Option<Res<'w, Ambience>>,
    spectator: Option<Res<'w, Spectator>>,
    time: Option<Res<'w, Time<Real>>>,
}

impl Inputs<'_> {
    fn scene(&self, style: FogOverlay) -> Option<Scene> {
        let (map, team) = (self.map.as_ref()?, self.shown.0);
        // A NaN would make the scene unequal to itself, and have it made anew in every frame.
        let is_drawable = self.layout.tile_at(self.layout.origin).is_some()
            && style.eq(&style)
            && !map.bounds().is_empty();
        let level = [
            self.fogs.stamp,
            self.fogs.teams.get(&team).map(|entry| entry.level.stamp).unwrap_or_default(),
        ];
        let (layout, is_lit) = (*self.layout, self.ambience.is_some());
        (is_drawable && self.spectator.is_none()).then_some(Scene {
            style,
            layout,
            team,
            level,
            map: map.bounds(),
            tiling: map.tiling(),
            is_lit,
        })
    }

    /// What a tile is to look like.
    fn target(&self, scene: &Scene, tile: IVec2) -> Shade {
        let state = self.fogs.state(scene.team, tile);
        let light =
            self.map.as_ref().filter(|_| scene.is_lit && state == FogState::Visible).map(|map| {
                let (map, mut shown) = (map.with_blockers(&self.tracker.blockers), None);
                let sides = || {
                    self.fogs
                        .alliances
                        .allies_of(scene.team)
                        .chain([scene.team])
                        .filter_map(|side| self.fogs.get(side))
                };
                let faces =
                    || sides().map(|fog| fog.faces_seen(&map, tile)).fold(Faces::NONE, Faces::and);
                self.tracker
                    .lighting
                    .level_on_faces(&map, tile, |_| *shown.get_or_insert_with(faces))
            });
        Shade { level: level_of(state), light: light.unwrap_or_default() }
    }
}

/// What has to be looked at again in this frame.
pub(super) struct Frame<'a, 'i, 'w, 's> {
    inputs: &'a Inputs<'i>,
    pub commands: Commands<'w, 's>,
    pub images: &'a mut Assets<Image>,
    changed: &'a [Bounds],
    has_forgotten: bool,
    is_all_changed: bool,
}

impl Frame<'_, '_, '_, '_> {
    /// The cells that may look different, or all that show anything if the picture `is_new`, with
    /// their targets.
    pub fn targets(&self, scene: &Scene, is_new: bool) -> Vec<(IVec2, Shade)> {
        let fog = self.inputs.fogs.get(scene.team);
        let explored = fog.filter(|_| is_new).into_iter().flat_map(|fog| fog.explored());
        let visible = fog.filter(|_| self.is_all_changed).into_iter().flat_map(|fog| fog.visible());
        let (tiles, mut targets) =
            (explored.chain(visible).chain(self.changed.iter().copied().flatten()), Vec::new());
        for tile in tiles.filter(|&tile| scene.map.contains(tile)) {
            let target = self.inputs.target(scene, tile);
            // Around a map of rectangles, cells show its outermost tiles.
            let rim = if scene.map.expanded(-1).contains(tile) { 0 } else { 2 };
            let cells = scene.cells_of(tile).flat_map(|cell| Bounds::around(cell, rim));
            targets.extend(
                cells
                    .filter(|&cell| rim == 0 || scene.tile_of(cell) == Some(tile))
                    .map(|cell| (cell, target)),
            );
        }
        targets
    }

    /// Brings a page one step nearer to the fog. Its image is touched, and so uploaded, only if that
    /// changes anything. Returns whether it did.
    pub fn paint(
        &mut self,
        scene: &Scene,
        (page, image): (&mut Page, AssetId<Image>),
        stencils: &Stencils,
        is_new: bool,
    ) -> bool {
        for cell in page.cells().tiles().take_while(|_| self.has_forgotten) {
            page.aim(
                cell,
                scene.tile_of(cell).map(|tile| self.inputs.target(scene, tile)).unwrap_or_default(),
            );
        }
        let data = self.images.get_mut_untracked(image).and_then(|image| image.data.as_mut());
        let Some(data) = data.filter(|_| !page.is_settled()) else { return false };
        let time = self
            .inputs
            .time
            .as_ref()
            .filter(|_| !is_new)
            .map_or(Duration::MAX, |time| time.delta());
        page.fade(scene, stencils, scene.style.step(time), data);
        // Bevy has sent this frame's news of assets already.
        self.commands.write_message(AssetEvent::Modified { id: image });
        true
    }
}

#[derive(SystemParam)]
pub(super) struct Surroundings<'w, 's> {
    sprites: Query<'w, 's, (), (With<FogOverlaySprite>, Allow<Disabled>)>,
    flat_cameras: Query<'w, 's, (), With<Camera2d>>,
    deep_cameras: Query<'w, 's, (), With<Camera3d>>,
}

pub(super) fn draw(
    commands: Commands,
    mut canvas: ResMut<Canvas>,
    inputs: Inputs,
    (style, mut texture): (Option<Res<FogOverlay>>, Option<ResMut<FogTexture>>),
    images: Option<ResMut<Assets<Image>>>,
    surroundings: Surroundings,
) {
    let Some(mut images) = images else { return };
    let Canvas { overlay, sheet, changed, is_all_changed, forgotten, has_warned } = &mut *canvas;
    let is_unseen_in_3d = style.is_some()
        && texture.is_none()
        && surroundings.flat_cameras.is_empty()
        && !surroundings.deep_cameras.is_empty();
    if is_unseen_in_3d && !core::mem::replace(has_warned, true) {
        log::warn!(
            "FogOverlay is made of sprites, which a 3D camera does not draw; add Fog3dPlugin from the package gridsight-3d"
        );
    }
    let now =
        inputs.fogs.teams.get(&inputs.shown.0).map(|entry| entry.forgotten).unwrap_or_default();
    let (has_forgotten, is_all_changed) =
        (core::mem::replace(forgotten, now) != now, core::mem::take(is_all_changed));
    let images = images.bypass_change_detection();
    let mut frame =
        Frame { inputs: &inputs, commands, images, changed, has_forgotten, is_all_changed };

    let scene = style.and_then(|style| inputs.scene(*style));
    Overlay::draw(overlay, scene, &mut frame, |sprite| surroundings.sprites.contains(sprite));
    match &mut texture {
        Some(texture) => Sheet::draw(sheet, inputs.scene(texture.style), &mut frame, texture),
        None => *sheet = None,
    }
    changed.clear();
}
