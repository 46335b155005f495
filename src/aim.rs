//! A shot with options, between tiles or between cells.

use alloc::{boxed::Box, vec::Vec};
use core::{cell::LazyCell, fmt, marker::PhantomData};

use glam::{IVec2, IVec3};

use crate::map::{TileMap, Walls};
use crate::sight::read::DynMap;
use crate::sight::shot::{ShotOptions, lowest_apex_as_near};
use crate::sight::{Shot, Sight};
use crate::space::{AnyShot, Kind, MapOf, Place, ShotExt, Space};
use crate::storeys::{DynStack, Shooter, Shot3d, TileMap3d, best_apex};

/// A shot on a flat map that is being lined up, from [`Sight::aim`]. [`AimOf`] has its methods.
pub type Aim<'a, M> = AimOf<'a, IVec2, M>;

/// The same on a map of storeys, from [`Sight::aim_3d`].
///
/// ```
/// use gridsight::{Bounds, Edge, Sight, TerrainMap3d};
///
/// // A wall that is one storey high, under the open sky.
/// let mut yard = TerrainMap3d::new(Bounds::from_size(7, 1), 0..2, 30);
/// yard.storey_mut(0).set_thin_wall(Edge::between((2, 0), (3, 0)), true);
///
/// let aim = || Sight::new(8).with_height(17).aim_3d(&yard, [(0, 0, 0)], [(6, 0, 0)]);
/// assert!(!aim().shot().unwrap().is_clear());
/// let throw = aim().arcing_up_to(60).shot().unwrap();
/// assert!(throw.is_clear() && throw.apex() == 14);
/// assert!(throw.path().any(|cell| cell.z == 1));
/// ```
pub type Aim3d<'a, M> = AimOf<'a, IVec3, M>;

/// A shot that is being lined up, from [`Sight::aim`] or [`Sight::aim_3d`]. Its options combine freely.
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
pub struct AimOf<'a, P, M: ?Sized> {
    map: &'a M,
    place: PhantomData<P>,
    plan: AimPlan<'a>,
}

/// All of an aim but its map, so that it is compiled only once.
pub(crate) struct AimPlan<'a> {
    sight: Sight,
    shooters: Vec<IVec3>,
    pub targets: Vec<IVec3>,
    /// Each gives the height of the creature in a cell, or 0.
    creatures: Vec<Box<dyn Fn(IVec3) -> u16 + 'a>>,
    course: Course,
    is_blind: bool,
    flies_on: bool,
    goes_round: bool,
}

/// How a shot flies.
#[derive(Clone, Copy, Debug)]
enum Course {
    Straight,
    Arc { apex: u16 },
    LowestArc { highest_apex: u16 },
}

impl Course {
    /// `None` for a straight shot. `find_lowest` is given the highest apex that it may choose.
    fn apex(self, find_lowest: impl FnOnce(u16) -> u16) -> Option<u16> {
        match self {
            Self::Straight => None,
            Self::Arc { apex } => Some(apex),
            Self::LowestArc { highest_apex } => Some(find_lowest(highest_apex)),
        }
    }

    /// What stops a shot on this course. A thrower need not see along an arc, so an arc has the walls of a blind shot.
    fn walls(self, is_blind: bool) -> Walls {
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
        AimOf::new(*self, map, from, at)
    }

    /// Lines up a shot from any of the cells `from` at any of the cells `at`, as [`aim`](Self::aim) does on
    /// one storey.
    pub fn aim_3d<'a, M: TileMap3d + ?Sized>(
        &self,
        map: &'a M,
        from: impl IntoIterator<Item = impl Into<IVec3>>,
        at: impl IntoIterator<Item = impl Into<IVec3>>,
    ) -> Aim3d<'a, M> {
        AimOf::new(*self, map, from, at)
    }
}

impl<'a, P: Place, M: MapOf<P> + ?Sized> AimOf<'a, P, M> {
    fn new(
        sight: Sight,
        map: &'a M,
        from: impl IntoIterator<Item = impl Into<P>>,
        at: impl IntoIterator<Item = impl Into<P>>,
    ) -> Self {
        let shooters = from.into_iter().map(|place| place.into().into_cell()).collect();
        let targets = at.into_iter().map(|place| place.into().into_cell()).collect();
        Self { map, place: PhantomData, plan: AimPlan::new(sight, shooters, targets) }
    }

    /// Lets creatures stop the shot, at any height. The shooter's and the target's own tiles never do.
    ///
    /// Any creature on the path stops the shot, even one that the shooter cannot see. A shot can pass
    /// diagonally between two creatures, even when corners are sealed. A second call adds more
    /// creatures.
    pub fn among(self, is_creature: impl Fn(P) -> bool + 'a) -> Self {
        self.among_with_heights(move |tile| if is_creature(tile) { u16::MAX } else { 0 })
    }

    /// Like [`among`](Self::among), for creatures that stop only a shot below their top. The closure gives
    /// the height of the creature in a tile above its ground: 0 for none, and `u16::MAX` for any height. A creature that is
    /// taller than its storey needs to be in the cell above too.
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
    pub fn among_with_heights(mut self, height_of: impl Fn(P) -> u16 + 'a) -> Self {
        self.plan.creatures.push(Box::new(move |cell| height_of(P::from_cell(cell))));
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
    /// not be seen. [`Shot::last_free_tile`] says where it lands, and [`Shot::heights`] how
    /// high it flies.
    ///
    /// Across storeys it passes over roofs and walls where the storey above is open, and stops at ceilings. The top storey is
    /// infinitely tall, so give a town an empty storey above its highest walls.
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
    pub fn shot(&self) -> Option<P::Shot> {
        P::Shot::from_any(self.plan.shot(&M::space(&self.map))?)
    }

    /// The mean [exposure](Sight::exposure) of the target's tiles, from the shooter's tile that sees
    /// most of them; 0 exactly when no straight shot gets to any.
    ///
    /// So it is 0 if creatures stop a straight shot, but they give no partial cover. For an arc, it is that of the straight shot
    /// without creatures.
    #[must_use]
    pub fn exposure(&self) -> u8 {
        self.plan.exposure(&M::space(&self.map))
    }
}

/// The height of the creature in a cell, or 0. `None` if there are no creatures.
type Bystanders<'a> = Option<&'a dyn Fn(IVec3) -> u16>;

impl AimPlan<'_> {
    /// A straight, aimed shot.
    pub fn new(sight: Sight, shooters: Vec<IVec3>, targets: Vec<IVec3>) -> Self {
        Self {
            sight,
            shooters,
            targets,
            creatures: Vec::new(),
            course: Course::Straight,
            is_blind: false,
            flies_on: false,
            goes_round: false,
        }
    }

    pub fn shot(&self, map: &Space<'_>) -> Option<AnyShot> {
        if self.shooters.is_empty() || self.targets.is_empty() {
            return None;
        }
        // The cells of the shooter and the target are listed only once a creature is met. They are sorted, since a large body has many.
        let own_cells = LazyCell::new(|| {
            let mut cells = Vec::from_iter(
                self.eyes(map).chain(self.targets.iter().copied()).map(<[i32; 3]>::from),
            );
            cells.sort_unstable();
            cells
        });
        let height_of_bystander = |cell: IVec3| {
            let height = self.creatures.iter().map(|height_of| height_of(cell)).max().unwrap_or(0);
            let is_bystander = height > 0 && own_cells.binary_search(&cell.to_array()).is_err();
            if is_bystander { height } else { 0 }
        };
        let bystanders = (!self.creatures.is_empty()).then_some(&height_of_bystander as _);
        match &map.with_walls(self.course.walls(self.is_blind)).0 {
            Kind::Flat(map) => self.flat_shot(map, bystanders).map(AnyShot::Flat),
            Kind::Storeys(stack) => {
                Some(AnyShot::Storeys(self.shot_across_storeys(stack, bystanders)))
            }
        }
    }

    fn flat_shot(&self, map: &DynMap<'_>, bystanders: Bystanders<'_>) -> Option<Shot> {
        let shooters = tiles_of(&self.shooters);
        let bystanders = bystanders.map(|height_of| move |tile: IVec2| height_of(tile.extend(0)));
        let shot_with = |apex: Option<u16>| {
            let creature_height = bystanders.as_ref().map(|height_of| height_of as _);
            let options = ShotOptions {
                creature_height,
                apex,
                flies_on: self.flies_on,
                goes_round: self.goes_round,
            };
            self.sight.best_shot(
                map,
                &shooters,
                &mut self.targets.iter().map(|cell| cell.truncate()),
                options,
            )
        };
        let apex = self.course.apex(|highest| {
            lowest_apex_as_near(highest, |apex| {
                shot_with(Some(apex)).map(|(rank, _)| rank.nearness())
            })
        });
        shot_with(apex).map(|(_, shot)| shot)
    }

    fn shot_across_storeys(&self, stack: &DynStack<'_>, creatures: Bystanders<'_>) -> Shot3d {
        let Self { sight, shooters, targets, .. } = self;
        let shooter =
            Shooter { creatures, goes_round: self.goes_round, ..Shooter::new(sight, stack) };
        let apex = self.course.apex(|highest| best_apex(shooter, shooters, targets, highest));
        Shooter { apex, flies_on: self.flies_on, ..shooter }.best_shot(shooters, targets)
    }

    pub fn exposure(&self, map: &Space<'_>) -> u8 {
        let is_stopped = |shot| match shot {
            AnyShot::Flat(shot) => !shot.has_reached_target(),
            AnyShot::Storeys(shot) => !shot.has_reached_target(),
        };
        let is_straight = matches!(self.course, Course::Straight);
        if is_straight && !self.creatures.is_empty() && self.shot(map).is_some_and(is_stopped) {
            return 0;
        }
        match &map.with_walls(Course::Straight.walls(self.is_blind)).0 {
            Kind::Flat(flat) => {
                let eyes = &mut self.eyes(map).map(IVec3::truncate);
                self.sight.best_exposure(flat, eyes, &tiles_of(&self.targets))
            }
            Kind::Storeys(stack) => {
                self.sight.best_exposure_3d(stack, &self.shooters, &self.targets)
            }
        }
    }

    fn eyes(&self, map: &Space<'_>) -> impl Iterator<Item = IVec3> {
        let shape = map.shape();
        self.shooters.iter().flat_map(move |shooter| {
            let tiles = self.sight.eyes_within(
                shape.bounds_on(shooter.z),
                shape.tiling,
                shooter.truncate(),
            );
            tiles.map(|tile| tile.extend(shooter.z))
        })
    }
}

fn tiles_of(cells: &[IVec3]) -> Vec<IVec2> {
    cells.iter().map(|cell| cell.truncate()).collect()
}

impl<P, M: ?Sized> fmt::Debug for AimOf<'_, P, M> {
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
