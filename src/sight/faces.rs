//! On which faces of a wall rays arrive, which light needs to know.

use glam::IVec2;

use super::fan::Fan;
use super::ray::Target;
use super::search::look_at;
use super::{Mode, Outlook, Sight, Way};
use crate::map::TileMap;

/// Some of a wall's faces, with one bit for each offset that a face can look at. The corner between
/// two covered faces counts as one, as for a room's corner stone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Faces(u16);

impl Faces {
    pub const NONE: Self = Self(0);
    const ALL: Self = Self(u16::MAX);

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn meet(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl Sight {
    /// The faces of an opaque tile that this sight's rays reach.
    pub(crate) fn faces_reached(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: IVec2,
        wall: IVec2,
    ) -> Faces {
        let from_eye = |eye| {
            let outlook = Outlook::new(map, self, eye);
            self.places_of(map, eye, wall)
                .filter(move |&place| look_at(map, self, eye, place).is_ok())
                .map(move |place| faces_reached(&outlook, place))
        };
        self.body_tiles(map, viewer).flat_map(from_eye).fold(Faces::NONE, Faces::and)
    }
}

/// Of a wall that is seen.
fn faces_reached<M: TileMap + ?Sized>(outlook: &Outlook<'_, M>, wall: IVec2) -> Faces {
    if wall == IVec2::ZERO || outlook.rule.mode == Mode::Unobstructed {
        return Faces::ALL;
    }
    let face_towards = |place| {
        let [front, wall] = [place, wall].map(|place| outlook.chart.frame.offset_of(place));
        front
            .zip(wall)
            .map_or(Faces::NONE, |(a, b)| Faces(1 << (3 * (a[1] - b[1]) + a[0] - b[0] + 4)))
    };
    let (target, ground) = (Target::new(wall), outlook.chart.elevation(wall));
    let climb = outlook.climb(ground, target.depth.into());
    let face_of = |from, own: Way| {
        let stops = |top| climb.is_below(top, 2 * target.depth - 1);
        let way =
            (!outlook.is_straight(from, wall)).then(|| outlook.way_taken(from, wall, own, stops));
        face_towards(way.flatten().map_or(from, |way| way.side(from, wall)))
    };

    // Most walls offer only one face to an eye, and then any ray that arrives will do.
    let mut offered = Faces::NONE;
    target.visit_last_steps(|step| offered = offered.and(face_of(step.from, step.way)));
    if offered.0.count_ones() == 1 {
        return offered;
    }
    let (fan, mut faces) = (Fan::to_head(outlook, &target, ground), Faces::NONE);
    target.visit_last_steps(|step| {
        let mut arriving = fan.sectors().filter(|(sector, _)| sector.and(step.sector).is_some());
        if arriving.any(|(_, fate)| outlook.reaches(fate.toll, ground, target.depth)) {
            faces = faces.and(face_of(step.from, step.way));
        }
    });
    faces
}
