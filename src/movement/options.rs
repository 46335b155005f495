//! The `Movement` type and its options.

use core::fmt;

use glam::IVec2;

use super::rule::{Diagonals, StepRule};

/// How a creature moves: which steps it may take, and what they cost.
///
/// By default every step costs 1, no step enters a tile or crosses an edge that [blocks steps](crate::TileMap::blocks_steps), and height does
/// not matter. The tile that a creature stands in is never tested, so it can always step out of a wall.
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
/// `C` is the type of the closure given to [`with_tile_costs`](Self::with_tile_costs).
#[derive(Clone, Copy)]
#[must_use]
pub struct Movement<C = fn(IVec2) -> Option<u32>> {
    pub(super) rule: StepRule,
    pub(super) tile_costs: Option<C>,
}

impl Movement {
    /// Movement with this rule for diagonal steps.
    pub const fn new(diagonals: Diagonals) -> Self {
        Self { rule: StepRule::new(diagonals), tile_costs: None }
    }
}

impl<C> Movement<C> {
    /// Sets what a straight and a diagonal step cost, such as 2 and 3, or 100 and 141. On hexagons every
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

    /// Bars each step that goes up by more than `height`, onto higher ground or over a low wall. Any drop
    /// is still allowed.
    pub const fn with_max_climb(mut self, height: u16) -> Self {
        self.rule.max_climb = Some(height);
        self
    }

    /// Lets a closure say what each tile costs, or bar it with `None`. A step then costs its own cost
    /// times that of the tile that it enters, up to `u32::MAX`.
    ///
    /// **The closure takes the place of the map's `blocks_steps`.** So it can let a ghost through a wall,
    /// and it must bar the walls itself. It is asked only about tiles of the
    /// map, but also about some that are never reached, and perhaps more than once.
    ///
    /// ```
    /// use gridsight::{Diagonals, Movement, OpacityMap};
    ///
    /// let map: OpacityMap = "...#.".parse()?;
    /// let wader = Movement::new(Diagonals::Never).with_tile_costs(|tile| match tile.x {
    ///     _ if map.is_opaque(tile) => None,
    ///     1 => Some(3),
    ///     _ => Some(1),
    /// });
    /// let range = wader.distances(&map, [(0, 0)], 10)?;
    /// assert_eq!([2, 4].map(|x| range.get((x, 0))), [Some(4), None]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// A query panics if the closure returns `Some(0)`. For roads that are nearly free, raise the other
    /// costs.
    pub fn with_tile_costs<D: Fn(IVec2) -> Option<u32>>(self, cost: D) -> Movement<D> {
        Movement { rule: self.rule, tile_costs: Some(cost) }
    }

    /// Turns every step round. A distance map then holds the cost of walking from each tile *to* a source,
    /// and [`neighbours`](Self::neighbours) lists the tiles from which one can step in.
    ///
    /// Use it to chase, explore or flee wherever cliffs or tile costs make the way there differ from the
    /// way back. A source in a barred tile is entered as if that tile cost 1.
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
}

/// What a game's closure says that a tile costs.
#[inline]
pub(super) fn ask_cost(cost: &impl Fn(IVec2) -> Option<u32>, tile: IVec2) -> Option<u32> {
    let answer = cost(tile);
    if answer == Some(0) {
        refuse_free_tile(tile);
    }
    answer
}

#[cold]
fn refuse_free_tile(tile: IVec2) -> ! {
    panic!("tile {tile} costs 0; return at least 1, or None to bar it")
}

impl<C> fmt::Debug for Movement<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Movement")
            .field("diagonals", &self.rule.diagonals)
            .field("step_costs", &[self.rule.straight_cost, self.rule.diagonal_cost])
            .field("max_climb", &self.rule.max_climb)
            .field("has_tile_costs", &self.tile_costs.is_some())
            .field("is_reversed", &self.rule.is_reversed)
            .finish()
    }
}
