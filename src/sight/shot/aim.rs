use alloc::{boxed::Box, vec::Vec};
use core::{cell::LazyCell, fmt};

use glam::IVec2;

use super::Shot;
use super::choice::ShotOptions;
use super::rank::lowest_apex_as_near;
use crate::map::{TileMap, Walls};
use crate::sight::read::DynMap;
use crate::sight::settings::Sight;

/// A shot that is being lined up, from [`Sight::aim`]. Its options combine freely.
///
/// ```
/// use gridsight::{IVec2, Obstacle, OpacityMap, ShotOutcome, Sight};
///
/// let map: OpacityMap = "@#...\n.....".parse()?;
/// let (soldier, leaning, friend, orc) = ((0, 0), (0, 1), IVec2::new(2, 1), (4, 1));
///
/// let aim = Sight::new(8).aim(&map, [soldier, leaning], [orc]);
/// assert!(aim.shot().unwrap().is_clear());
/// let shot = aim.among(|tile| tile == friend).shot().unwrap();
/// assert_eq!(shot.outcome(), ShotOutcome::Blocked(Obstacle::Creature(friend)));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[must_use = "ask for its `shot` or its `exposure`"]
pub struct Aim<'a, M: ?Sized> {
    map: &'a M,
    plan: AimPlan<'a>,
}

/// All of an [`Aim`] but its map.
struct AimPlan<'a> {
    sight: Sight,
    shooters: Vec<IVec2>,
    targets: Vec<IVec2>,
    /// Each gives the height of the creature in a tile, or 0.
    creatures: Vec<Box<dyn Fn(IVec2) -> u16 + 'a>>,
    course: Course,
    is_blind: bool,
    flies_on: bool,
    goes_round: bool,
}

/// How a shot flies.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Course {
    Straight,
    Arc { apex: u16 },
    LowestArc { highest_apex: u16 },
}

impl Course {
    /// Nobody aims an arc through what it passes.
    pub fn walls(self, is_blind: bool) -> Walls {
        if is_blind || !matches!(self, Self::Straight) {
            Walls::BlindShots
        } else {
            Walls::AimedShots
        }
    }
}

impl Sight {
    /// Lines up a shot with more options than [`line_of_fire`](Self::line_of_fire) has.
    ///
    /// `from` lists the places that the shooter can fire from, such as the tiles that a soldier can
    /// lean into. `at` lists the tiles of the target.
    ///
    /// Each of `from` is a place for the shooter's whole [body](Self::with_body). So a large shooter
    /// passes just its own position, while a large target passes all its tiles. For a shooter of
    /// any other shape, pass its tiles to a sight without a body.
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "..#...\n..#...".parse()?;
    /// let ogre = Sight::new(8).with_body(2, 2);
    /// let aim = ogre.aim(&map, [(0, 0)], ogre.body_tiles(&map, (4, 0)));
    /// assert!(!aim.shot().unwrap().is_clear());
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    pub fn aim<'a, M: TileMap + ?Sized>(
        &self,
        map: &'a M,
        from: impl IntoIterator<Item = impl Into<IVec2>>,
        at: impl IntoIterator<Item = impl Into<IVec2>>,
    ) -> Aim<'a, M> {
        let plan = AimPlan {
            sight: *self,
            shooters: from.into_iter().map(Into::into).collect(),
            targets: at.into_iter().map(Into::into).collect(),
            creatures: Vec::new(),
            course: Course::Straight,
            is_blind: false,
            flies_on: false,
            goes_round: false,
        };
        Aim { map, plan }
    }
}

impl<'a, M: TileMap + ?Sized> Aim<'a, M> {
    /// Lets creatures stop the shot, at any height. The shooter's and the target's own tiles never do.
    ///
    /// Any creature on the path stops the shot, even one that the shooter cannot see. A shot can pass
    /// diagonally between two creatures, even when corners are sealed. A second call adds more
    /// creatures.
    pub fn among(self, is_creature: impl Fn(IVec2) -> bool + 'a) -> Self {
        self.among_with_heights(move |tile| if is_creature(tile) { u16::MAX } else { 0 })
    }

    /// Like [`among`](Self::among), for creatures that stop only a shot below their top. The closure gives
    /// the height of the creature in a tile above its ground: 0 for none, and `u16::MAX` for any height.
    ///
    /// ```
    /// use gridsight::{Bounds, OpacityMap, Sight};
    ///
    /// let map = OpacityMap::new(Bounds::from_size(5, 1));
    /// let is_clear_over = |height: u16| {
    ///     let aim = Sight::new(8).with_height(17).aim(&map, [(0, 0)], [(4, 0)]);
    ///     let aim = aim.among_with_heights(|tile| if tile.x == 2 { height } else { 0 });
    ///     aim.shot().unwrap().is_clear()
    /// };
    /// assert!(is_clear_over(11) && !is_clear_over(18));
    /// ```
    pub fn among_with_heights(mut self, height_of: impl Fn(IVec2) -> u16 + 'a) -> Self {
        self.plan.creatures.push(Box::new(height_of));
        self
    }

    /// Fires without seeing the way: only what [blocks shots](TileMap::blocks_shots) stops the shot, and smoke or a
    /// curtain does not. The target must still be in range and in the cone.
    ///
    /// ```
    /// use gridsight::{Sight, TerrainMap};
    ///
    /// let map: TerrainMap = "@~.".parse()?;
    /// let aim = Sight::new(8).aim(&map, [(0, 0)], [(2, 0)]);
    /// assert!(!aim.shot().unwrap().is_clear());
    /// assert!(aim.blind().shot().unwrap().is_clear());
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    pub fn blind(mut self) -> Self {
        self.plan.sight = self.plan.sight.with_haze_limit(u32::MAX);
        self.plan.is_blind = true;
        self
    }

    /// Throws the shot in an arc, which at its middle is `apex` above the straight line from the eye to the
    /// top of the target.
    ///
    /// What stops a [blind](Self::blind) shot at that height stops an arc too. So it flies over low
    /// walls, ground and creatures with a height, but not over walls or glass. The target need
    /// not be seen. [`Shot::last_free_tile`] says where it lands, and [`Shot::heights`] how high it flies.
    pub fn arcing(mut self, apex: u16) -> Self {
        self.plan.course = Course::Arc { apex };
        self
    }

    /// Throws the shot in the lowest [arc](Self::arcing) that reaches a target. If none up to
    /// `highest_apex` does, it is the lowest of those that come nearest. [`Shot::apex`] says which arc that was.
    ///
    /// ```
    /// use gridsight::{Bounds, Edge, Sight, TerrainMap};
    ///
    /// let mut map = TerrainMap::new(Bounds::from_size(7, 1));
    /// map.set_low_wall(Edge::between((2, 0), (3, 0)), 30);
    /// let aim = Sight::new(8).with_height(17).aim(&map, [(0, 0)], [(6, 0)]);
    /// let throw = aim.arcing_up_to(50).shot().unwrap();
    /// assert!(throw.is_clear() && throw.apex() == 14);
    /// ```
    pub fn arcing_up_to(mut self, highest_apex: u16) -> Self {
        self.plan.course = Course::LowestArc { highest_apex };
        self
    }

    /// Tries to shoot past creatures that block both [lanes](crate::sight#rays-and-lanes) to a target.
    ///
    /// It looks for a tile behind the target to aim at, such that the shot passes through the target
    /// and misses the creatures. The time for that grows with the square of the distance.
    pub fn round_creatures(mut self) -> Self {
        self.plan.goes_round = true;
        self
    }

    /// Lets the shot fly on past its target, as [`Sight::line_of_fire_through`] does.
    pub fn flying_on(mut self) -> Self {
        self.plan.flies_on = true;
        self
    }

    /// The best shot: the shortest one that reaches a target. If there is none, it is a shot that only
    /// a creature stops, or else the shot that comes nearest. `None` if either list of tiles is empty.
    #[must_use]
    pub fn shot(&self) -> Option<Shot> {
        self.plan
            .shot(&DynMap::new(&self.map).with_walls(self.plan.course.walls(self.plan.is_blind)))
    }

    /// The mean [exposure](Sight::exposure) of the target's tiles, from the shooter's tile that sees
    /// most of them; 0 exactly when no straight shot gets to any. Creatures hide nothing, and arcs make no difference.
    #[must_use]
    pub fn exposure(&self) -> u8 {
        self.plan.exposure(
            &DynMap::new(&self.map).with_walls(Course::Straight.walls(self.plan.is_blind)),
        )
    }
}

impl AimPlan<'_> {
    fn shot(&self, map: &DynMap<'_>) -> Option<Shot> {
        // The own tiles are listed only once a creature is met, and then sorted, for large bodies.
        let own_tiles = LazyCell::new(|| {
            let mut tiles = Vec::from_iter(
                self.eyes(map).chain(self.targets.iter().copied()).map(|tile| tile.to_array()),
            );
            tiles.sort_unstable();
            tiles
        });
        let height_of_bystander = |tile: IVec2| {
            let height = self.creatures.iter().map(|height_of| height_of(tile)).max().unwrap_or(0);
            if height == 0 || own_tiles.binary_search(&tile.to_array()).is_ok() {
                0
            } else {
                height
            }
        };
        let shot_with = |apex: Option<u16>| {
            let options = ShotOptions {
                creature_height: if self.creatures.is_empty() {
                    None
                } else {
                    Some(&height_of_bystander)
                },
                apex,
                flies_on: self.flies_on,
                goes_round: self.goes_round,
            };
            self.sight.best_shot(map, &self.shooters, &mut self.targets.iter().copied(), options)
        };
        let apex = match self.course {
            Course::Straight => None,
            Course::Arc { apex } => Some(apex),
            Course::LowestArc { highest_apex } => Some(lowest_apex_as_near(highest_apex, |apex| {
                shot_with(Some(apex)).map(|(rank, _)| rank.nearness())
            })),
        };
        shot_with(apex).map(|(_, shot)| shot)
    }

    fn exposure(&self, map: &DynMap<'_>) -> u8 {
        self.sight.best_exposure(map, &mut self.eyes(map), &self.targets)
    }

    fn eyes(&self, map: &DynMap<'_>) -> impl Iterator<Item = IVec2> {
        self.shooters.iter().flat_map(|&shooter| self.sight.eyes(map, shooter))
    }
}

impl<M: ?Sized> fmt::Debug for Aim<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Aim")
            .field("from", &self.plan.shooters)
            .field("at", &self.plan.targets)
            .field("course", &self.plan.course)
            .field("is_blind", &self.plan.is_blind)
            .field("flies_on", &self.plan.flies_on)
            .field("goes_round", &self.plan.goes_round)
            .finish_non_exhaustive()
    }
}
