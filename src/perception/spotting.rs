//! The rule for whether an actor is seen, by a team or by another actor, and the shot of one actor at another.

use alloc::vec::Vec;

use glam::IVec3;

use super::team_state::TeamState;
use super::{Actor, ActorEntry, Alliances, PerceptionCore};
use crate::aim::AimPlan;
use crate::bitmap::Region;
use crate::fog::{ActorId, FogState, FogViewer, Onlookers, Whereabouts};
use crate::light::Lights;
use crate::sight::Sight;
use crate::space::{AnyShot, Overlay, Shape, Space};
use crate::watch::Watchers;

/// What decides who is seen. The map has its blockers in place.
pub(super) struct Spotter<'a> {
    pub map: &'a Space<'a>,
    pub shape: Shape,
    pub lights: &'a Lights,
    pub viewers: &'a [Watchers<FogViewer>],
    pub alliances: &'a Alliances,
}

impl Spotter<'_> {
    /// The first cell in which a team sees an actor.
    #[inline]
    pub fn seen_at(&self, team: &TeamState, entry: &ActorEntry) -> Option<IVec3> {
        let (actor, body) = (&entry.actor, entry.actor.body());
        let is_own = entry.team.is_some_and(|own| team.onlookers.contains(&own));
        if is_own || actor.revealed_to.iter().any(|&to| self.alliances.shares_sight(to, team.team))
        {
            if body.area.area() == 1 {
                return Some(self.shape.wrapped(body.area.min().extend(body.z)));
            }
            // A visible cell is the better one to remember, since the team forgets an unseen one.
            let is_hidden = |&cell: &IVec3| team.exploration.state(cell) != FogState::Visible;
            return self.shape.cells_of(body).min_by_key(is_hidden);
        }
        self.shape.cells_of(body).find(|&cell| self.does_team_see(team, actor, cell))
    }

    fn does_team_see(&self, team: &TeamState, actor: &Actor<IVec3>, cell: IVec3) -> bool {
        let onlookers =
            Onlookers { all: self.viewers, teams: &team.onlookers, lights: Some(self.lights) };
        let is_visible = team.exploration.state(cell) == FogState::Visible;
        let is_in_cover = self.is_in_cover(actor, cell);
        // A client lacks the server's viewers, so there a visible tile shows even an actor in cover.
        if is_visible && !actor.is_cloaked && (!is_in_cover || team.exploration.is_fed()) {
            return true;
        }
        let may_show = is_visible || is_in_cover || actor.altitude > 0;
        may_show
            && onlookers.near(Region::of(cell)).any(|(_, viewer, _)| {
                (viewer.is_detector || !actor.is_cloaked)
                    && self.sight_that_shows(viewer, actor, cell).is_some()
            })
    }

    /// Whether a creature stands in an opaque tile, such as reeds. That tile then counts as clear, or else the creature would be
    /// seen from places that it cannot see. A building, or a thing that is fixed in a wall, is seen by its faces.
    #[inline]
    pub fn is_in_cover(&self, actor: &Actor<IVec3>, cell: IVec3) -> bool {
        let blocks_steps =
            || self.map.on_storey(cell.z, |map| map.reader.as_map().blocks_steps(cell.truncate()));
        !actor.blocks_sight
            && self.map.is_wall(cell)
            && (actor.sight.is_some() || blocks_steps() == Some(false))
    }

    /// The sights with which a viewer looks for an actor: up at a flyer, and then its own.
    fn sights_for(
        &self,
        viewer: &FogViewer,
        target: &Actor<IVec3>,
    ) -> impl Iterator<Item = Sight> + use<> {
        let aloft = (target.altitude > 0)
            .then(|| viewer.sight.for_target_aloft(self.shape.standing_height, target.altitude));
        aloft.into_iter().chain([viewer.sight])
    }

    /// The first of the viewer's sights that shows the actor in `cell`. Cloaks are ignored.
    fn sight_that_shows(
        &self,
        viewer: &FogViewer,
        target: &Actor<IVec3>,
        cell: IVec3,
    ) -> Option<Sight> {
        self.sights_for(viewer, target)
            .find(|sight| self.does_sight_show(viewer, sight, target, cell))
    }

    fn does_sight_show(
        &self,
        viewer: &FogViewer,
        sight: &Sight,
        target: &Actor<IVec3>,
        cell: IVec3,
    ) -> bool {
        let cleared = if self.is_in_cover(target, cell) { &[cell][..] } else { &[] };
        self.map.overlaid(Overlay::clearing(cleared), |map| {
            map.can_see(sight, viewer.cell, cell)
                && self.lights.shows(map, sight, viewer.dark_radius, viewer.cell, cell)
        })
    }

    /// Whether a cell of an actor is near or lit enough, even if a wall hides it.
    fn is_light_enough(&self, viewer: &FogViewer, target: &Actor<IVec3>, cell: IVec3) -> bool {
        let cleared = if self.is_in_cover(target, cell) { &[cell][..] } else { &[] };
        self.map.overlaid(Overlay::clearing(cleared), |map| {
            self.lights.shows(map, &viewer.sight, viewer.dark_radius, viewer.cell, cell)
        })
    }
}

/// One actor's look at another that no cloak hides from it.
struct Look<'a> {
    spotter: Spotter<'a>,
    viewer: FogViewer,
    target: &'a Actor<IVec3>,
}

impl Look<'_> {
    fn cells(&self) -> impl Iterator<Item = IVec3> + Clone {
        self.spotter.shape.cells_of(self.target.body())
    }

    fn is_seen(&self) -> bool {
        self.cells()
            .any(|cell| self.spotter.sight_that_shows(&self.viewer, self.target, cell).is_some())
    }

    /// Lends a shot at the cells of the target that show. If none does, it is a shot at those that the dark does not hide.
    fn aim<R>(&self, job: impl FnOnce(&AimPlan<'_>, &Space<'_>) -> R) -> R {
        let Self { spotter, viewer, target } = self;
        let shown_by = |sight: Sight| {
            let cells = Vec::from_iter(
                self.cells().filter(|&cell| spotter.does_sight_show(viewer, &sight, target, cell)),
            );
            (!cells.is_empty()).then_some((sight, cells))
        };
        let (sight, cells) =
            spotter.sights_for(viewer, target).find_map(shown_by).unwrap_or_else(|| {
                let mut cells = Vec::from_iter(
                    self.cells().filter(|&cell| spotter.is_light_enough(viewer, target, cell)),
                );
                // With several tiles of cover cleared at once, a shot could get through where sight does not.
                if cells.iter().any(|&cell| spotter.is_in_cover(target, cell)) {
                    cells.truncate(1);
                }
                (spotter.sights_for(viewer, target).next().unwrap_or(viewer.sight), cells)
            });
        let cleared =
            Vec::from_iter(cells.iter().copied().filter(|&cell| spotter.is_in_cover(target, cell)));
        let plan = AimPlan::new(sight, Vec::from([viewer.cell]), cells);
        spotter.map.overlaid(Overlay::clearing(&cleared), |map| job(&plan, map))
    }
}

// Questions about one actor. They take the actors as they are now, and the light of the last update.
impl PerceptionCore {
    pub fn with_blockers<R>(&self, map: &Space<'_>, job: impl FnOnce(&Space<'_>) -> R) -> R {
        map.overlaid(Overlay::of_blockers(&self.blockers), job)
    }

    fn look<R>(
        &self,
        map: &Space<'_>,
        viewer: ActorId,
        target_id: ActorId,
        job: impl FnOnce(Look<'_>) -> R,
    ) -> Option<R> {
        let (actor, target, shape) = (self.actor(viewer)?, self.actor(target_id)?, map.shape());
        if target.is_cloaked
            && viewer != target_id
            && !self.sees_through_cloak(actor, target_id, target)
        {
            return None;
        }
        let viewer = actor.viewer(&shape)?;
        Some(self.with_blockers(map, |map| {
            let spotter = Spotter {
                map,
                shape,
                lights: &self.lights,
                viewers: &self.viewers,
                alliances: &self.alliances,
            };
            job(Look { spotter, viewer, target })
        }))
    }

    fn sees_through_cloak(
        &self,
        viewer: &Actor<IVec3>,
        id: ActorId,
        target: &Actor<IVec3>,
    ) -> bool {
        let does_team_see = |team| {
            let mut shown_to = target.team.iter().chain(&target.revealed_to);
            shown_to.any(|&other| self.alliances.shares_sight(other, team))
                || self
                    .sighting(team, id)
                    .is_some_and(|seen| seen.whereabouts == Whereabouts::InSight)
        };
        viewer.is_detector || viewer.team.is_some_and(does_team_see)
    }

    pub fn sees(&self, map: &Space<'_>, viewer: ActorId, target: ActorId) -> bool {
        self.look(map, viewer, target, |look| look.is_seen()) == Some(true)
    }

    pub fn sees_cell(&self, map: &Space<'_>, viewer: ActorId, cell: IVec3) -> bool {
        let Some(viewer) = self.viewer_of(viewer, &map.shape()) else { return false };
        self.with_blockers(map, |map| {
            map.can_see(&viewer.sight, viewer.cell, cell)
                && self.lights.shows(map, &viewer.sight, viewer.dark_radius, viewer.cell, cell)
        })
    }

    pub fn viewer_of(&self, id: ActorId, map: &Shape) -> Option<FogViewer> {
        self.actor(id)?.viewer(map)
    }

    pub fn line_of_fire(
        &self,
        map: &Space<'_>,
        shooter: ActorId,
        target: ActorId,
    ) -> Option<AnyShot> {
        self.look(map, shooter, target, |look| look.aim(|plan, map| plan.shot(map)))?
    }

    pub fn exposure(&self, map: &Space<'_>, viewer: ActorId, target: ActorId) -> u8 {
        let exposure = |look: Look<'_>| {
            let (exposure, shown) = look.aim(|plan, map| (plan.exposure(map), plan.targets.len()));
            // The other cells count as not exposed. Rounding up keeps a target that is seen above 0.
            (usize::from(exposure) * shown).div_ceil(look.cells().count().max(1)) as u8
        };
        self.look(map, viewer, target, exposure).unwrap_or(0)
    }
}
