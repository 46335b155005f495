//! The `Movement` type, its options, and single steps.

use core::fmt;

use glam::{IVec2, IVec3};

use super::read::{BoardReader, CostRows, cost_rows};
use super::rule::{Diagonals, StepRule};
use crate::map::TileMap;
use crate::space::{MapOf, Place};
use crate::storeys::TileMap3d;

/// How a creature moves: which steps it may take, and what they cost.
///
/// By default every step costs 1, no step enters a tile or crosses an edge that [blocks steps](crate::TileMap::blocks_steps), and
/// height does not matter. The tile that a creature stands in is never tested, so it can always step out of a wall.
///
/// ```
/// use gridsight::{Bounds, Diagonals, Movement, TerrainMap};
///
/// let mut map = TerrainMap::new(Bounds::from_size(3, 2));
/// map.set_elevation((2, 0), 30);
///
/// let soldier = Movement::new(Diagonals::IfBothSidesFree).with_step_costs(2, 3).with_max_climb(10);
/// assert_eq!(soldier.step_cost(&map, (0, 0), (1, 1)), Some(3));
/// assert_eq!(soldier.step_cost(&map, (1, 0), (2, 0)), None);
/// assert_eq!(soldier.step_cost(&map, (2, 0), (1, 0)), Some(2));
/// ```
///
/// `C` is the type of the closure given to [`with_costs`](Self::with_costs).
///
/// # Panics
/// Every query panics if the map's tiling wraps round other bounds than the map's.
#[derive(Clone, Copy)]
#[must_use]
pub struct Movement<C = fn(IVec2) -> Option<u32>> {
    pub(crate) rule: StepRule,
    pub(crate) costs: Option<C>,
}

impl Movement {
    /// The longest side of a [body](Self::with_body).
    pub const MAX_BODY_SIDE: u32 = 16;

    /// Movement with this rule for diagonal steps.
    pub const fn new(diagonals: Diagonals) -> Self {
        Self { rule: StepRule::new(diagonals), costs: None }
    }
}

impl<C> Movement<C> {
    /// Sets what a straight and a diagonal step cost, such as 2 and 3, or 70 and 99. On hexagons every
    /// step is straight.
    ///
    /// # Panics
    /// If either cost is 0.
    #[track_caller]
    pub const fn with_step_costs(mut self, straight: u32, diagonal: u32) -> Self {
        assert!(straight > 0 && diagonal > 0, "a step must cost at least 1");
        self.rule.straight_cost = straight;
        self.rule.diagonal_cost = diagonal;
        self
    }

    /// Bars each step that goes up by more than `height`, onto higher ground or over a low wall.
    ///
    /// On a map of storeys, it also lets the creature climb that far onto a ledge of another storey, and back down. Among
    /// voxels, a height of 1 is one block.
    pub const fn with_max_climb(mut self, height: u16) -> Self {
        self.rule.max_climb = Some(height);
        self
    }

    /// Bars each step that goes down by more than `height`. On a map of storeys, it also lets the creature jump that far off a ledge.
    pub const fn with_max_drop(mut self, height: u16) -> Self {
        self.rule.max_drop = Some(height);
        self
    }

    /// Makes the creature `width` by `height` tiles large. Its place is the tile with the least coordinates, as for a
    /// [sight](crate::Sight::with_body).
    ///
    /// It stands where all its tiles are free and no edge between them blocks steps. It steps as all its tiles do, at the cost of the
    /// dearest, and has reached a target when it covers it.
    ///
    /// # Panics
    /// If a side is zero or above [`Movement::MAX_BODY_SIDE`].
    #[track_caller]
    #[doc(alias = "clearance", alias = "size")]
    pub const fn with_body(mut self, width: u32, height: u32) -> Self {
        const MOST: u32 = Movement::MAX_BODY_SIDE;
        assert!(
            matches!((width, height), (1..=MOST, 1..=MOST)),
            "each side of a moving body must be 1 to 16 tiles"
        );
        self.rule.body = IVec2::new(width as i32, height as i32);
        self
    }

    /// Lets the creature into tiles and across edges that block steps, as a ghost, a digger or a noise. Use
    /// [`with_costs`](Self::with_costs) to say what each wall costs, and which ones still stop it.
    #[doc(alias = "ghost", alias = "dig")]
    pub const fn through_walls(mut self) -> Self {
        self.rule.goes_through_walls = true;
        self
    }

    /// Lets a closure say what each tile costs, or bar it with `None`. A step then costs its own cost
    /// times that of the tile that it enters, up to `u32::MAX`.
    ///
    /// The closure cannot open a wall. It is asked only about tiles that the map leaves free, but also about some that are never
    /// reached, and perhaps more than once. On a map of storeys, a tile costs the same on each.
    ///
    /// ```
    /// use gridsight::{Diagonals, Movement, OpacityMap};
    ///
    /// let map: OpacityMap = "...#.".parse()?;
    /// let wader = Movement::new(Diagonals::Never).with_costs(|tile| Some(if tile.x == 1 { 3 } else { 1 }));
    /// let range = wader.distances(&map, [(0, 0)], 10)?;
    /// assert_eq!([2, 4].map(|x| range.get((x, 0))), [Some(4), None]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// A query panics if the closure returns `Some(0)`. For roads that are nearly free, raise the other costs.
    pub fn with_costs<D: Fn(IVec2) -> Option<u32>>(self, cost: D) -> Movement<D> {
        Movement { rule: self.rule, costs: Some(cost) }
    }

    /// The same with a cost for each cell of a map of storeys.
    pub fn with_costs_3d<D: Fn(IVec3) -> Option<u32>>(self, cost: D) -> Movement<ByCell<D>> {
        Movement { rule: self.rule, costs: Some(ByCell(cost)) }
    }

    /// Turns every step round. A distance map then holds the cost of walking from each tile *to* a source, which is what a chaser
    /// needs, and [`neighbours`](Self::neighbours) lists the tiles from which one can step in. Paths are not turned round.
    ///
    /// ```
    /// use gridsight::{Bounds, Diagonals, Movement, TerrainMap};
    ///
    /// let mut map = TerrainMap::new(Bounds::from_size(3, 1));
    /// let (hero, orc) = ((0, 0), (2, 0));
    /// map.set_elevation(hero, 30);
    ///
    /// // The hero can jump down to the orc, but the orc cannot climb up to the hero.
    /// let walker = Movement::new(Diagonals::Never).with_max_climb(10);
    /// assert_eq!(walker.distances(&map, [hero], 9)?.get(orc), Some(2));
    /// assert_eq!(walker.reversed().distances(&map, [hero], 9)?.get(orc), None);
    /// # Ok::<(), gridsight::LimitError>(())
    /// ```
    pub const fn reversed(mut self) -> Self {
        self.rule.is_reversed = !self.rule.is_reversed;
        self
    }

    /// Lends a reader of this creature's steps on a map.
    pub(super) fn on_map<P, M: MapOf<P> + ?Sized, R>(
        &self,
        map: &M,
        job: impl FnOnce(BoardReader<'_>) -> R,
    ) -> R
    where
        C: Costs<P>,
    {
        let rows = self.costs.as_ref().map(|costs| cost_rows(|cell| ask_cost(costs, cell)));
        job(BoardReader::new(
            M::space(&map),
            self.rule,
            rows.as_ref().map(|rows| rows as CostRows<'_>),
        ))
    }
}

impl<C: Costs<IVec2>> Movement<C> {
    /// The tiles that one step or one link from `tile` can reach, each with what that costs. Straight steps come
    /// first. There are none from a tile that is off the map.
    ///
    /// ```
    /// use gridsight::{Diagonals, IVec2, Movement, OpacityMap};
    ///
    /// let map: OpacityMap = "@#\n..".parse()?;
    /// let movement = Movement::new(Diagonals::IfOneSideFree).with_step_costs(2, 3);
    /// assert!(movement.neighbours(&map, (0, 0)).eq([(IVec2::new(0, 1), 2), (IVec2::new(1, 1), 3)]));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[doc(alias = "neighbors", alias = "successors", alias = "get_available_exits")]
    pub fn neighbours<M: TileMap + ?Sized, T: Into<IVec2>>(
        &self,
        map: &M,
        tile: T,
    ) -> impl Iterator<Item = (IVec2, u32)> + use<C, M, T> {
        let moves =
            self.on_map::<IVec2, _, _>(map, |reader| reader.moves_from(tile.into().extend(0)));
        moves.into_iter().map(|(cell, cost)| (cell.truncate(), cost))
    }

    /// What the step or the link from one tile to another costs. `None` if the creature cannot take one.
    #[must_use]
    pub fn step_cost(
        &self,
        map: &(impl TileMap + ?Sized),
        from: impl Into<IVec2>,
        to: impl Into<IVec2>,
    ) -> Option<u32> {
        let to = to.into();
        self.neighbours(map, from).find(|&(tile, _)| tile == to).map(|(_, cost)| cost)
    }
}

impl<C: Costs<IVec3>> Movement<C> {
    /// Like [`neighbours`](Self::neighbours), on a map of storeys.
    pub fn neighbours_3d<M: TileMap3d + ?Sized, T: Into<IVec3>>(
        &self,
        map: &M,
        cell: T,
    ) -> impl Iterator<Item = (IVec3, u32)> + use<C, M, T> {
        self.on_map::<IVec3, _, _>(map, |reader| reader.moves_from(cell.into())).into_iter()
    }

    /// Like [`step_cost`](Self::step_cost), on a map of storeys.
    #[must_use]
    pub fn step_cost_3d(
        &self,
        map: &(impl TileMap3d + ?Sized),
        from: impl Into<IVec3>,
        to: impl Into<IVec3>,
    ) -> Option<u32> {
        let to = to.into();
        self.neighbours_3d(map, from).find(|&(cell, _)| cell == to).map(|(_, cost)| cost)
    }
}

impl<C> fmt::Debug for Movement<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Movement")
            .field("rule", &self.rule)
            .field("has_costs", &self.costs.is_some())
            .finish()
    }
}

/// The closure of a [`Movement`], on a map with this kind of [`Place`]. You need this trait only to write generic code.
#[diagnostic::on_unimplemented(
    note = "a closure given to `with_costs_3d` works only on a map of storeys"
)]
pub trait Costs<P>: sealed::Costs {}

/// The closure given to [`with_costs_3d`](Movement::with_costs_3d).
#[derive(Clone, Copy, Debug)]
pub struct ByCell<F>(F);

impl<P: Place, F: Fn(IVec2) -> Option<u32>> Costs<P> for F {}
impl<F: Fn(IVec3) -> Option<u32>> Costs<IVec3> for ByCell<F> {}

mod sealed {
    pub trait Costs {
        fn cost_of(&self, cell: glam::IVec3) -> Option<u32>;
    }
}

impl<F: Fn(IVec2) -> Option<u32>> sealed::Costs for F {
    #[inline]
    fn cost_of(&self, cell: IVec3) -> Option<u32> {
        self(cell.truncate())
    }
}

impl<F: Fn(IVec3) -> Option<u32>> sealed::Costs for ByCell<F> {
    #[inline]
    fn cost_of(&self, cell: IVec3) -> Option<u32> {
        self.0(cell)
    }
}

/// What a game's closure says that a cell costs.
#[inline]
pub(crate) fn ask_cost<P>(costs: &impl Costs<P>, cell: IVec3) -> Option<u32> {
    let answer = costs.cost_of(cell);
    if answer == Some(0) {
        refuse_free_tile(cell.truncate());
    }
    answer
}

#[cold]
fn refuse_free_tile(tile: IVec2) -> ! {
    panic!("tile {tile} costs 0; return at least 1, or None to bar it")
}
