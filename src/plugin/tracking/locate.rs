//! From an entity's components to its actor.

use bevy_ecs::{prelude::*, query::QueryData};
use glam::{IVec2, IVec3};

use super::placement::{Placement, WorldSpace};
use super::tracked::wrap_onto_map;
use crate::map::{Bounds, Tiling};
use crate::perception::Actor;
use crate::plugin::components::{
    Altitude, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource, OwnedBy,
    RevealedTo, SightBlocker, Spottable, Viewer,
};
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

impl TrackableItem<'_, '_> {
    /// `None` if the entity has no valid tile, or a cone of it points straight out of the grid.
    #[inline]
    pub fn locate(&self, space: &WorldSpace, tiling: Tiling) -> Option<Actor<IVec3>> {
        let unwrapped = self.tile(space)?;
        let mut actor = Actor::new(wrap_onto_map(tiling, unwrapped).extend(0));
        if let Some(footprint) = self.footprint {
            let body = self.body(*footprint, space, unwrapped)?;
            let corner = body.min().saturating_sub(unwrapped);
            actor.footprint = Some(Bounds::new(
                corner,
                corner.saturating_add(body.max().wrapping_sub(body.min())),
            ));
            // A building would stand in the way of its own sight, so all its tiles look out.
            actor.looks_from_footprint = self.is_blocker;
        }
        if let Some(viewer) = self.viewer {
            actor.sight = Some(self.rotated(space, viewer.sight)?);
            actor.dark_radius = self.dark_radius.map(|radius| radius.0);
        }
        if let Some(LightSource(light)) = self.light {
            actor.light = Some(light.with_sight(self.rotated(space, light.sight())?));
        }
        let owner = self.owner.map(|owner| owner.0);
        actor.team = self.viewer.map(|viewer| viewer.team).or(owner);
        actor.revealed_to.extend(owner.filter(|&owner| Some(owner) != actor.team));
        actor.revealed_to.extend(self.revealed_to.into_iter().flat_map(|teams| &teams.0));
        actor.altitude = self.altitude.map_or(0, |altitude| altitude.0);
        (actor.is_cloaked, actor.is_detector, actor.blocks_sight) =
            (self.is_cloaked, self.is_detector, self.is_blocker);
        Some(actor)
    }

    #[inline]
    fn tile(&self, space: &WorldSpace) -> Option<IVec2> {
        match self.placement.tile {
            Some(tile) => Some(tile.0),
            None => space.layout.tile_at(space.pose(&self.placement)?.position),
        }
    }

    #[inline]
    fn body(&self, footprint: Footprint, space: &WorldSpace, tile: IVec2) -> Option<Bounds> {
        if footprint.is_centred() && self.placement.tile.is_none() {
            return footprint.around(&space.layout, space.pose(&self.placement)?.position);
        }
        Some(footprint.at(tile))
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
