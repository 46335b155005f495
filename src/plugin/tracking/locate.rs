//! From an entity's components to its actor.

use bevy_ecs::query::{Has, QueryData};
use glam::{IVec2, IVec3};

use super::placement::{MapSpace, Placement, Pose, WorldSpace};
use crate::map::Bounds;
use crate::perception::Actor;
use crate::plugin::components::{
    Altitude, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource, OwnedBy,
    RevealedTo, SightBlocker, Spottable, Viewer,
};
use crate::sight::Sight;

/// All that tracking reads of an entity.
#[derive(QueryData)]
pub(super) struct Trackable {
    pub placement: Placement,
    pub spottable: Option<&'static Spottable>,
    footprint: Option<&'static Footprint>,
    viewer: Option<&'static Viewer>,
    dark_radius: Option<&'static DarkRadius>,
    light: Option<&'static LightSource>,
    cone_follows_rotation: Has<ConeFollowsRotation>,
    is_blocker: Has<SightBlocker>,
    is_cloaked: Has<Cloaked>,
    is_detector: Has<Detector>,
    altitude: Option<&'static Altitude>,
    owner: Option<&'static OwnedBy>,
    revealed_to: Option<&'static RevealedTo>,
}

impl TrackableItem<'_, '_> {
    /// `None` if the entity has no valid tile, or a cone of it points straight out of the grid.
    pub fn locate(&self, space: &WorldSpace, map: &MapSpace) -> Option<Actor<IVec3>> {
        let pose = space.pose(&self.placement, map);
        let tile = match self.placement.tile {
            Some(tile) => tile.0,
            None => map.layout.tile_at(pose?.position)?,
        };
        let mut actor = Actor::new(tile.extend(space.storey(&self.placement)));
        if let Some(&footprint) = self.footprint {
            let body = self.body(footprint, map, pose, tile)?;
            let corner = body.min().saturating_sub(tile);
            actor.footprint = Some(Bounds::new(
                corner,
                corner.saturating_add(body.max().wrapping_sub(body.min())),
            ));
            // A building would stand in the way of its own sight, so all its tiles look out.
            actor.looks_from_footprint = self.is_blocker;
        }
        if let Some(viewer) = self.viewer {
            actor.sight = Some(self.rotated(viewer.sight, map, pose)?);
            actor.dark_radius = self.dark_radius.map(|radius| radius.0);
        }
        if let Some(LightSource(light)) = self.light {
            actor.light = Some(light.with_sight(self.rotated(light.sight(), map, pose)?));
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

    /// Whether its own tile or transform gives its actor a place, and nothing else.
    pub fn moves_plainly(&self) -> bool {
        let place = &self.placement;
        let is_centred = self.footprint.is_some_and(|footprint| footprint.is_centred());
        !self.cone_follows_rotation
            && (place.tile.is_some()
                || (place.local.is_some() && place.parent.is_none() && !is_centred))
    }

    fn body(
        &self,
        footprint: Footprint,
        map: &MapSpace,
        pose: Option<Pose>,
        tile: IVec2,
    ) -> Option<Bounds> {
        if footprint.is_centred() && self.placement.tile.is_none() {
            return footprint.around(&map.layout, pose?.position);
        }
        Some(footprint.at(tile))
    }

    /// `sight` with its cone turned as the entity is, if the entity asks for that.
    fn rotated(&self, sight: Sight, map: &MapSpace, pose: Option<Pose>) -> Option<Sight> {
        let Some(pose) = pose.filter(|_| self.cone_follows_rotation && sight.cone.is_some()) else {
            return Some(sight);
        };
        sight.with_facing(map.layout.rotate_facing(sight.facing()?, pose.rotation)).ok()
    }
}
