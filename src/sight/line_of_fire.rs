//! Choosing the best of all shots from some eyes at some targets.

use core::cmp::Reverse;

use glam::IVec2;

use super::flight::Flight;
use super::ray::{Ray, Target};
use super::search::{look_at, ray_beside_lanes};
use super::slope::Side;
use super::toll::Climb;
use super::{Frame, Obstacle, Outlook, Shot, ShotOutcome, Sight, shows};
use crate::map::{Offset, TileMap};

/// What an [`Aim`](super::Aim) adds to a plain shot.
#[derive(Clone, Copy, Default)]
pub(super) struct Options<'a> {
    pub is_creature: Option<&'a dyn Fn(IVec2) -> bool>,
    pub flies_on: bool,
    pub goes_round: bool,
}

impl Sight {
    /// The shot from `shooter` at `target`, by a ray that is clear if there is one, and otherwise
    /// by the lane that gets farther. A large body shoots from the nearest tile that has a clear
    /// shot. For more choices, see [`aim`](Self::aim).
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
        self.shot_at(map, shooter.into(), target.into(), Options::default())
    }

    /// The best shot at any of `targets`, such as the tiles of a large creature: the shortest
    /// that is clear, or else the one that comes nearest. `None` if there are no targets.
    #[must_use]
    pub fn line_of_fire_any(
        &self,
        map: &(impl TileMap + ?Sized),
        shooter: impl Into<IVec2>,
        targets: impl IntoIterator<Item = impl Into<IVec2>>,
    ) -> Option<Shot> {
        self.best_shot(
            map,
            &[shooter.into()],
            &mut targets.into_iter().map(Into::into),
            Options::default(),
        )
    }

    /// The [line of fire](Self::line_of_fire), continued past the target until something stops it
    /// or the range or the map ends: a bolt that flies on, by the clear lane that gets farther. The
    /// outcome says what ended it; it is clear only for a shot at the shooter's own tile, which has
    /// no direction to go on in.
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
        self.shot_at(
            map,
            shooter.into(),
            target.into(),
            Options { flies_on: true, ..Options::default() },
        )
    }

    fn shot_at(
        &self,
        map: &(impl TileMap + ?Sized),
        shooter: IVec2,
        target: IVec2,
        options: Options<'_>,
    ) -> Shot {
        self.best_shot(map, &[shooter], &mut [target].into_iter(), options)
            .unwrap_or_else(|| from_nowhere(map, shooter))
    }

    /// `None` if there are no shooters or no targets.
    pub(super) fn best_shot(
        &self,
        map: &(impl TileMap + ?Sized),
        shooters: &[IVec2],
        targets: &mut dyn Iterator<Item = IVec2>,
        options: Options<'_>,
    ) -> Option<Shot> {
        let (mut best, mut has_target): (Option<(Rank, Shot)>, _) = (None, false);
        for target in targets {
            has_target = true;
            for eye in shooters.iter().flat_map(|&shooter| self.body_tiles(map, shooter)) {
                for offset in map.tiling().offsets(eye, target) {
                    let lattice = map.tiling().lattice();
                    let distance = (lattice.steps(offset), lattice.double_dot(offset, offset));
                    if best.is_some_and(|(rank, _)| !rank.has_missed && rank.distance < distance) {
                        continue;
                    }
                    self.try_rays(map, eye, target, offset, options, &mut |shot, is_open| {
                        let rank = Rank::of(&shot, is_open, distance);
                        if best.is_none_or(|(best, _)| rank < best) {
                            best = Some((rank, shot));
                        }
                    });
                }
            }
        }
        let first = shooters.first().filter(|_| has_target)?;
        Some(best.map_or_else(|| from_nowhere(map, *first), |(_, shot)| shot))
    }

    /// Offers the shots of one eye at one copy of a target, each with whether its ray is open: whether
    /// it would reach the target if there were no creatures.
    fn try_rays<M: TileMap + ?Sized>(
        &self,
        map: &M,
        eye: IVec2,
        target: IVec2,
        offset: Offset,
        options: Options<'_>,
        offer: &mut dyn FnMut(Shot, bool),
    ) {
        let (outlook, lattice) = (Outlook::new(map, self, eye), map.tiling().lattice());
        let (chart, is_on_map) = (outlook.chart, map.bounds().contains(target));
        let place = chart.frame.place_of(offset);
        let climb = outlook
            .climb(map.elevation(if is_on_map { target } else { eye }), lattice.steps(offset));
        let lanes = Ray::lanes(place);
        if !self.faces(lattice, offset) {
            return offer(
                Shot::unfired(chart.frame, lanes[0], climb, ShotOutcome::OutsideCone),
                false,
            );
        }
        // A shot passes by a creature that it could not hit alone, as it passes through hidden tiles.
        let is_taken = &|place| {
            let tile = options
                .is_creature
                .and_then(|is_creature| chart.tile(place).filter(|&tile| is_creature(tile)));
            tile.is_some_and(|tile| self.does_eye_see(map, eye, tile))
        };
        let place = (is_on_map && self.is_in_range(lattice, offset))
            .then(|| place.map(|way| way as i32).into());
        let (range, flies_on) = (self.range.on(lattice), options.flies_on);
        let flight = Flight { outlook, range, climb, target: place, flies_on, is_taken };
        let mut fire = |ray| {
            let shot = flight.along(ray);
            let is_open = match shot.outcome {
                ShotOutcome::Blocked(Obstacle::Creature(_)) if !shot.has_reached_target => {
                    Flight { is_taken: &|_| false, flies_on: false, ..flight }
                        .along(ray)
                        .has_reached_target
                }
                _ => shot.has_reached_target,
            };
            offer(shot, is_open);
            shot
        };

        // A bolt tries both lanes, since the second may fly farther.
        let mut has_reached = fire(lanes[0]).has_reached_target;
        if flies_on || !has_reached {
            has_reached |= fire(lanes[1]).has_reached_target;
        }
        if has_reached {
            return;
        }
        let Some(place) = place else { return };
        if shows(chart.is_opaque(place) && !self.is_unobstructed(), false) {
            // Each ray gets past the creature that stopped the last, so none could get farther.
            let mut passed = 0;
            while let Some(ray) = ray_beside_lanes(&outlook, climb, &Target::new(place), |at| {
                at.abs().max_element() <= passed && is_taken(at)
            }) && let shot = fire(ray)
                && !shot.has_reached_target
                && shot.len - 1 > passed
            {
                passed = shot.len - 1;
            }
        } else if options.goes_round && look_at(map, self, eye, place).is_ok() {
            let mut others = rays_through(Target::new(place)).map(fire);
            // A bolt tries them all, for the one that flies farthest.
            others.any(|shot| shot.has_reached_target && !flies_on);
        }
    }
}

/// The lanes to the aim points behind a target that pass through it, the nearest first. Those up to
/// four times as far take every course that a ray can.
fn rays_through(target: Target) -> impl Iterator<Item = Ray> {
    let (low, high) = target.borders();
    let depths = target.depth + 1..=(4 * target.depth).min(Sight::MAX_RADIUS as i32);
    let points = depths.flat_map(move |depth| {
        let columns = low.first_centre(depth).max(-depth)..=high.last_centre(depth).min(depth);
        columns.map(move |column| target.quadrant.offset(depth, column))
    });
    let lanes = points.flat_map(|point| Side::BOTH.map(|side| Ray::lane(point, side)));
    lanes.filter(move |lane| lane.place(target.depth) == target.place())
}

fn from_nowhere(map: &(impl TileMap + ?Sized), eye: IVec2) -> Shot {
    let (frame, climb) =
        (Frame { eye, tiling: map.tiling() }, Climb { start: 0, end: 0, depth: 0 });
    Shot::unfired(frame, Ray::lane(IVec2::ZERO, Side::Below), climb, ShotOutcome::OffMap)
}

/// Less is better. No field has a direction, and the last two are what a mirror must keep.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    has_missed: bool,
    is_shut: bool,
    is_unfired: bool,
    shortfall: i64,
    /// In steps, and then the true one.
    distance: (i64, i128),
    len: Reverse<i32>,
    kind: u8,
}

impl Rank {
    fn of(shot: &Shot, is_open: bool, distance: (i64, i128)) -> Self {
        let kind = match shot.outcome {
            ShotOutcome::Clear | ShotOutcome::OutsideCone => 0,
            ShotOutcome::OutOfRange => 1,
            ShotOutcome::OffMap => 2,
            ShotOutcome::Blocked(obstacle) => match obstacle {
                Obstacle::Edge(_) => 3,
                Obstacle::LowWall(_) => 4,
                Obstacle::Corner(..) => 5,
                Obstacle::Clipped(_) => 6,
                Obstacle::Haze(_) => 7,
                Obstacle::Tile(_) => 8,
                Obstacle::Ground(_) => 9,
                Obstacle::Creature(_) => 10,
            },
        };
        Self {
            has_missed: !shot.has_reached_target,
            is_shut: !is_open,
            is_unfired: shot.outcome == ShotOutcome::OutsideCone,
            shortfall: (distance.0 + 1 - i64::from(shot.len)).max(0),
            distance,
            len: Reverse(shot.len),
            kind,
        }
    }
}
