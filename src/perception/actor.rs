//! The `Actor` type, and the body, the viewer and the lamp that follow from its options.

use alloc::vec::Vec;

use glam::{IVec2, IVec3};

use super::Team;
use crate::bitmap::Region;
use crate::fog::FogViewer;
use crate::light::{Lamp, Light};
use crate::map::Bounds;
use crate::sight::Sight;
use crate::space::{Place, Shape};

/// Anything in a [`Perception`](super::Perception) that sees, shines, blocks sight or can be seen. Its options combine freely.
///
/// ```
/// use gridsight::{Actor, Light, Perception, Sight, Team};
///
/// let torch = Light::new(Sight::new(4), [255, 160, 60]);
/// let mut world = Perception::<()>::new();
/// world.add(Actor::new((0, 0)).with_team(Team(0)).with_sight(Sight::new(12)).with_light(torch));    // a hero
/// world.add(Actor::new((9, 0)).with_sight(Sight::new(8)));                                          // a monster
/// world.add(Actor::new((5, 5)).with_light(torch));                                                  // a lamp
/// world.add(Actor::new((2, 7)).with_body(3, 3).blocking_sight());                                   // a house
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Actor<P = IVec2> {
    /// Its tile or cell. For a large body, that is the corner with the least coordinates.
    pub place: P,
    /// The team that it belongs to. That team always sees it, and sees all that it sees.
    pub team: Option<Team>,
    /// How it sees. Without a team, a sight costs nothing until you ask what the actor [sees](super::PerceptionOf::sees).
    pub sight: Option<Sight>,
    /// How far it sees without light. Once the game has said whether it is day or night, `None` stands for 1. Until then,
    /// an actor without a dark radius needs no light.
    pub dark_radius: Option<u32>,
    /// The light that it carries, which shines for all teams.
    pub light: Option<Light>,
    /// How far it flies above the ground, in the map's unit of elevation. That raises its eyes and its light, and others can
    /// see it over a cliff without seeing the ground below it.
    pub altitude: u16,
    /// Whether it is hidden from the other teams, unless they see it with a detector.
    pub is_cloaked: bool,
    /// Whether it sees through cloaks, for itself and for its team.
    pub is_detector: bool,
    /// The teams that see it wherever it is, as its own team does. It makes no tile visible to them.
    pub revealed_to: Vec<Team>,
    /// Whether its tiles are walls, as for a shut door or a building.
    pub blocks_sight: bool,
    /// Its tiles, counted from its place. `None` leaves them to the body of its sight.
    pub(crate) footprint: Option<Bounds>,
    /// Whether it has an eye in each of those tiles.
    pub(crate) looks_from_footprint: bool,
}

impl<P: Place> Actor<P> {
    /// The longest side of a [body](Self::with_body).
    pub const MAX_BODY_SIDE: u32 = 255;

    /// An actor of one tile that can be seen, and does nothing else.
    #[must_use]
    pub fn new(place: impl Into<P>) -> Self {
        Self {
            place: place.into(),
            team: None,
            sight: None,
            dark_radius: None,
            light: None,
            altitude: 0,
            is_cloaked: false,
            is_detector: false,
            revealed_to: Vec::new(),
            blocks_sight: false,
            footprint: None,
            looks_from_footprint: false,
        }
    }

    /// The same actor in a [team](Self::team).
    #[must_use]
    pub fn with_team(self, team: Team) -> Self {
        Self { team: Some(team), ..self }
    }

    /// The same actor with a [sight](Self::sight).
    #[must_use]
    pub fn with_sight(self, sight: Sight) -> Self {
        Self { sight: Some(sight), ..self }
    }

    /// The same actor with a [dark radius](Self::dark_radius). With `u32::MAX`, it never needs light.
    #[must_use]
    pub fn with_dark_radius(self, radius: u32) -> Self {
        Self { dark_radius: Some(radius), ..self }
    }

    /// The same actor with a [light](Self::light).
    #[must_use]
    pub fn with_light(self, light: Light) -> Self {
        Self { light: Some(light), ..self }
    }

    /// The same actor with a body of `width` by `height` tiles. It is seen if any of them is. It looks from all of them, up to
    /// [`Sight::MAX_BODY_SIDE`] a side.
    ///
    /// # Panics
    /// If a side is zero or above [`MAX_BODY_SIDE`](Self::MAX_BODY_SIDE).
    #[must_use]
    #[track_caller]
    pub fn with_body(self, width: u32, height: u32) -> Self {
        let sides = 1..=Self::MAX_BODY_SIDE;
        assert!(
            sides.contains(&width) && sides.contains(&height),
            "the body of an actor is 1 to 255 tiles a side, not {width} by {height}"
        );
        Self {
            footprint: Some(Bounds::from_size(width, height)),
            looks_from_footprint: true,
            ..self
        }
    }

    /// The same actor at an [altitude](Self::altitude).
    #[must_use]
    pub fn with_altitude(self, altitude: u16) -> Self {
        Self { altitude, ..self }
    }

    /// The same actor, [cloaked](Self::is_cloaked).
    #[must_use]
    pub fn cloaked(self) -> Self {
        Self { is_cloaked: true, ..self }
    }

    /// The same actor as a [detector](Self::is_detector).
    #[must_use]
    pub fn detecting(self) -> Self {
        Self { is_detector: true, ..self }
    }

    /// The same actor, [revealed to](field@Self::revealed_to) one more team.
    #[must_use]
    pub fn revealed_to(mut self, team: Team) -> Self {
        self.revealed_to.push(team);
        self
    }

    /// The same actor, which [blocks sight](Self::blocks_sight).
    #[must_use]
    pub fn blocking_sight(self) -> Self {
        Self { blocks_sight: true, ..self }
    }

    /// The same actor with the other kind of place.
    pub(crate) fn convert<Q: Place>(self) -> Actor<Q> {
        Actor {
            place: Q::from_cell(self.place.into_cell()),
            team: self.team,
            sight: self.sight,
            dark_radius: self.dark_radius,
            light: self.light,
            altitude: self.altitude,
            is_cloaked: self.is_cloaked,
            is_detector: self.is_detector,
            revealed_to: self.revealed_to,
            blocks_sight: self.blocks_sight,
            footprint: self.footprint,
            looks_from_footprint: self.looks_from_footprint,
        }
    }
}

impl Actor<IVec3> {
    /// Its tiles, which may reach past a seam.
    #[inline]
    pub(crate) fn body(&self) -> Region {
        let tile = self.place.truncate();
        let area = match (self.footprint, &self.sight) {
            (Some(own), _) => {
                Bounds::new(tile.saturating_add(own.min()), tile.saturating_add(own.max()))
            }
            (None, Some(sight)) => sight.body_at(tile),
            (None, None) => Bounds::around(tile, 0),
        };
        Region { area, z: self.place.z }
    }

    pub(super) fn viewer(&self, map: &Shape) -> Option<FogViewer> {
        let (mut sight, mut cell) = (self.sight?, self.place);
        if let Some(footprint) = self.footprint.filter(|footprint| !footprint.is_empty()) {
            if self.looks_from_footprint {
                let side =
                    |own: u32, of_sight: u8| own.min(Sight::MAX_BODY_SIDE).max(of_sight.into());
                sight = sight.with_body(
                    side(footprint.width(), sight.body[0]),
                    side(footprint.height(), sight.body[1]),
                );
            }
            if sight.has_large_body() {
                cell = self.body().area.min().extend(cell.z);
            }
        }
        let viewer = FogViewer::new(map.wrapped(cell), self.raised(sight, map));
        Some(FogViewer { dark_radius: self.dark_radius, is_detector: self.is_detector, ..viewer })
    }

    pub(super) fn lamp(&self, map: &Shape) -> Option<Lamp> {
        let light = self.light?;
        Some(Lamp {
            cell: map.wrapped(self.place),
            light: light.with_sight(self.raised(light.sight(), map)),
        })
    }

    #[inline]
    fn raised(&self, sight: Sight, map: &Shape) -> Sight {
        if self.altitude == 0 {
            return sight;
        }
        let sight = sight.with_heights_for(map.standing_height);
        sight.with_eye_height(sight.eye_height().saturating_add(self.altitude))
    }
}
