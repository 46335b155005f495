//! The line of fire across storeys: which rays a shot tries, and which result is the best.

use alloc::vec;
use alloc::vec::Vec;

use glam::{IVec2, IVec3};

use super::Shot3d;
use super::flight::{CreatureHeights, Flight3d, FlightLimits, Flown};
use crate::map::{Offset, Walls};
use crate::sight::geometry::{Ray, TargetTile};
use crate::sight::read::DynMap;
use crate::sight::shot::{Pairing, Rank, ShotOptions, TargetDistance, rays_through};
use crate::sight::{Obstacle, Shot, ShotOutcome, Sight};
use crate::storeys::map::TileMap3d;
use crate::storeys::read::{DynStack, LocalStack};
use crate::storeys::rule::{Face, Profile, open_faces};

impl Sight {
    /// The shot from the cell `shooter` at the cell `target`. It is clear if the target is
    /// [seen](Self::can_see_3d), and nothing that blocks shots is in the way. For more choices, see [`aim_3d`](Self::aim_3d).
    ///
    /// A shot at an opaque cell on another storey flies to a neighbour of that cell which is seen, and from
    /// there into the face between the two.
    pub fn line_of_fire_3d(
        &self,
        map: &(impl TileMap3d + ?Sized),
        shooter: impl Into<IVec3>,
        target: impl Into<IVec3>,
    ) -> Shot3d {
        let shooter = shooter.into();
        self.straight_shot_3d(
            &DynStack::new(&map, shooter.z).with_walls(Walls::AimedShots),
            shooter,
            target.into(),
        )
    }

    fn straight_shot_3d(&self, stack: &DynStack<'_>, shooter: IVec3, target: IVec3) -> Shot3d {
        Shooter::new(self, stack).best_shot(&[shooter], &[target])
    }
}

/// One eye and one target. On a map that wraps, `offset` says which way round the world the shot goes, and so at
/// which *copy* of the target.
#[derive(Clone, Copy)]
pub(super) struct CellPairing {
    pub eye: IVec3,
    pub target: IVec3,
    offset: Offset,
}

/// A sight on a map, with the options of an [`Aim3d`](crate::Aim3d).
#[derive(Clone, Copy)]
pub(crate) struct Shooter<'a> {
    pub sight: &'a Sight,
    pub stack: &'a DynStack<'a>,
    pub creatures: Option<CreatureHeights<'a>>,
    /// `Some` for an arc.
    pub apex: Option<u16>,
    pub flies_on: bool,
    pub goes_round: bool,
}

type Ranked = (Rank, Shot3d);

impl<'a> Shooter<'a> {
    /// For a straight shot without creatures.
    pub fn new(sight: &'a Sight, stack: &'a DynStack<'a>) -> Self {
        Self { sight, stack, creatures: None, apex: None, flies_on: false, goes_round: false }
    }

    /// Every way from the bodies at `shooters` to `targets`.
    pub(super) fn pairings(
        self,
        shooters: &'a [IVec3],
        targets: &'a [IVec3],
    ) -> impl Iterator<Item = CellPairing> {
        targets.iter().flat_map(move |&target| {
            let eyes = shooters.iter().flat_map(move |&at| self.sight.eyes_3d(self.stack, at));
            eyes.flat_map(move |eye| self.pairings_of(eye, target))
        })
    }

    pub(super) fn pairings_of(
        self,
        eye: IVec3,
        target: IVec3,
    ) -> impl Iterator<Item = CellPairing> {
        let offsets = self.stack.tiling().offsets(eye.truncate(), target.truncate());
        offsets.map(move |offset| CellPairing { eye, target, offset })
    }

    /// The best shot from any of `shooters` at any of `targets`, which must not be empty.
    pub fn best_shot(self, shooters: &'a [IVec3], targets: &'a [IVec3]) -> Shot3d {
        let z = targets[0].z;
        let is_flat = shooters.iter().chain(targets).all(|cell| cell.z == z);
        if is_flat && self.apex.is_none() && self.stack.shape.has_storey(z) {
            let shooters = Vec::from_iter(shooters.iter().map(|cell| cell.truncate()));
            let targets = &mut targets.iter().map(|cell| cell.truncate());
            let best = self.on_storey(z, |map, options| {
                self.sight.best_shot(map, &shooters, targets, options)
            });
            return best.map_or(Shot3d::OFF_MAP, |(_, shot)| shot);
        }
        let mut best: Option<Ranked> = None;
        for pairing in self.pairings(shooters, targets) {
            if !best.as_ref().is_some_and(|(rank, _)| rank.beats_all_at(self.distance(pairing))) {
                best = best_of(best.into_iter().chain(self.shots(pairing)));
            }
        }
        best.map_or(Shot3d::OFF_MAP, |(_, shot)| shot)
    }

    fn distance(self, pairing: CellPairing) -> TargetDistance {
        TargetDistance::new(self.stack.tiling().lattice(), pairing.offset)
            .and_storeys(pairing.eye.z.abs_diff(pairing.target.z))
    }

    /// The shots that are worth comparing.
    pub(super) fn shots(self, pairing: CellPairing) -> Vec<Ranked> {
        if self.is_on_one_storey(pairing) {
            return Vec::from_iter(self.shot_on_storey(pairing));
        }
        let (flight, lattice) = (self.flight(pairing), self.stack.tiling().lattice());
        if !self.sight.is_in_cone(lattice, pairing.offset) {
            let unfired = Flown { shot: flight.unfired(ShotOutcome::OutsideCone), depth: 0 };
            return vec![self.ranked(pairing, unfired, true)];
        }
        let needs_face = self.goes_by_faces(pairing, &flight) && self.apex.is_none();
        let fire = |ray: Ray| {
            let flown = flight.along(ray);
            if needs_face {
                return self.ranked(pairing, as_miss(flown, pairing), true);
            }
            let has_hit_creature =
                matches!(flown.shot.outcome, ShotOutcome::Blocked(Obstacle::Creature(_)));
            let reaches_alone = || {
                Flight3d { creatures: None, flies_on: false, ..flight }.along(ray).shot.is_clear()
            };
            let is_open = flown.shot.has_reached_target || (has_hit_creature && reaches_alone());
            self.ranked(pairing, flown, !is_open)
        };
        let by_faces =
            self.faces(pairing, &flight).filter_map(|face| self.shot_by_face(pairing, face));
        let mut shots = Vec::from_iter(by_faces.chain(self.lanes(pairing, &flight).map(fire)));

        let is_only_blocked_by_creatures = shots.iter().all(|(_, shot)| !shot.has_reached_target)
            && shots.iter().any(|(rank, _)| !rank.is_blocked_by_map());
        let place: IVec2 = flight.rays.frame.place_of(pairing.offset).map(|way| way as i32).into();
        if self.goes_round && is_only_blocked_by_creatures && !needs_face && place != IVec2::ZERO {
            shots.extend(
                rays_through(TargetTile::new(place))
                    .map(fire)
                    .find(|(_, shot)| shot.has_reached_target),
            );
        }
        shots
    }

    pub(super) fn lanes(self, pairing: CellPairing, flight: &Flight3d<'_>) -> [Ray; 2] {
        Ray::lanes(flight.rays.frame.place_of(pairing.offset))
    }

    /// Whether the target is an opaque cell in range, on another storey.
    fn goes_by_faces(self, pairing: CellPairing, flight: &Flight3d<'_>) -> bool {
        flight.can_be_reached
            && pairing.eye.z != pairing.target.z
            && !self.sight.is_unobstructed()
            && self.stack.is_target_opaque(pairing.target)
    }

    /// The faces by which a shot may hit its target.
    pub(super) fn faces(
        self,
        pairing: CellPairing,
        flight: &Flight3d<'_>,
    ) -> impl Iterator<Item = Face> + use<'a> {
        let faces = || open_faces(self.stack, pairing.eye, pairing.target);
        self.goes_by_faces(pairing, flight).then(faces).into_iter().flatten()
    }

    /// Whether the 2D rule applies. An arc that would rise into the storey above needs the 3D rule.
    pub(super) fn is_on_one_storey(self, pairing: CellPairing) -> bool {
        let cannot_rise = self.apex.is_none() || self.sight.is_by_levels();
        pairing.eye.z == pairing.target.z
            && (cannot_rise || self.flight(pairing).profile.stays_on_storey())
    }

    fn shot_on_storey(self, CellPairing { eye, target, offset }: CellPairing) -> Option<Ranked> {
        let pairing = Pairing { eye: eye.truncate(), target: target.truncate(), offset };
        self.on_storey(eye.z, |map, options| self.sight.ranked_shot(map, pairing, options))
    }

    /// Lets `shoot` fire by the 2D rule.
    fn on_storey(
        self,
        z: i32,
        shoot: impl FnOnce(&DynMap<'_>, ShotOptions<'_>) -> Option<(Rank, Shot)>,
    ) -> Option<Ranked> {
        let creatures =
            self.creatures.map(|height_of| move |tile: IVec2| height_of(tile.extend(z)));
        let options = ShotOptions {
            creature_height: creatures.as_ref().map(|height_of| height_of as _),
            apex: self.apex,
            flies_on: self.flies_on,
            goes_round: self.goes_round,
        };
        let (rank, shot) = self.stack.on_storey(z, |map| shoot(map, options))?;
        Some((rank, Shot3d::on_storey(&shot, z, self.stack.shape.storey_height)))
    }

    pub(super) fn flight(self, CellPairing { eye, target, offset }: CellPairing) -> Flight3d<'a> {
        let Self { sight, stack, creatures, apex, flies_on, .. } = self;
        let (rays, lattice) = (LocalStack::new(stack, sight, eye), stack.tiling().lattice());
        let is_on_map = stack.shape.contains(target);
        let level = rays.ends.target_level(if is_on_map { stack.elevation(target) } else { 0 });

        // A target far out of range is brought nearer along its line. It is still never reached.
        let (steps, storeys) = (lattice.steps(offset), i64::from(target.z) - i64::from(eye.z));
        let shrink = steps.max(storeys.abs()) / Profile::MAX_SPAN + 1;
        let depth = ((steps + shrink - 1) / shrink) as i32;
        let profile = Profile::new(&rays.ends, depth, eye.z + (storeys / shrink) as i32, level);

        let can_be_reached = is_on_map
            && sight.is_in_range(lattice, offset)
            && storeys.unsigned_abs() <= sight.vertical_reach().into();
        let limits =
            FlightLimits { range: sight.range.on(lattice), storeys: sight.vertical_reach() };
        let flight = Flight3d {
            rays,
            profile,
            limits,
            can_be_reached,
            flies_on,
            apex: None,
            is_unobstructed: sight.is_unobstructed(),
            creatures,
        };
        apex.map_or(flight, |apex| flight.arcing(apex))
    }

    /// A shot at an opaque cell goes to the cell in front of a face, and from there into the face. `None`
    /// if the map hides that cell.
    fn shot_by_face(self, pairing: CellPairing, face: Face) -> Option<Ranked> {
        let to_front = self.pairings_of(pairing.eye, face.front);
        let stopping = Self { flies_on: false, ..self };
        let (rank, mut shot) = best_of(to_front.flat_map(|pairing| stopping.shots(pairing)))?;
        if rank.is_blocked_by_map() {
            return None;
        }
        let has_creature = self.creatures.is_some_and(|height_of| height_of(face.front) > 0);
        if shot.is_clear() && has_creature {
            shot.outcome = ShotOutcome::Blocked(Obstacle::Creature(face.front.truncate()));
            shot.has_reached_target = false;
        } else if shot.is_clear() {
            let flight = self.flight(pairing);
            let height = flight.height_in(pairing.target.z, flight.profile.target);
            shot.path.push((pairing.target, height));
            shot.normal = Some(face.normal);
            if self.flies_on {
                shot.outcome = ShotOutcome::Blocked(Obstacle::Tile(pairing.target.truncate()));
            }
        }
        let last = shot.path().next_back()?;
        let depth = self.stack.tiling().distance(pairing.eye.truncate(), last.truncate());
        Some(self.ranked(pairing, Flown { shot, depth: depth as i32 }, false))
    }

    fn ranked(self, pairing: CellPairing, flown: Flown, is_blocked_by_map: bool) -> Ranked {
        let Flown { shot, depth } = flown;
        let steps_left =
            (self.stack.tiling().lattice().steps(pairing.offset) - i64::from(depth)).abs();
        let last_z = shot.path().next_back().map_or(pairing.eye.z, |cell| cell.z);
        let summary = if shot.has_reached_target {
            shot.summary(0, 0)
        } else {
            shot.summary(steps_left, last_z.abs_diff(pairing.target.z))
        };
        (Rank::of_summary(summary, is_blocked_by_map, self.distance(pairing)), shot)
    }
}

/// The first of the best.
fn best_of(shots: impl Iterator<Item = Ranked>) -> Option<Ranked> {
    shots.min_by_key(|&(rank, _)| rank)
}

/// A lane may get to an opaque cell by an edge or a corner while none of its faces is seen. That is no
/// clear shot, since a clear shot means that the target is seen.
fn as_miss(mut flown: Flown, pairing: CellPairing) -> Flown {
    if core::mem::take(&mut flown.shot.has_reached_target) {
        flown.shot.outcome = ShotOutcome::Blocked(Obstacle::Tile(pairing.target.truncate()));
    }
    flown
}
