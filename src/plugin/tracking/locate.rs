//! From an entity's components to its tiles, its sight and its light.

use bevy_ecs::{prelude::*, query::QueryData};
use glam::IVec2;

use super::placement::{Placement, WorldSpace};
use super::tracked::wrap_onto_map;
use crate::light::Light;
use crate::map::{Bounds, Tiling};
use crate::plugin::components::{
    Altitude, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource, OwnedBy,
    RevealedTo, SightBlocker, Spottable, Viewer,
};
use crate::plugin::team::Team;
use crate::sight::Sight;

/// All that tracking reads of an entity.
#[derive(QueryData)]
pub(super) struct Trackable {
    pub entity: Entity,
    placement: Placement,
    footprint: Option<&'static Footprint>,
    viewer: Option<&'static Viewer>,
    dark_radius: Option<&'static DarkRadius>,
    light: Option<&'static LightSource>,
    cone_follows_rotation: Has<ConeFollowsRotation>,
    pub is_blocker: Has<SightBlocker>,
    pub is_spottable: Has<Spottable>,
    pub is_cloaked: Has<Cloaked>,
    pub is_detector: Has<Detector>,
    altitude: Option<&'static Altitude>,
    pub owner: Option<&'static OwnedBy>,
    revealed_to: Option<&'static RevealedTo>,
}

/// An entity on the grid, with its cones turned.
pub(super) struct LocatedEntity {
    pub tile: IVec2,
    pub body: Bounds,
    pub viewer: Option<LocatedViewer>,
    pub light: Option<Light>,
}

#[derive(Clone, Copy)]
pub(super) struct LocatedViewer {
    pub team: Team,
    /// The tile that it looks from. For a large body, that is the least corner.
    pub eye: IVec2,
    pub sight: Sight,
    pub dark_radius: Option<u32>,
}

impl TrackableItem<'_, '_> {
    /// `None` if the entity has no valid tile, or a cone of it points straight out of the grid.
    #[inline]
    pub fn locate(
        &self,
        space: &WorldSpace,
        tiling: Tiling,
        standing_height: u16,
    ) -> Option<LocatedEntity> {
        let tile = wrap_onto_map(tiling, self.tile(space)?);
        let body = self.body(space, tile)?;
        let mut located = LocatedEntity { tile, body, viewer: None, light: None };

        if let Some(&Viewer { mut sight, team }) = self.viewer {
            // A building would stand in the way of its own sight, so all its tiles look out.
            if self.is_blocker && body.area() > 1 {
                sight = looking_out_from(sight, body);
            }
            let looks_from_body = sight.has_large_body() && !body.is_empty();
            located.viewer = Some(LocatedViewer {
                team,
                eye: if looks_from_body { wrap_onto_map(tiling, body.min()) } else { tile },
                sight: self.raised(self.rotated(space, sight)?, standing_height),
                dark_radius: self.dark_radius.map(|radius| radius.0),
            });
        }
        if let Some(LightSource(light)) = self.light {
            let sight = self.raised(self.rotated(space, light.sight())?, standing_height);
            located.light = Some(light.with_sight(sight));
        }
        Some(located)
    }

    pub fn altitude(&self) -> u16 {
        self.altitude.map_or(0, |altitude| altitude.0)
    }

    /// The teams that see the entity wherever it is.
    pub fn teams_shown(&self) -> impl Iterator<Item = Team> {
        let revealed_to = self.revealed_to.into_iter().flat_map(|teams| &teams.0);
        self.owner.map(|owner| owner.0).into_iter().chain(revealed_to.copied())
    }

    #[inline]
    fn raised(&self, sight: Sight, standing_height: u16) -> Sight {
        if self.altitude() == 0 {
            return sight;
        }
        let sight = sight.with_heights_for(standing_height);
        sight.with_eye_height(sight.eye_height().saturating_add(self.altitude()))
    }

    #[inline]
    fn tile(&self, space: &WorldSpace) -> Option<IVec2> {
        match self.placement.tile {
            Some(tile) => Some(tile.0),
            None => space.layout.tile_at(space.pose(&self.placement)?.position),
        }
    }

    #[inline]
    fn body(&self, space: &WorldSpace, tile: IVec2) -> Option<Bounds> {
        match (self.footprint, self.viewer) {
            (Some(footprint), _) if footprint.is_centred() && self.placement.tile.is_none() => {
                footprint.around(&space.layout, space.pose(&self.placement)?.position)
            }
            (Some(footprint), _) => Some(footprint.at(tile)),
            (None, Some(viewer)) => Some(viewer.sight.body_at(tile)),
            (None, None) => Some(Bounds::around(tile, 0)),
        }
    }

    /// `sight` with its cone turned as the entity is, if the entity asks for that.
    #[inline]
    fn rotated(&self, space: &WorldSpace, sight: Sight) -> Option<Sight> {
        if !self.cone_follows_rotation || sight.cone.is_none() {
            return Some(sight);
        }
        let Some(pose) = space.pose(&self.placement) else { return Some(sight) };
        let facing = space.layout.rotate_facing(sight.facing()?, pose.rotation);
        sight.with_facing(facing).ok()
    }
}

/// `sight` with its body grown to the size of `body`, as far as a sight allows.
fn looking_out_from(sight: Sight, body: Bounds) -> Sight {
    let own = sight.body_at(IVec2::ZERO);
    let width = body.width().min(Sight::MAX_BODY_SIDE).max(own.width());
    let height = body.height().min(Sight::MAX_BODY_SIDE).max(own.height());
    sight.with_body(width, height)
}
