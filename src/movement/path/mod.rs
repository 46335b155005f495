//! One path from one place to another.
//!
//! | File | Does |
//! |---|---|
//! | `goal` | says where a path may end, and what the way there costs at least |
//! | `planner` | chooses the search, and finds the nearest place to a goal that is out of reach |
//! | `jump_points` | searches plain ground; any other is left to A* on the boards |
//! | `jump_blocks` | reads the map for that search |
//! | `lanes` | makes a cheapest path straight |

mod goal;
mod jump_blocks;
mod jump_points;
mod lanes;
mod planner;

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use glam::{IVec2, IVec3};

use super::options::{Costs, Movement};
use crate::limit::LimitError;
use crate::map::TileMap;
use crate::space::{MapOf, Place};
use crate::storeys::TileMap3d;
pub use goal::Goal;
pub(super) use goal::Target;
use lanes::Route;
pub(crate) use planner::Planner;

impl<C: Costs<IVec2>> Movement<C> {
    /// A cheapest path between two tiles, and of those a straight one. It needs nothing prepared for the map, so the map may
    /// change before every call.
    ///
    /// `to` is a tile, or a [`Goal`] with more options.
    ///
    /// ```
    /// use gridsight::{Diagonals, Goal, IVec2, Movement, OpacityMap, PathError};
    ///
    /// let map: OpacityMap = "@...#.".parse()?;
    /// let walker = Movement::new(Diagonals::IfBothSidesFree);
    /// assert_eq!(walker.find_path(&map, (0, 0), (2, 0))?.tiles(), [0, 1, 2].map(|x| IVec2::new(x, 0)));
    /// assert_eq!(walker.find_path(&map, (0, 0), (5, 0)), Err(PathError::NoWay));
    /// assert_eq!(walker.find_path(&map, (0, 0), Goal::new((5, 0)).or_nearest())?.cost(), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If there is no way, an end is off the map, or the search passes its limit.
    #[doc(alias = "astar", alias = "a_star", alias = "pathfinding", alias = "jps")]
    pub fn find_path(
        &self,
        map: &(impl TileMap + ?Sized),
        from: impl Into<IVec2>,
        to: impl Into<Goal>,
    ) -> Result<Path, PathError> {
        let mut path = Path::new();
        self.find_path_into(map, from, to, &mut path).map(|()| PathOf { planner: None, ..path })
    }

    /// Like [`find_path`](Self::find_path), replacing what `path` held. The path keeps the memory of the search for the next call.
    ///
    /// # Errors
    /// As for [`find_path`](Self::find_path). `path` is then empty.
    pub fn find_path_into(
        &self,
        map: &(impl TileMap + ?Sized),
        from: impl Into<IVec2>,
        to: impl Into<Goal>,
        path: &mut Path,
    ) -> Result<(), PathError> {
        self.plan(map, from.into(), to.into(), path)
    }

    /// The path along the straight line between two tiles, or `None` if the creature cannot take one of its steps. It need not be the
    /// cheapest.
    #[must_use]
    #[doc(alias = "can_walk_straight")]
    pub fn straight_path(
        &self,
        map: &(impl TileMap + ?Sized),
        from: impl Into<IVec2>,
        to: impl Into<IVec2>,
    ) -> Option<Path> {
        let (from, to) = (from.into().extend(0), to.into().extend(0));
        self.on_map::<IVec2, _, _>(map, |reader| {
            Planner::default().walk_straight(reader, from, to).map(PathOf::along)
        })
    }
}

impl<C: Costs<IVec3>> Movement<C> {
    /// Like [`find_path`](Self::find_path), on a map of storeys.
    ///
    /// A creature stands on a floor, on a cell that blocks both shots and steps, or on the lowest storey. It changes storeys by
    /// [links](crate::Link), and at a ledge if you have stated how far it can [climb](Self::with_max_climb) or
    /// [drop](Self::with_max_drop).
    ///
    /// # Errors
    /// As for [`find_path`](Self::find_path).
    pub fn find_path_3d(
        &self,
        map: &(impl TileMap3d + ?Sized),
        from: impl Into<IVec3>,
        to: impl Into<Goal<IVec3>>,
    ) -> Result<Path3d, PathError> {
        let mut path = Path3d::new();
        self.find_path_3d_into(map, from, to, &mut path).map(|()| PathOf { planner: None, ..path })
    }

    /// Like [`find_path_into`](Self::find_path_into), on a map of storeys.
    ///
    /// # Errors
    /// As for [`find_path`](Self::find_path). `path` is then empty.
    pub fn find_path_3d_into(
        &self,
        map: &(impl TileMap3d + ?Sized),
        from: impl Into<IVec3>,
        to: impl Into<Goal<IVec3>>,
        path: &mut Path3d,
    ) -> Result<(), PathError> {
        self.plan(map, from.into(), to.into(), path)
    }
}

impl<C> Movement<C> {
    fn plan<P: Place>(
        &self,
        map: &(impl MapOf<P> + ?Sized),
        from: P,
        to: Goal<P>,
        path: &mut PathOf<P>,
    ) -> Result<(), PathError>
    where
        C: Costs<P>,
    {
        let mut planner = path.planner.take().unwrap_or_else(Planner::boxed);
        path.follow(&Route::default());
        let result = self.on_map(map, |reader| {
            planner.find(reader, from.into_cell(), to.in_cells()).map(|route| path.follow(route))
        });
        // A search that has met the limit holds much memory.
        path.planner = Some(planner).filter(|_| !matches!(result, Err(PathError::TooFar(_))));
        result
    }
}

/// A path on a flat map. [`PathOf`] has its methods.
pub type Path = PathOf<IVec2>;

/// The same for a map of storeys.
pub type Path3d = PathOf<IVec3>;

/// The places that a creature passes, and what that costs. Write it as [`Path`], or as [`Path3d`] for a map of storeys.
pub struct PathOf<P> {
    tiles: Vec<P>,
    waypoints: Vec<P>,
    cost: u32,
    /// Only lends its memory to the next search.
    planner: Option<Box<Planner>>,
}

impl<P: Place> PathOf<P> {
    /// An empty path, for [`find_path_into`](Movement::find_path_into).
    #[must_use]
    pub const fn new() -> Self {
        Self { tiles: Vec::new(), waypoints: Vec::new(), cost: 0, planner: None }
    }

    /// Its places, with both ends. Each is one step or one link from the one before.
    #[must_use]
    pub fn tiles(&self) -> &[P] {
        &self.tiles
    }

    /// What all its steps cost together.
    #[must_use]
    pub const fn cost(&self) -> u32 {
        self.cost
    }

    /// Its ends, and the places where it turns. Between two of them the path follows the straight line, or takes one link, climb or
    /// drop. So a unit that moves freely can head from one to the next.
    #[must_use]
    #[doc(alias = "smooth", alias = "corners")]
    pub fn waypoints(&self) -> &[P] {
        &self.waypoints
    }

    pub(crate) fn along(route: &Route) -> Self {
        let mut path = Self::new();
        path.follow(route);
        path
    }

    /// The same path with the other kind of place.
    pub(crate) fn convert<Q: Place>(self) -> PathOf<Q> {
        let [tiles, waypoints] = [self.tiles, self.waypoints].map(|places| {
            places.into_iter().map(|place| Q::from_cell(place.into_cell())).collect()
        });
        PathOf { tiles, waypoints, cost: self.cost, planner: None }
    }

    fn follow(&mut self, route: &Route) {
        for (places, cells) in
            [(&mut self.tiles, &route.cells), (&mut self.waypoints, &route.waypoints)]
        {
            places.clear();
            places.extend(cells.iter().copied().map(P::from_cell));
        }
        self.cost = route.cost;
    }
}

impl<P: Place> Default for PathOf<P> {
    fn default() -> Self {
        Self::new()
    }
}

/// Copies the places, but not the working memory.
impl<P: Place> Clone for PathOf<P> {
    fn clone(&self) -> Self {
        Self {
            tiles: self.tiles.clone(),
            waypoints: self.waypoints.clone(),
            cost: self.cost,
            planner: None,
        }
    }
}

impl<P: Place> PartialEq for PathOf<P> {
    fn eq(&self, other: &Self) -> bool {
        (self.cost, &self.tiles) == (other.cost, &other.tiles)
    }
}

impl<P: Place> Eq for PathOf<P> {}

impl<P: Place> fmt::Debug for PathOf<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Path").field("cost", &self.cost).field("tiles", &self.tiles).finish()
    }
}

/// Why there is no path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PathError {
    /// The creature cannot get there. A way whose cost would not fit a `u32` is none.
    NoWay,
    /// The goal, or a tile of the creature, is not on the map.
    OffMap,
    /// The search has given up, after it had reached into 524,288 blocks of 8 by 8 tiles. That is an open square about 5,800
    /// tiles wide, so there may be a way.
    TooFar(LimitError),
}

impl fmt::Display for PathError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoWay => f.write_str("there is no way to the goal"),
            Self::OffMap => f.write_str("the start or the goal of the path is off the map"),
            Self::TooFar(limit) => write!(f, "the search for a path gave up: {limit}"),
        }
    }
}

impl core::error::Error for PathError {}
