use glam::IVec2;

use crate::map::{Edge, TileMap, Walls, bulk};
use crate::sight::rule::{ObstacleHeight, Passing, RayTerrain};

/// A game's own type of map as rays meet it, where it is a plane of squares.
pub(crate) struct SquareMap<'a, M: ?Sized, W> {
    pub map: &'a M,
    /// [`Walls`], or [`SightWalls`].
    pub walls: W,
    pub eye: IVec2,
}

/// [`Walls::Sight`] as a type, so that the loop of a line of sight is compiled without the others.
#[derive(Clone, Copy)]
pub(crate) struct SightWalls;

impl From<SightWalls> for Walls {
    #[inline(always)]
    fn from(_: SightWalls) -> Self {
        Self::Sight
    }
}

impl<M: TileMap + ?Sized, W: Copy + Into<Walls>> RayTerrain for SquareMap<'_, M, W> {
    #[inline]
    fn is_hex(&self) -> bool {
        false
    }

    #[inline(always)]
    fn is_opaque(&self, place: IVec2) -> bool {
        self.walls.into().include_tile(self.map, self.eye + place)
    }

    #[inline]
    fn is_target_opaque(&self, place: IVec2) -> bool {
        self.walls.into().as_targets().include_tile(self.map, self.eye + place)
    }

    #[inline]
    fn elevation(&self, place: IVec2) -> i16 {
        self.map.elevation(self.eye + place)
    }

    #[inline]
    fn passing(&self, place: IVec2) -> Passing {
        passing(self.map, self.walls.into(), self.eye + place)
    }

    #[inline]
    fn edge_wall(&self, a: IVec2, b: IVec2) -> ObstacleHeight {
        let edge = Edge::crossed(self.eye + a, self.eye + b);
        if bulk::is_straight_edge_closed(self.map, self.walls.into(), edge) {
            ObstacleHeight::ENDLESS
        } else {
            low_wall_top(self.map, edge)
        }
    }

    #[inline(always)]
    fn may_have_edge_walls(&self) -> bool {
        self.map.packed().may_have_edge_walls(self.walls.into())
    }
}

#[inline(always)]
pub(crate) fn passing(map: &(impl TileMap + ?Sized), walls: Walls, tile: IVec2) -> Passing {
    if walls.include_tile(map, tile) {
        return Passing::OPAQUE;
    }
    let (ground, haze) = (map.elevation(tile), map.haze(tile));
    let haze_height = if haze == 0 { u16::MAX } else { map.haze_height(tile) };
    Passing {
        haze_top: ObstacleHeight::standing_on(ground, haze_height),
        ..Passing::clear(ground, haze)
    }
}

#[inline(always)]
pub(super) fn edge_wall(map: &(impl TileMap + ?Sized), walls: Walls, edge: Edge) -> ObstacleHeight {
    if walls.include_edge(map, edge) { ObstacleHeight::ENDLESS } else { low_wall_top(map, edge) }
}

/// A low wall stands on the higher of its two tiles.
#[inline(always)]
fn low_wall_top(map: &(impl TileMap + ?Sized), edge: Edge) -> ObstacleHeight {
    let [a, b] = edge.tiles();
    match map.low_wall(edge) {
        0 => ObstacleHeight::NONE,
        height => {
            let ground = map.elevation(a).max(map.elevation(b));
            ObstacleHeight(i32::from(ground) + i32::from(height))
        }
    }
}
