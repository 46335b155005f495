use glam::IVec2;

use crate::map::{Edge, TileMap, Walls};
use crate::sight::rule::{ObstacleHeight, Passing, RayTerrain};

/// A game's own type of map as rays meet it, where it is a plane of squares.
pub(crate) struct SquareMap<'a, M: ?Sized> {
    pub map: &'a M,
    pub walls: Walls,
    pub eye: IVec2,
}

impl<M: TileMap + ?Sized> RayTerrain for SquareMap<'_, M> {
    #[inline]
    fn is_hex(&self) -> bool {
        false
    }

    #[inline]
    fn is_opaque(&self, place: IVec2) -> bool {
        self.walls.fill(self.map, self.eye + place)
    }

    #[inline]
    fn is_target_opaque(&self, place: IVec2) -> bool {
        self.walls.as_targets().fill(self.map, self.eye + place)
    }

    #[inline]
    fn elevation(&self, place: IVec2) -> i16 {
        self.map.elevation(self.eye + place)
    }

    #[inline]
    fn passing(&self, place: IVec2) -> Passing {
        passing(self.map, self.walls, self.eye + place)
    }

    #[inline]
    fn edge_wall(&self, a: IVec2, b: IVec2) -> ObstacleHeight {
        edge_wall(self.map, self.walls, Edge::crossed(self.eye + a, self.eye + b))
    }

    #[inline(always)]
    fn may_have_edge_walls(&self) -> bool {
        self.map.packed().may_have_edge_walls(self.walls)
    }
}

#[inline(always)]
pub(crate) fn passing(map: &(impl TileMap + ?Sized), walls: Walls, tile: IVec2) -> Passing {
    if walls.fill(map, tile) {
        return Passing::OPAQUE;
    }
    let (ground, haze) = (map.elevation(tile), map.haze(tile));
    let haze_height = if haze == 0 { u16::MAX } else { map.haze_height(tile) };
    Passing {
        haze_top: ObstacleHeight::standing_on(ground, haze_height),
        ..Passing::clear(ground, haze)
    }
}

/// A low wall stands on the higher of its two tiles.
#[inline(always)]
pub(crate) fn edge_wall(map: &(impl TileMap + ?Sized), walls: Walls, edge: Edge) -> ObstacleHeight {
    if walls.close(map, edge) {
        return ObstacleHeight::ENDLESS;
    }
    let [a, b] = edge.tiles();
    match map.low_wall(edge) {
        0 => ObstacleHeight::NONE,
        height => {
            let ground = map.elevation(a).max(map.elevation(b));
            ObstacleHeight(i32::from(ground) + i32::from(height))
        }
    }
}
