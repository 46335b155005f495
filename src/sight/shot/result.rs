//! What a shot returns: its path, how it ended, and what stopped it.

use core::fmt;
use core::hash::{Hash, Hasher};

use glam::{IVec2, IVec3};

use crate::map::{Edge, TileMap, Walls};
use crate::sight::geometry::{LocalFrame, Ray};
use crate::sight::read::DynMap;
use crate::sight::rule::Trajectory;
use crate::sight::settings::Sight;

/// What stopped a shot. For a [`Shot3d`](crate::Shot3d), tiles and edges are on the storey in which
/// its path ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Obstacle {
    /// This tile, the last of the path: a wall, glass, or for an aimed shot a curtain.
    Tile(IVec2),
    /// A thin wall, glass or a curtain on this edge, just past the end of the path.
    Edge(Edge),
    /// The haze, which rose above the limit in this tile, the last of the path.
    Haze(IVec2),
    /// The sealed corner between these two blocking tiles or cliffs, just past the end of the path.
    Corner(IVec2, IVec2),
    /// The solid corner of this blocking tile or cliff, beside the end of the path.
    Clipped(IVec2),
    /// The ground of this tile, the last of the path.
    Ground(IVec2),
    /// The low wall on this edge, just past the end of the path.
    LowWall(Edge),
    /// The [creature](crate::AimOf::among) in this tile, the last of the path.
    Creature(IVec2),
    /// Between [storeys](crate::storeys): the floor under this cell, which is the last cell of the path
    /// or the one above that.
    Floor(IVec3),
}

/// How a [`Shot`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShotOutcome {
    /// It reached the target.
    Clear,
    /// Something stopped it while it was in range.
    Blocked(Obstacle),
    /// It came to the end of the range, or half-way round a world that wraps.
    OutOfRange,
    /// The target is outside the cone, so the path is only the shooter's tile.
    OutsideCone,
    /// It came to the edge of the map. If the shooter is outside the map, the path is empty.
    OffMap,
}

/// A line of fire: how it ended, and the tiles up to there. Two shots are equal if they have the same
/// outcome and path.
///
/// ```
/// use gridsight::{IVec2, OpacityMap, Sight};
///
/// let map: OpacityMap = "@..#...".parse()?;
/// let grenade = Sight::new(8).line_of_fire(&map, (0, 0), (6, 0));
/// assert_eq!(grenade.last_free_tile(), Some(IVec2::new(2, 0)));
/// assert_eq!(grenade.normal(), Some(IVec2::NEG_X));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Shot {
    pub(super) frame: LocalFrame,
    pub(super) ray: Ray,
    /// The kind of walls that the shot was fired against.
    pub(super) walls: Walls,
    pub(super) trajectory: Trajectory,
    /// The number of tiles in the path.
    pub(super) len: i32,
    /// The number of tiles in the path up to the [last free one](Self::last_free_tile).
    pub(crate) free_len: i32,
    pub(super) haze: u32,
    pub(super) normal: Option<IVec2>,
    pub(super) outcome: ShotOutcome,
    pub(super) has_reached_target: bool,
}

impl Shot {
    /// A shot that has not left the shooter's tile.
    pub(super) fn unfired(
        frame: LocalFrame,
        ray: Ray,
        trajectory: Trajectory,
        outcome: ShotOutcome,
    ) -> Self {
        let len = i32::from(outcome != ShotOutcome::OffMap);
        Self {
            frame,
            ray,
            walls: Walls::Sight,
            trajectory,
            len,
            free_len: len,
            haze: 0,
            normal: None,
            outcome,
            has_reached_target: outcome == ShotOutcome::Clear,
        }
    }

    /// Whether the shot ended at its target. From [`line_of_fire`](Sight::line_of_fire), that means that
    /// the target is seen.
    #[must_use]
    pub fn is_clear(&self) -> bool {
        self.outcome == ShotOutcome::Clear
    }

    /// Whether the shot got to its target, even if it then flew on.
    #[must_use]
    pub const fn has_reached_target(&self) -> bool {
        self.has_reached_target
    }

    /// How the shot ended.
    #[must_use]
    pub const fn outcome(&self) -> ShotOutcome {
        self.outcome
    }

    /// The tiles that the shot reached, from the shooter's on. If it is clear, the last is the
    /// target.
    pub fn path(
        &self,
    ) -> impl DoubleEndedIterator<Item = IVec2> + ExactSizeIterator + Clone + use<> {
        let Self { frame, ray, .. } = *self;
        (0..self.len).map(move |depth| frame.tile(ray.place(depth)).unwrap_or(frame.eye))
    }

    /// How high the shot is over the centre of each tile of its [path](Self::path), on the scale
    /// of elevations.
    pub fn heights(
        &self,
    ) -> impl DoubleEndedIterator<Item = f32> + ExactSizeIterator + Clone + use<> {
        let trajectory = self.trajectory;
        (0..self.len).map(move |depth| trajectory.height_at(depth))
    }

    /// How far an [arc](crate::AimOf::arcing) rises above the straight line at its middle; 0 for a straight
    /// shot.
    #[must_use]
    pub const fn apex(&self) -> u16 {
        self.trajectory.apex
    }

    /// Where a grenade lands. That is the last tile of the path, or the one before it if the shot ended
    /// in a wall or in the ground. An [arc](crate::AimOf::arcing) that comes down on a tile from above
    /// lands on that tile. `None` if the path is empty.
    #[must_use]
    #[doc(alias = "landing")]
    pub fn last_free_tile(&self) -> Option<IVec2> {
        self.path().take(self.free_len as usize).next_back()
    }

    /// Which way the surface that the shot hit is facing, as a step to a neighbouring tile. Use it for
    /// a bolt that bounces. The normal is diagonal at a corner, and axial on hexagons. `None` if the
    /// shot hit nothing or only haze, or came down on a tile from above.
    #[must_use]
    pub const fn normal(&self) -> Option<IVec2> {
        self.normal
    }

    /// The sum of the haze in the tiles that the shot passed through, where it was below the
    /// [haze's height](TileMap::haze_height).
    ///
    /// The shooter's tile does not count. The last tile of the path does not count either if it is the
    /// target of a clear shot, or if a wall, the ground or a creature in it stopped the shot. Of two
    /// rays that are otherwise equally good, a shot takes the less hazy one.
    #[must_use]
    pub const fn haze(&self) -> u32 {
        self.haze
    }

    /// The edges that the shot crossed, for windows that break. Pass the map that it was fired on.
    ///
    /// A diagonal step goes round a corner, and so crosses two edges. They are on the side where the
    /// shot passes, or on the other side if a wall stands there. A step between two opaque tiles
    /// or cliffs crosses no edge.
    pub fn edges<'a, M: TileMap + ?Sized>(
        &self,
        map: &'a M,
    ) -> impl Iterator<Item = Edge> + use<'a, M> {
        let shot = *self;
        (1..self.len)
            .flat_map(move |depth| {
                shot.edges_into(&DynMap::new(&map).with_walls(shot.walls), depth)
            })
            .flatten()
    }

    fn edges_into(&self, map: &DynMap<'_>, depth: i32) -> [Option<Edge>; 2] {
        let context = Sight::unlimited().rays_from(map, self.frame.eye);
        let (from, to) = (self.ray.place(depth - 1), self.ray.place(depth));
        if context.is_straight(from, to) {
            return [context.terrain.edge(from, to), None];
        }
        let own = self.ray.step_order(depth);
        let Some(order) = context.path_taken([from, to], own, self.trajectory, depth) else {
            return [None; 2];
        };
        [from, to].map(|end| context.terrain.edge(end, order.side_tile(from, to)))
    }
}

impl PartialEq for Shot {
    fn eq(&self, other: &Self) -> bool {
        self.outcome == other.outcome && self.path().eq(other.path())
    }
}

impl Eq for Shot {}

impl Hash for Shot {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.outcome, self.path().next(), self.path().next_back()).hash(state);
    }
}

impl fmt::Debug for Shot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Shot {:?} along ", self.outcome)?;
        f.debug_list().entries(self.path().map(<(i32, i32)>::from)).finish()
    }
}
