//! What drawing reads of the world, and the shade that each tile should have.

use core::time::Duration;

use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_time::{Real, Time};
use glam::IVec2;

use super::settings::DrawSettings;
use super::shade::{Shade, clarity_of};
use super::style::FogOverlay;
use crate::fog::{FogOfWar, FogState};
use crate::map::TileMap;
use crate::plugin::components::Ambience;
use crate::plugin::layout::GridLayout;
use crate::plugin::team::{ShownTeam, Spectator, Team};
use crate::plugin::tracking::{MapWithBlockers, SharedLighting, TeamFogs};
use crate::sight::Faces;
use crate::sight::read::DynMap;
use crate::stamp::Stamp;

#[derive(SystemParam)]
pub(super) struct DrawInputs<'w> {
    pub fogs: Res<'w, TeamFogs>,
    map: MapWithBlockers<'w>,
    layout: Res<'w, GridLayout>,
    shown: Res<'w, ShownTeam>,
    lighting: Res<'w, SharedLighting>,
    ambience: Option<Res<'w, Ambience>>,
    spectator: Option<Res<'w, Spectator>>,
    time: Option<Res<'w, Time<Real>>>,
}

impl DrawInputs<'_> {
    /// The settings of a picture in this style. `None` if there is nothing to draw.
    pub fn settings(&self, style: FogOverlay) -> Option<DrawSettings> {
        let map = self.map.get()?;
        // Settings with a NaN would differ from themselves, and so have the picture made anew in
        // every frame. The style has one exactly if it is unequal to itself.
        let is_style_valid = style.eq(&style);
        let is_layout_valid = self.layout.tile_at(self.layout.origin).is_some();
        if !is_style_valid
            || !is_layout_valid
            || map.bounds().is_empty()
            || self.spectator.is_some()
        {
            return None;
        }
        let team = self.shown.0;
        Some(DrawSettings {
            style,
            layout: *self.layout,
            team,
            fogs_stamp: self.fogs.stamp,
            level_stamp: self.fogs.level_stamp(team).unwrap_or_default(),
            map: map.bounds(),
            tiling: map.tiling(),
            is_lit: self.ambience.is_some(),
        })
    }

    /// A stamp that changes each time that the shown team forgets tiles.
    pub fn forget_stamp(&self) -> Stamp {
        self.fogs.teams.get(&self.shown.0).map(|entry| entry.forget_stamp).unwrap_or_default()
    }

    pub fn shown_fog(&self) -> Option<&FogOfWar> {
        self.fogs.get(self.shown.0)
    }

    /// The real time since the last frame. In an app without a clock, every fade ends at once.
    pub fn frame_time(&self) -> Duration {
        self.time.as_ref().map_or(Duration::MAX, |time| time.delta())
    }

    /// The shade that a tile should fade to.
    pub fn target_shade(&self, settings: &DrawSettings, tile: IVec2) -> Shade {
        let state = self.fogs.state(settings.team, tile);
        let shows_light = settings.is_lit && state == FogState::Visible;
        let light = if shows_light { self.light_seen_by(settings.team, tile) } else { [0; 3] };
        Shade { clarity: clarity_of(state), light }
    }

    /// The light on a tile. On a wall, only the light on the faces that the team or an ally sees counts.
    fn light_seen_by(&self, team: Team, tile: IVec2) -> [u8; 3] {
        let Some(map) = self.map.get() else { return [0; 3] };
        let map = &map;
        let map = DynMap::new(&map);
        let find_faces = || {
            let fogs = self.fogs.seeing_for(team).map(|(_, entry)| &entry.fog);
            fogs.map(|fog| fog.faces_seen(&map, tile)).fold(Faces::NONE, Faces::union)
        };
        self.lighting.0.level_on_faces(&map, tile, &find_faces)
    }
}
