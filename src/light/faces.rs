//! Which side of a wall a tile is on.

use glam::IVec2;

use crate::{Bounds, Edge, TileMap};

/// Some of a wall's four faces and four corners, one bit for each direction from its centre.
#[derive(Clone, Copy)]
pub(super) struct Faces(u16);

impl Faces {
    /// The faces of `wall` that look towards a tile of `body` and are not covered. Where both are
    /// covered, as for a room's corner stone, it is the corner between them.
    pub fn towards(map: &(impl TileMap + ?Sized), wall: IVec2, body: Bounds) -> Self {
        let body = body.intersection(map.bounds());
        if body.is_empty() || body.contains(wall) {
            return Self(if body.is_empty() { 0 } else { u16::MAX });
        }
        let direction = |tile: IVec2| tile.saturating_sub(wall).signum();
        let bit = |direction: IVec2| 1 << (3 * direction.y + direction.x + 4);
        let is_open = |face: &IVec2| {
            let front = wall + face;
            *face != IVec2::ZERO
                && (body.contains(front) || !map.is_opaque(front))
                && !map.has_thin_wall(Edge::crossed(wall, front))
        };
        let directions = Bounds::spanning(direction(body.min()), direction(body.max() - 1));
        Self(directions.tiles().fold(0, |all, direction| {
            let faces = [direction.with_y(0), direction.with_x(0)].into_iter().filter(is_open);
            all | faces.map(bit).reduce(|a, b| a | b).unwrap_or(bit(direction))
        }))
    }

    pub fn meet(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}
