//! Mirrored, turned and shifted copies of a scene.

use gridsight::{Bounds, HexLayout, IVec2, TerrainMap, TileMap, Tiling, Wrap};

use super::geometry::{Geometry, wide};
use super::oracle::Rules;
use super::world::World;

/// One of the 8 symmetries of squares or the 12 of hexagons, and a shift. Hexagons become axial and
/// stop wrapping, and what lies off their map becomes opaque. Squares that wrap roll round the seam.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub world: World,
    pub symmetry: u8,
    pub shift: IVec2,
}

impl Turn {
    fn is_hex(&self) -> bool {
        self.world.tiling.hex_layout().is_some()
    }

    pub fn offset(&self, v: IVec2) -> IVec2 {
        let v = if self.symmetry.is_multiple_of(2) { v } else { IVec2::new(v.y, v.x) };
        (0..self.symmetry / 2)
            .fold(v, |v, _| if self.is_hex() { IVec2::new(-v.y, v.x + v.y) } else { v.perp() })
    }

    fn unrolled(&self, tile: IVec2) -> IVec2 {
        let [at, min] =
            [tile, self.world.bounds.min()].map(|tile| Geometry::of(&self.world).axial(wide(tile)));
        self.offset([0, 1].map(|axis| (at[axis] - min[axis]) as i32).into())
    }

    fn bounds(&self) -> Bounds {
        let tiles = || self.world.bounds.tiles().map(|tile| self.unrolled(tile));
        let rim = i32::from(self.is_hex());
        Bounds::new(
            tiles().reduce(IVec2::min).unwrap() - rim,
            tiles().reduce(IVec2::max).unwrap() + 1 + rim,
        )
    }

    /// The copy, and where each tile goes.
    pub fn map(&self) -> (TerrainMap, impl Fn(IVec2) -> IVec2 + use<>) {
        let (turn, world, bounds) = (*self, self.world, self.bounds());
        let wrap = world.tiling.wrap().filter(|_| !self.is_hex()).map(|(_, wrap)| {
            match (wrap, self.offset(IVec2::X).x) {
                (Wrap::X, 0) => Wrap::Y,
                (Wrap::Y, 0) => Wrap::X,
                (wrap, _) => wrap,
            }
        });
        let rolls = [Wrap::X, Wrap::Y].map(|axis| wrap == Some(axis) || wrap == Some(Wrap::Both));
        let moved = move |tile| {
            let rolled = (turn.unrolled(tile) - bounds.min() + turn.shift)
                .rem_euclid(bounds.max() - bounds.min());
            IVec2::select(rolls.into(), bounds.min() + rolled, turn.unrolled(tile)) + turn.shift
        };
        let bounds = Bounds::new(bounds.min() + self.shift, bounds.max() + self.shift);
        let tiling = if self.is_hex() { Tiling::hex(HexLayout::Axial) } else { Tiling::SQUARE };
        let tiling = wrap.map_or(tiling, |wrap| tiling.wrapping(bounds, wrap).unwrap());

        let (source, mut copy) = (TerrainMap::from_map(&world).unwrap(), TerrainMap::new(bounds));
        copy.set_tiling(tiling).unwrap();
        bounds.tiles().for_each(|tile| copy.set_opaque(tile, true));
        for tile in world.bounds {
            copy.set_opaque(moved(tile), world.is_opaque(tile));
            copy.set_haze(moved(tile), world.haze(tile));
            copy.set_haze_height(moved(tile), world.haze_height(tile));
            copy.set_elevation(moved(tile), world.elevation(tile));
        }
        let edge = |[a, b]: [IVec2; 2]| tiling.edge(moved(a), moved(b));
        source
            .thin_walls()
            .filter_map(|wall| edge(wall.tiles()))
            .for_each(|edge| copy.set_thin_wall(edge, true));
        for (wall, height) in source.low_walls() {
            edge(wall.tiles()).into_iter().for_each(|edge| copy.set_low_wall(edge, height));
        }
        (copy, moved)
    }

    /// The rules for the copy, and the viewer's tile there. On hexagons a body shrinks to one tile.
    pub fn viewer(&self, map: &TerrainMap, rules: Rules, moved_viewer: IVec2) -> (Rules, IVec2) {
        let body = if self.is_hex() {
            IVec2::ONE
        } else {
            IVec2::new(rules.body.0 as i32, rules.body.1 as i32)
        };
        let (diagonal, cone) = (
            self.offset(body - 1),
            rules.cone.map(|(facing, degrees)| (self.offset(facing), degrees)),
        );
        let (corner, size) =
            (moved_viewer + diagonal.min(IVec2::ZERO), (diagonal.abs() + 1).as_uvec2());
        // Each axis on its own, since the corner may be off the map along one that does not wrap.
        let geometry = Geometry::of(map);
        let x = geometry.tile(wide(moved_viewer.with_x(corner.x))).map_or(corner.x, |tile| tile.x);
        let y = geometry.tile(wide(moved_viewer.with_y(corner.y))).map_or(corner.y, |tile| tile.y);
        (Rules { cone, body: size.into(), ..rules }, IVec2::new(x, y))
    }
}
