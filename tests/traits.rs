//! The traits that programs may rely on. Losing one fails to compile.

use std::{error::Error, fmt::Debug, hash::Hash, iter::FusedIterator};

use gridsight::*;

macro_rules! require {
    ($name:ident: [$($bound:tt)*] for $($type:ty),*) => {
        const _: () = {
            const fn $name<T: Clone + Debug + Send + Sync + $($bound)*>() {}
            $($name::<$type>();)*
        };
    };
}

require!(value: [Copy + Eq + Hash] for Bounds, Edge, Sight, Shot, ShotOutcome, Obstacle, Corners,
    RangeShape, Ties, FogState, ViewerId, LightId, Light, Falloff, Tiling, HexLayout, Wrap, Diagonals,
    DistanceSource, Blocks, Blast);
require!(store: [Default + Eq] for OpacityMap, TerrainMap, Fov, FogOfWar, Memory<char>, Fov3d, FogOfWar3d, Lighting3d,
    DistanceMap, DistanceMap3d, Path, Path3d, Links);
require!(options: [Copy] for Movement);
require!(state: [Default] for Lighting);
require!(error: [Error + Eq + 'static] for ParseMapError, SightError, LineError, LimitError, TilingError, StoreyError,
    DeltaError);
require!(message: [Eq] for FogDelta);
#[cfg(feature = "bevy")]
require!(snapshot: ['static] for TeamFogs, FogSnapshot);
require!(tiles: [FusedIterator<Item = IVec2>] for Bresenham, Symmetric, Supercover, Orthogonal, Dda,
    Circle, Ellipse, BoundsTiles, FovTiles<'_>);
require!(iterator: [FusedIterator] for RayCast, WuLine, ThickLine, Spans);
require!(owned: [Eq + Hash] for Shot3d, TerrainMap3d, TileGrid<char>);
require!(cells: [FusedIterator<Item = IVec3>] for Bresenham3d, Symmetric3d, Supercover3d);

/// 0.2 took any `Into<Vec2>`, from which the compiler infers these conversions.
#[test]
fn a_facing_can_be_a_pair_whose_type_is_inferred() {
    let (dx, dy) = (3_i16, -1_i16);
    let sight = gridsight::Sight::new(8);
    assert_eq!(sight.with_cone((dx.into(), dy.into()), 90.0), sight.with_cone((3.0, -1.0), 90.0));
}
