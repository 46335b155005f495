//! What drawing reads of the world, and the shade that each tile should have.

use core::time::Duration;

use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_time::{Real, Time};
use glam::IVec2;

use super::settings::DrawSettings;
use super::shade::{LampLight, Shade, clarity_of};
use super::shown_fog::ShownFog;
use super::style::FogOverlay;
use crate::bitmap::ChunkKey;
use crate::fog::{Exploration, FogState};
use crate::map::TileMap;
use crate::perception::Team;
use crate::plugin::components::Ambience;
use crate::plugin::layout::GridLayout;
use crate::plugin::team::{ShownTeam, Spectator};
use crate::plugin::tracking::{CurrentLevel, MapWithBlockers, SightMap, TeamFogs};
use crate::stamp::Stamp;

#[derive(SystemParam)]
pub(super) struct DrawInputs<'w> {
    pub fogs: Res<'w, TeamFogs>,
    map: MapWithBlockers<'w>,
    level: Res<'w, CurrentLevel>,
    layout: Res<'w, GridLayout>,
    shown: Res<'w, ShownTeam>,
    ambience: Option<Res<'w, Ambience>>,
    spectator: Option<Res<'w, Spectator>>,
    time: Option<Res<'w, Time<Real>>>,
}

impl DrawInputs<'_> {
    /// `None` if there is nothing to draw.
    pub fn shown_fog(&self) -> Option<ShownFog> {
        let map = self.map.get()?;
        if map.bounds().is_empty() || self.spectator.is_some() {
            return None;
        }
        let team = self.shown.0;
        Some(ShownFog {
            team,
            fogs_stamp: self.fogs.stamp,
            level_stamp: self.fogs.level_stamp(team).unwrap_or_default(),
            is_level_pending: self.level.is_ended_by(&self.map) && !self.fogs.is_rewound(team),
            map: map.bounds(),
            tiling: map.tiling(),
            is_lit: self.ambience.is_some(),
        })
    }

    /// The settings of a picture in this style. `None` if there is nothing to draw.
    pub fn settings(&self, style: FogOverlay) -> Option<DrawSettings> {
        // Settings with a NaN would differ from themselves, and so have the picture made anew in
        // every frame. The style has one exactly if it is unequal to itself.
        let is_style_valid = style.eq(&style);
        let is_layout_valid = self.layout.tile_at(self.layout.origin).is_some();
        let fog = self.shown_fog().filter(|_| is_style_valid && is_layout_valid)?;
        Some(DrawSettings { style, layout: *self.layout, fog })
    }

    /// A stamp that changes each time that the shown team forgets tiles.
    pub fn forget_stamp(&self) -> Stamp {
        self.fogs.teams.get(&self.shown.0).map(|entry| entry.forget_stamp).unwrap_or_default()
    }

    /// `None` if all its tiles are drawn as unseen.
    pub fn fog_of(&self, shown: &ShownFog) -> Option<&Exploration> {
        self.fogs.fog(shown.team).filter(|_| !shown.is_level_pending)
    }

    /// `None` if no light is drawn.
    pub fn ambient(&self) -> Option<[u8; 3]> {
        self.ambience.as_ref().map(|ambience| ambience.colour)
    }

    /// The real time since the last frame. In an app without a clock, every fade ends at once.
    pub fn frame_time(&self) -> Duration {
        self.time.as_ref().map_or(Duration::MAX, |time| time.delta())
    }

    /// A function from a tile to the shade that it should fade to.
    pub fn shades(&self, shown: &ShownFog) -> impl Fn(IVec2) -> Shade {
        let fog = self.fog_of(shown);
        move |tile| {
            let state = fog.map_or(FogState::Unseen, |fog| fog.state(tile.extend(0)));
            let shows_lamps = shown.is_lit
                && state == FogState::Visible
                && self.fogs.core.lights.has_lamp_light(ChunkKey::of(tile.extend(0)));
            let lamps =
                if shows_lamps { self.lamps_seen_by(shown.team, tile) } else { LampLight::NONE };
            Shade { clarity: clarity_of(state), lamps }
        }
    }

    /// On a wall, only the light on the faces that the team or an ally sees counts.
    fn lamps_seen_by(&self, team: Team, tile: IVec2) -> LampLight {
        let (core, mut lamps) = (&self.fogs.core, None);
        SightMap::lend(self.map.sight_map(), &mut |map| {
            lamps = core.with_blockers(&map.bare(), |map| {
                core.lamp_light_seen_by(core.team(team).0, map, tile.extend(0))
            });
        });
        let lamps = lamps.unwrap_or_default();
        let [light, darkness] =
            [lamps.light, lamps.darkness].map(|[red, green, blue, _]| [red, green, blue]);
        LampLight { light, darkness }
    }
}
