//! The line of fire: which rays a shot tries, and which result is the best.

use alloc::vec::Vec;

use glam::IVec2;

use super::approach::Approach;
use super::flight::Flight;
use super::rank::{Rank, TargetDistance};
use super::{Obstacle, Shot, ShotOutcome};
use crate::map::{Offset, TileMap, Walls};
use crate::sight::geometry::{LocalFrame, Ray, Side, TargetTile};
use crate::sight::read::{DynMap, LocalMap};
use crate::sight::rule::{ObstacleHeight, RayTerrain, Trajectory, shows};
use crate::sight::settings::Sight;

impl Sight {
    /// The shot from `shooter` at `target`: which tiles it passes, and what stops it.
    ///
    /// The shot is clear if the target is seen, and nothing that [blocks shots](TileMap::blocks_shots) is in the way.
    /// A blocked shot takes the
    /// [lane](crate::sight#rays-and-lanes) that gets farther. A large body shoots from the nearest tile
    /// that has a clear shot. For more choices, see [`aim`](Self::aim).
    ///
    /// ```
    /// use gridsight::{IVec2, Obstacle, OpacityMap, ShotOutcome, Sight};
    ///
    /// let map: OpacityMap = "@.#..\n.....".parse()?;
    /// let shot = Sight::new(8).line_of_fire(&map, (0, 0), (4, 1));
    /// assert!(shot.is_clear() && shot.path().any(|tile| tile == IVec2::new(2, 1)));
    ///
    /// let shot = Sight::new(8).line_of_fire(&map, (0, 0), (4, 0));
    /// assert_eq!(shot.outcome(), ShotOutcome::Blocked(Obstacle::Tile(IVec2::new(2, 0))));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    pub fn line_of_fire(
        &self,
        map: &(impl TileMap + ?Sized),
        shooter: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> Shot {
        self.shot_at(
            &DynMap::new(&map).with_walls(Walls::AimedShots),
            shooter.into(),
            target.into(),
            ShotOptions::default(),
        )
    }

    /// The best shot at any of `targets`, such as the tiles of a large creature: the shortest
    /// that is clear, or else the one that comes nearest. `None` if there are no targets.
    ///
    /// It is short for [`aim`](Self::aim) from one tile. Prefer that if you need any other option.
    #[must_use]
    pub fn line_of_fire_any(
        &self,
        map: &(impl TileMap + ?Sized),
        shooter: impl Into<IVec2>,
        targets: impl IntoIterator<Item = impl Into<IVec2>>,
    ) -> Option<Shot> {
        let mut targets = targets.into_iter().map(Into::into);
        self.best_shot(
            &DynMap::new(&map).with_walls(Walls::AimedShots),
            &[shooter.into()],
            &mut targets,
            ShotOptions::default(),
        )
        .map(|(_, shot)| shot)
    }

    /// The [line of fire](Self::line_of_fire), continued past the target until something stops it or
    /// the range or the map ends: a bolt that flies on. It takes the clear
    /// [lane](crate::sight#rays-and-lanes) that gets farther. The outcome says what ended the bolt, so
    /// it is not `Clear`. To learn whether the bolt got to its target, use
    /// [`Shot::has_reached_target`]. Only a shot at the shooter's own tile is `Clear`, since it has no
    /// direction to fly on in.
    ///
    /// ```
    /// use gridsight::{IVec2, OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@...#.".parse()?;
    /// let bolt = Sight::new(8).line_of_fire_through(&map, (0, 0), (1, 0));
    /// assert_eq!(bolt.path().last(), Some(IVec2::new(4, 0)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    pub fn line_of_fire_through(
        &self,
        map: &(impl TileMap + ?Sized),
        shooter: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> Shot {
        let options = ShotOptions { flies_on: true, ..ShotOptions::default() };
        self.shot_at(
            &DynMap::new(&map).with_walls(Walls::AimedShots),
            shooter.into(),
            target.into(),
            options,
        )
    }
}

/// Up to this many eyes, each simply fires at each target.
const FEW_EYES: u64 = 8;

/// What an [`Aim`](crate::Aim) adds to a plain shot.
#[derive(Clone, Copy, Default)]
pub(crate) struct ShotOptions<'a> {
    /// The height of the creature in a tile, or 0 if it has none.
    pub creature_height: Option<&'a dyn Fn(IVec2) -> u16>,
    /// `Some` for an arc.
    pub apex: Option<u16>,
    pub flies_on: bool,
    pub goes_round: bool,
}

impl Sight {
    pub(super) fn shot_at(
        &self,
        map: &DynMap<'_>,
        shooter: IVec2,
        target: IVec2,
        options: ShotOptions<'_>,
    ) -> Shot {
        let mut choice = ShotChoice::new(self, map, options);
        choice.try_target(&[shooter], target);
        choice.into_best(shooter).1
    }

    /// The best shot of one pairing, with its rank, so that it can be compared with shots between storeys.
    pub(crate) fn ranked_shot(
        &self,
        map: &DynMap<'_>,
        pairing: Pairing,
        options: ShotOptions<'_>,
    ) -> Option<(Rank, Shot)> {
        let mut choice = ShotChoice::new(self, map, options);
        choice.try_pairing(pairing, Rays::Direct);
        choice.go_round_creatures();
        choice.best
    }

    /// `None` if there are no shooters or no targets.
    pub(crate) fn best_shot(
        &self,
        map: &DynMap<'_>,
        shooters: &[IVec2],
        targets: &mut dyn Iterator<Item = IVec2>,
        options: ShotOptions<'_>,
    ) -> Option<(Rank, Shot)> {
        let (first_shooter, mut targets) = (*shooters.first()?, targets.peekable());
        targets.peek()?;
        let mut choice = ShotChoice::new(self, map, options);
        if shooters.len() as u64 * u64::from(self.body_tile_count()) <= FEW_EYES {
            targets.for_each(|target| choice.try_target(shooters, target));
        } else {
            choice.try_from_many_eyes(shooters, &Vec::from_iter(targets));
        }
        Some(choice.into_best(first_shooter))
    }
}

/// Fires shots, and keeps the best.
struct ShotChoice<'a> {
    sight: &'a Sight,
    map: &'a DynMap<'a>,
    options: ShotOptions<'a>,
    best: Option<(Rank, Shot)>,
    /// The pairings that only creatures block. Going round those is costly, so it waits until the best shot along a
    /// lane is known.
    blocked_by_creatures: Vec<Pairing>,
}

/// One eye and one target. On a map that wraps, `offset` says which way round the world the shot goes, and so at
/// which *copy* of the target.
#[derive(Clone, Copy)]
pub(crate) struct Pairing {
    pub eye: IVec2,
    pub target: IVec2,
    pub offset: Offset,
}

#[derive(Clone, Copy, PartialEq)]
enum Rays {
    Direct,
    RoundCreatures,
}

impl<'a> ShotChoice<'a> {
    fn new(sight: &'a Sight, map: &'a DynMap<'a>, options: ShotOptions<'a>) -> Self {
        Self { sight, map, options, best: None, blocked_by_creatures: Vec::new() }
    }

    fn go_round_creatures(&mut self) {
        for pairing in core::mem::take(&mut self.blocked_by_creatures) {
            self.try_pairing(pairing, Rays::RoundCreatures);
        }
    }

    /// If nothing was fired, the shooter is off the map.
    fn into_best(mut self, shooter: IVec2) -> (Rank, Shot) {
        self.go_round_creatures();
        if let Some(best) = self.best {
            return best;
        }
        let frame = LocalFrame { eye: shooter, tiling: self.map.tiling };
        let ray = Ray::lane(IVec2::ZERO, Side::Below);
        let shot = Shot::unfired(frame, ray, Trajectory::default(), ShotOutcome::OffMap);
        (Rank::new(&shot, true, TargetDistance::ZERO), shot)
    }

    /// A blocked shot is only the best once all others are known to be worse, and two large bodies have very many. So
    /// this first works out how near any shot can get to each target, and skips those that cannot win.
    fn try_from_many_eyes(&mut self, shooters: &[IVec2], targets: &[IVec2]) {
        let (sight, map) = (self.sight, self.map);
        let eyes = Vec::from_iter(shooters.iter().flat_map(|&shooter| sight.eyes(map, shooter)));
        let approach = Approach::new(sight, map, &eyes, targets, self.options.apex);
        let least_shortfall = |target| approach.as_ref().map_or(0, |a| a.least_shortfall(target));
        let mut targets = Vec::from_iter(targets.iter().map(|&at| (least_shortfall(at), at)));
        targets.sort_by_key(|&(steps, _)| steps);
        for (steps, target) in targets {
            let is_beaten_by = |best: Option<(Rank, Shot)>, distance| {
                steps > 0
                    && best
                        .is_some_and(|(best, _)| best.beats_all_blocked_short_by(steps, distance))
            };
            if is_beaten_by(self.best, TargetDistance::ZERO) {
                break;
            }
            for &eye in &eyes {
                for offset in map.tiling.offsets(eye, target) {
                    if !is_beaten_by(self.best, TargetDistance::new(map.tiling.lattice(), offset)) {
                        self.try_pairing(Pairing { eye, target, offset }, Rays::Direct);
                    }
                }
            }
        }
    }

    fn try_target(&mut self, shooters: &[IVec2], target: IVec2) {
        for &shooter in shooters {
            for eye in self.sight.eyes(self.map, shooter) {
                for offset in self.map.tiling.offsets(eye, target) {
                    self.try_pairing(Pairing { eye, target, offset }, Rays::Direct);
                }
            }
        }
    }

    fn try_pairing(&mut self, pairing: Pairing, rays: Rays) {
        let Pairing { eye, target, offset } = pairing;
        let Self { sight, map, options, .. } = *self;
        let lattice = map.tiling.lattice();
        let distance = TargetDistance::new(lattice, offset);
        if self.best.is_some_and(|(best, _)| best.beats_all_at(distance)) {
            return;
        }
        let mut context = sight.rays_from(map, eye);
        if options.apex.is_some() {
            context.rule.haze_limit = u32::MAX;
        }
        let frame = context.terrain.frame;
        let is_on_map = map.bounds.contains(target);
        let ground =
            if is_on_map { map.reader.tile_elevation(target) } else { context.eye_ground() };
        let apex = options.apex.unwrap_or(0);
        let trajectory = Trajectory { apex, ..context.trajectory(ground, distance.steps) };
        let place = frame.place_of(offset);
        let lanes = Ray::lanes(place);
        if !sight.is_in_cone(lattice, offset) {
            let shot = Shot::unfired(frame, lanes[0], trajectory, ShotOutcome::OutsideCone);
            return self.offer(shot, Rank::new(&shot, true, distance));
        }

        let has_creature = options.creature_height.map(|height_of| {
            move |place| is_creature_in_way(&context.terrain, trajectory, height_of, place)
        });
        let can_be_reached = is_on_map && sight.is_in_range(lattice, offset);
        let flight = Flight {
            context,
            range: sight.range.on(lattice),
            trajectory,
            target: can_be_reached.then(|| place.map(|way| way as i32).into()),
            flies_on: options.flies_on,
            is_arc: options.apex.is_some(),
            has_creature: has_creature.as_ref().map(|has| has as &dyn Fn(IVec2) -> bool),
        };
        if let Some((best, _)) = self.best
            && flight
                .least_shortfall()
                .is_some_and(|steps| best.beats_all_short_by(steps, distance))
        {
            return;
        }
        match flight.target {
            Some(place) if rays == Rays::RoundCreatures => {
                self.try_round_creatures(&flight, TargetTile::new(place), distance)
            }
            _ => self.try_rays(&flight, lanes, distance, pairing),
        }
    }

    fn try_rays(
        &mut self,
        flight: &Flight<'_>,
        lanes: [Ray; 2],
        distance: TargetDistance,
        pairing: Pairing,
    ) {
        let first = self.fire(flight, lanes[0], distance);
        if flight.cannot_do_better_than(&first) {
            return;
        }
        let second = self.fire(flight, lanes[1], distance);
        let has_reached = first.has_reached_target || second.has_reached_target;
        let Some(place) = flight.target.filter(|_| !has_reached) else { return };
        let is_opaque =
            flight.context.terrain.is_target_opaque(place) && !self.sight.is_unobstructed();
        if shows(is_opaque, false) && !flight.is_arc {
            self.try_beside_lanes(flight, TargetTile::new(place), distance);
        } else if self.options.goes_round && lanes.iter().any(|&lane| flight.reaches_alone(lane)) {
            self.blocked_by_creatures.push(pairing);
        }
    }

    /// A wall can be hit by any ray, and not only by a lane. Of the rays that the map lets through, this fires each
    /// that could be better than the last.
    fn try_beside_lanes(
        &mut self,
        flight: &Flight<'_>,
        wall: TargetTile,
        distance: TargetDistance,
    ) {
        let Some(ray) = flight.context.ray_beside_lanes(&wall) else { return };
        let mut last = self.fire(flight, ray, distance);
        for (ray, haze) in flight.context.open_rays(wall) {
            let could_be_better = if last.has_reached_target {
                if last.haze == 0 {
                    return;
                }
                haze < last.haze
            } else {
                let stopped_at = last.len - 1;
                last.haze > 0 || ray.place(stopped_at) != last.ray.place(stopped_at)
            };
            if could_be_better {
                let shot = self.fire(flight, ray, distance);
                if shot.has_reached_target || !last.has_reached_target {
                    last = shot;
                }
            }
        }
    }

    fn try_round_creatures(
        &mut self,
        flight: &Flight<'_>,
        target: TargetTile,
        distance: TargetDistance,
    ) {
        for ray in rays_through(target) {
            let shot = self.fire(flight, ray, distance);
            if flight.cannot_do_better_than(&shot) {
                return;
            }
        }
    }

    fn fire(&mut self, flight: &Flight<'_>, ray: Ray, distance: TargetDistance) -> Shot {
        let shot = flight.along(ray);
        let has_hit_creature = matches!(shot.outcome, ShotOutcome::Blocked(Obstacle::Creature(_)));
        let is_open = shot.has_reached_target || (has_hit_creature && flight.reaches_alone(ray));
        self.offer(shot, Rank::new(&shot, !is_open, distance));
        shot
    }

    fn offer(&mut self, shot: Shot, rank: Rank) {
        if self.best.is_none_or(|(best, _)| rank < best) {
            self.best = Some((rank, shot));
        }
    }
}

/// Whether a place has a creature whose top is above a shot.
fn is_creature_in_way(
    terrain: &LocalMap<'_>,
    trajectory: Trajectory,
    height_of: &dyn Fn(IVec2) -> u16,
    place: IVec2,
) -> bool {
    let height = terrain.tile(place).map_or(0, height_of);
    let top = || ObstacleHeight::standing_on(terrain.elevation(place), height);
    height > 0 && trajectory.hits_in_tile(top(), place.abs().max_element())
}

/// Rays through a target, for a shot that goes round creatures. They are the lanes to the tiles behind the target,
/// the nearest first. Tiles up to four times as far give every course that a ray can take.
pub(crate) fn rays_through(target: TargetTile) -> impl Iterator<Item = Ray> {
    let (low, high) = target.borders();
    let depths = target.depth + 1..=(4 * target.depth).min(Sight::MAX_RADIUS as i32);
    let points = depths.flat_map(move |depth| {
        let columns = low.first_centre(depth).max(-depth)..=high.last_centre(depth).min(depth);
        columns.map(move |column| target.quadrant.place(depth, column))
    });
    let lanes = points.flat_map(|point| Side::BOTH.map(|side| Ray::lane(point, side)));
    lanes.filter(move |lane| lane.place(target.depth) == target.place())
}
