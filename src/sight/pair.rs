//! The queries about a viewer and a target.

use glam::IVec2;

use super::aim::{Ray, Stop};
use super::search::find_ray;
use super::{Quadrant, Shot, ShotOutcome, Sight, Slope, slope::Side};
use crate::{Bounds, TileMap, line::delta};

impl Sight {
    /// Whether a viewer at `viewer` sees `target`. Takes time in proportion to the distance, and
    /// does not allocate.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@.#.".parse()?;
    /// assert!(Sight::new(8).can_see(&map, (0, 0), (2, 0)));
    /// assert!(!Sight::new(8).can_see(&map, (0, 0), (3, 0)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[inline]
    #[must_use]
    #[doc(alias = "line_of_sight", alias = "los")]
    pub fn can_see(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> bool {
        let (viewer, target) = (viewer.into(), target.into());
        if self.has_large_body() {
            return self.can_see_any(map, viewer, [target]);
        }
        self.clear_ray(map, viewer, target).is_some()
    }

    /// Whether any of `targets` is seen, as a large creature is.
    #[must_use]
    pub fn can_see_any(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        targets: impl IntoIterator<Item = impl Into<IVec2>>,
    ) -> bool {
        let eyes = self.eyes(viewer.into(), map.bounds());
        let is_seen = |target| eyes.clone().any(|eye| self.clear_ray(map, eye, target).is_some());
        targets.into_iter().map(Into::into).any(is_seen)
    }

    /// The shot from `shooter` at `target`, by a ray that is clear if there is one, and otherwise
    /// by the lane that gets farther. A large body shoots from its best tile.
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
        let (shooter, target) = (shooter.into(), target.into());
        let shots = self.eyes(shooter, map.bounds()).map(|eye| self.shoot(map, eye, target));
        shots.min_by_key(|shot| rank(shot, target)).unwrap_or_else(|| Shot {
            ray: lanes(shooter, target)[0],
            len: 0,
            outcome: ShotOutcome::OffMap,
        })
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
        let shooter = shooter.into();
        let shots = targets.into_iter().map(Into::into).map(|target: IVec2| {
            let shot = self.line_of_fire(map, shooter, target);
            (rank(&shot, target), shot)
        });
        shots.min_by_key(|(rank, _)| *rank).map(|(_, shot)| shot)
    }

    /// The [line of fire](Self::line_of_fire), continued past the target until something stops it
    /// or the range or the map ends: a bolt that flies on. The outcome says which; it is clear
    /// only for a shot at the shooter's own tile, which has no direction to go on in.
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
        let shot = self.line_of_fire(map, shooter, target);
        if shot.is_clear() && shot.len > 1 { self.fly(map, shot.ray) } else { shot }
    }

    #[inline(always)]
    fn clear_ray(&self, map: &(impl TileMap + ?Sized), eye: IVec2, target: IVec2) -> Option<Ray> {
        let (bounds, offset) = (map.bounds(), delta(eye, target));
        let is_candidate = self.range.contains(offset)
            && self.faces(offset)
            && bounds.contains(eye) & bounds.contains(target);
        if is_candidate { find_ray(map, self.rule, eye, target) } else { None }
    }

    #[inline]
    fn faces(&self, offset: [i64; 2]) -> bool {
        self.cone.as_ref().is_none_or(|cone| cone.contains(offset))
    }

    fn shoot(&self, map: &(impl TileMap + ?Sized), eye: IVec2, target: IVec2) -> Shot {
        if let Some(ray) = self.clear_ray(map, eye, target) {
            let len = eye.chebyshev_distance(target) as i32 + 1;
            return Shot { ray, len, outcome: ShotOutcome::Clear };
        }
        let [lower, upper] = lanes(eye, target);
        if !self.faces(delta(eye, target)) {
            return Shot { ray: lower, len: 1, outcome: ShotOutcome::OutsideCone };
        }
        let (lower, upper) = (self.fly(map, lower), self.fly(map, upper));
        if upper.len > lower.len { upper } else { lower }
    }

    /// Follows a ray as far as it goes.
    fn fly(&self, map: &(impl TileMap + ?Sized), ray: Ray) -> Shot {
        let (last, end) = self.last_depth(&ray, map.bounds());
        let pass_last = |haze| match last {
            0 => Ok(haze),
            _ => self
                .rule
                .pass(map, ray.tile(last), haze)
                .map_err(|obstacle| Stop { depth: last, obstacle }),
        };
        match ray.trace(map, self.rule, last).and_then(pass_last) {
            Ok(_) => Shot { ray, len: last + 1, outcome: end },
            Err(stop) => {
                Shot { ray, len: stop.depth + 1, outcome: ShotOutcome::Blocked(stop.obstacle) }
            }
        }
    }

    /// The last depth at which a ray is in range and on the map, and which of the two ends there.
    fn last_depth(&self, ray: &Ray, bounds: Bounds) -> (i32, ShotOutcome) {
        let in_range = |depth| self.range.contains(ray.offset(depth).to_array().map(i64::from));
        let on_map = |depth| {
            ray.tile(0).checked_add(ray.offset(depth)).is_some_and(|tile| bounds.contains(tile))
        };
        let (mut inside, mut outside) = (0_i32, self.radius() as i32 + 1);
        while outside - inside > 1 {
            let middle = inside.midpoint(outside);
            *if in_range(middle) && on_map(middle) { &mut inside } else { &mut outside } = middle;
        }
        (inside, if in_range(outside) { ShotOutcome::OffMap } else { ShotOutcome::OutOfRange })
    }
}

/// The two lanes towards a target at any distance.
fn lanes(eye: IVec2, target: IVec2) -> [Ray; 2] {
    let (quadrant, depth, column) = Quadrant::locate(delta(eye, target));
    let slope = Slope::towards(column, depth.max(1));
    [Side::Below, Side::Above].map(|side| Ray::new(eye, quadrant, slope, side))
}

/// Less is better: clear, then at least fired, then ending near the target, then short.
fn rank(shot: &Shot, target: IVec2) -> impl Ord + Copy + use<> {
    let shortfall = shot.path().next_back().map_or(u32::MAX, |end| end.chebyshev_distance(target));
    (!shot.is_clear(), shot.outcome == ShotOutcome::OutsideCone, shortfall, shot.len)
}
