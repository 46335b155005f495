//! What light needs to know of the rays to a tile: which faces of a wall they reach, and through how much haze.

use glam::IVec2;

use super::exposure::TargetCoverage;
use super::geometry::{Ray, Side, StepOrder, TargetTile};
use super::read::{DynMap, LocalMap};
use super::rule::{HeightMode, RayContext, RayTerrain, shows};
use super::settings::Sight;
use crate::map::{Bounds, delta};

/// A set of a wall's faces: one bit for the face towards each neighbour, and one each for the top and the bottom. A
/// corner counts as a face where the two sides beside it are covered, as at the corner stone of a room.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Faces(u16);

impl Faces {
    pub const NONE: Self = Self(0);
    pub const TOP: Self = Self(1 << 9);
    pub const BOTTOM: Self = Self(1 << 10);
    pub const ALL: Self = Self((1 << 11) - 1);

    /// The face that looks at a neighbour. The bits go row by row through the nine offsets.
    pub fn towards(offset: IVec2) -> Self {
        Self(1 << (3 * (offset.y + 1) + offset.x + 1))
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl Sight {
    /// On a plane of squares, the faces of a wall that are turned towards the viewer. Its rays can reach no others.
    #[inline]
    pub(crate) fn faces_turned_to(&self, viewer: IVec2, wall: IVec2) -> Faces {
        if self.has_large_body() || self.is_unobstructed() || viewer == wall {
            return Faces::ALL;
        }
        let way = viewer.saturating_sub(wall).signum();
        let all = Faces::towards(way)
            .union(Faces::towards(way.with_x(0)))
            .union(Faces::towards(way.with_y(0)));
        all.without(Faces::towards(IVec2::ZERO))
    }

    /// Like [`faces_reached`](Self::faces_reached), for a wall that is known to be seen.
    pub(crate) fn faces_of_wall_in_view(
        &self,
        map: &DynMap<'_>,
        viewer: IVec2,
        wall: IVec2,
    ) -> Faces {
        // With several eyes or copies, it is not known which of them sees the wall.
        // And a light that has moved since its update may be anywhere.
        let is_simple = !self.has_large_body() && map.tiling.is_square_plane();
        if !(is_simple && map.bounds.contains(viewer) && self.range.contains(delta(viewer, wall))) {
            return self.faces_reached(map, viewer, wall);
        }
        if viewer != wall && !self.is_unobstructed() && stands_alone(map, viewer, wall) {
            return faces_in_the_open(wall - viewer);
        }
        faces_of_seen_wall(&self.rays_from(map, viewer), wall - viewer)
    }

    /// The faces of an opaque tile that this sight's rays reach.
    pub(crate) fn faces_reached(&self, map: &DynMap<'_>, viewer: IVec2, wall: IVec2) -> Faces {
        let mut faces = Faces::NONE;
        for eye in self.eyes(map, viewer) {
            let context = self.rays_from(map, eye);
            for place in self.places_of(map, eye, wall).filter(|&place| context.sees(place)) {
                faces = faces.union(faces_of_seen_wall(&context, place));
            }
        }
        faces
    }
}

/// Whether a wall is known to be the only obstacle in the rectangle between it and an eye. No ray to the wall leaves
/// that rectangle.
fn stands_alone(map: &DynMap<'_>, eye: IVec2, wall: IVec2) -> bool {
    let area = Bounds::spanning(eye, wall);
    let Some(opaque) = map.plain.filter(|_| area.width() <= 64 && map.bounds.contains(wall)) else {
        return false;
    };
    (area.min().y..area.max().y).all(|y| {
        let own_bit = u64::from(y == wall.y) << (wall.x - area.min().x);
        opaque.run(area.min().with_y(y), 0, area.width()) == own_bit
    })
}

/// What [`faces_of_seen_wall`] comes to when every ray arrives.
fn faces_in_the_open(wall: IVec2) -> Faces {
    let mut faces = Faces::NONE;
    TargetTile::new(wall).visit_last_steps(|step| {
        let is_straight = step.from.cmpeq(wall).any();
        let front = if is_straight { step.from } else { step.order.side_tile(step.from, wall) };
        faces = faces.union(Faces::towards(front - wall));
    });
    faces
}

fn faces_of_seen_wall(context: &RayContext<LocalMap<'_>>, wall: IVec2) -> Faces {
    if wall == IVec2::ZERO || context.rule.mode == HeightMode::Unobstructed {
        return Faces::ALL;
    }
    let target = TargetTile::new(wall);
    let ground = context.terrain.elevation(wall);
    let trajectory = context.trajectory(ground, target.depth.into());
    let face_entered = |from: IVec2, own: StepOrder| {
        let path = if context.is_straight(from, wall) {
            None
        } else {
            context.path_taken([from, wall], own, trajectory, target.depth)
        };
        let front = path.map_or(from, |order| order.side_tile(from, wall));
        context.terrain.frame.direction(wall, front).map_or(Faces::NONE, Faces::towards)
    };

    // Most walls offer only one face to an eye, and then any ray that arrives will do.
    let mut offered = Faces::NONE;
    target.visit_last_steps(|step| offered = offered.union(face_entered(step.from, step.order)));
    if offered.0.count_ones() == 1 {
        return offered;
    }

    let coverage = TargetCoverage::of_head(context, &target, ground);
    let mut reached = Faces::NONE;
    target.visit_last_steps(|step| {
        let does_any_arrive = coverage.sectors().any(|(sector, cover)| {
            sector.intersection(step.sector).is_some()
                && context.reaches(cover.occlusion, ground, target.depth)
        });
        if does_any_arrive {
            reached = reached.union(face_entered(step.from, step.order));
        }
    });
    reached
}

impl Sight {
    /// The least haze that a ray which shows `target` has gathered. `None` if there is no such ray.
    pub(crate) fn haze_before(
        &self,
        map: &DynMap<'_>,
        viewer: IVec2,
        target: IVec2,
    ) -> Option<u32> {
        let from_eye = |eye| {
            let context = self.rays_from(map, eye);
            self.places_of(map, eye, target).filter_map(move |place| least_haze(&context, place))
        };
        self.eyes(map, viewer).flat_map(from_eye).min()
    }
}

fn least_haze(context: &RayContext<LocalMap<'_>>, place: IVec2) -> Option<u32> {
    if place == IVec2::ZERO || context.rule.mode == HeightMode::Unobstructed {
        return Some(0);
    }
    let target = TargetTile::new(place);
    let ground = context.terrain.elevation(place);
    if shows(context.terrain.is_opaque(place), false) {
        let coverage = TargetCoverage::of_head(context, &target, ground);
        let all = coverage.sectors().map(|(_, cover)| cover.occlusion);
        let arriving = all.filter(|&occlusion| context.reaches(occlusion, ground, target.depth));
        return arriving.map(|occlusion| occlusion.haze).min();
    }
    let haze_of_lane = |side| context.trace_on_map(Ray::lane(place, side), place).ok();
    Side::BOTH.into_iter().filter_map(haze_of_lane).min()
}
