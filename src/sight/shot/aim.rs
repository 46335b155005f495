use alloc::{boxed::Box, vec::Vec};
use core::{cell::LazyCell, fmt};

use glam::IVec2;

use super::Shot;
use super::choice::ShotOptions;
use crate::map::TileMap;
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
    creatures: Vec<Box<dyn Fn(IVec2) -> bool + 'a>>,
    flies_on: bool,
    goes_round: bool,
}

impl Sight {
    /// Lines up a shot from any of the places `from`, such as those that a soldier can lean into, at
    /// any of the tiles `at`.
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
    pub fn among(mut self, is_creature: impl Fn(IVec2) -> bool + 'a) -> Self {
        self.plan.creatures.push(Box::new(is_creature));
        self
    }

    /// If creatures stop both lanes to a target that is seen, looks for an aim point behind it whose
    /// shot passes through the target and misses them. That takes the square of the distance.
    pub fn round_creatures(mut self) -> Self {
        self.plan.goes_round = true;
        self
    }

    /// Lets the shot fly on past its target, as [`Sight::line_of_fire_through`] does.
    pub fn flying_on(mut self) -> Self {
        self.plan.flies_on = true;
        self
    }

    /// The shortest shot that reaches a target, or else one that only a creature stops, or else the one
    /// that comes nearest. `None` if either list of tiles is empty.
    #[must_use]
    pub fn shot(&self) -> Option<Shot> {
        self.plan.shot(&DynMap::new(&self.map))
    }

    /// The mean [exposure](Sight::exposure) of the target's tiles, from the shooter's tile that sees
    /// most of them; 0 exactly when none is seen. Creatures hide nothing.
    #[must_use]
    pub fn exposure(&self) -> u8 {
        self.plan.exposure(&DynMap::new(&self.map))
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
        let is_bystander = |tile: IVec2| {
            self.creatures.iter().any(|is_creature| is_creature(tile))
                && own_tiles.binary_search(&tile.to_array()).is_err()
        };
        let options = ShotOptions {
            is_creature: if self.creatures.is_empty() { None } else { Some(&is_bystander) },
            flies_on: self.flies_on,
            goes_round: self.goes_round,
        };
        self.sight.best_shot(map, &self.shooters, &mut self.targets.iter().copied(), options)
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
            .field("flies_on", &self.plan.flies_on)
            .field("goes_round", &self.plan.goes_round)
            .finish_non_exhaustive()
    }
}
