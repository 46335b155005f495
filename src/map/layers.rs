//! Maps that replace one property of another map.

use core::fmt;

use glam::IVec2;

use super::{Bounds, Edge, Packed, TileMap, Tiling, TilingError, forward};
use crate::bits::pack;

/// Replaces one property of any map with a closure: its haze, the height of that, its thin walls, its
/// low walls or its elevation. It can also put a map on another tiling.
///
/// A layer does not add to the property that it replaces. To add to it, read the map in the closure.
/// The other properties are kept. It takes the map by value, so to go on editing a map, add the layers
/// to a reference to it for each query, or use a [`TerrainMap`](super::TerrainMap).
///
/// ```
/// use gridsight::{Bounds, MapLayers, Sight, SliceMap};
///
/// let (tiles, heights) = ([false; 4], [0, 0, 30, 0]);
/// let map = SliceMap::new(Bounds::from_size(4, 1), &tiles, |&wall| wall)
///     .with_elevation(|tile| heights[tile.x as usize])
///     .with_haze(|tile| if tile.x == 1 { 100 } else { 0 });
/// assert_eq!(Sight::new(8).with_height(17).fov(&map, (0, 0)).len(), 3);
/// ```
pub trait MapLayers: TileMap + Sized {
    /// This map with the [haze](TileMap::haze) that the closure gives.
    fn with_haze<F: Fn(IVec2) -> u8>(self, haze: F) -> Layered<Self, HazeLayer<F>> {
        Layered { map: self, layer: HazeLayer(haze) }
    }

    /// This map with the [heights of haze](TileMap::haze_height) that the closure gives.
    fn with_haze_height<F: Fn(IVec2) -> u16>(self, height: F) -> Layered<Self, HazeHeightLayer<F>> {
        Layered { map: self, layer: HazeHeightLayer(height) }
    }

    /// This map with [thin walls](TileMap::has_thin_wall) where the closure says so.
    fn with_thin_walls<F: Fn(Edge) -> bool>(
        self,
        has_thin_wall: F,
    ) -> Layered<Self, ThinWallLayer<F>> {
        Layered { map: self, layer: ThinWallLayer(has_thin_wall) }
    }

    /// This map with the [low walls](TileMap::low_wall) that the closure gives.
    fn with_low_walls<F: Fn(Edge) -> u16>(self, low_wall: F) -> Layered<Self, LowWallLayer<F>> {
        Layered { map: self, layer: LowWallLayer(low_wall) }
    }

    /// This map with the [elevation](TileMap::elevation) that the closure gives.
    fn with_elevation<F: Fn(IVec2) -> i16>(self, elevation: F) -> Layered<Self, ElevationLayer<F>> {
        Layered { map: self, layer: ElevationLayer(elevation) }
    }

    /// This map with another [standing height](TileMap::standing_height).
    fn with_standing_height(self, height: u16) -> Layered<Self, StandingHeightLayer> {
        Layered { map: self, layer: StandingHeightLayer(height) }
    }

    /// This map on another [tiling](TileMap::tiling).
    ///
    /// The map is then also asked for thin and low walls on the edges that the tiling adds: those
    /// on a seam, and those between hexagons whose coordinates differ in both x and y. So the map
    /// must look at both [tiles](Edge::tiles) of an edge.
    ///
    /// # Errors
    /// If the tiling wraps around other bounds than the map has.
    fn with_tiling(self, tiling: Tiling) -> Result<Layered<Self, Tiling>, TilingError> {
        tiling.check_fits(self.bounds())?;
        Ok(Layered { map: self, layer: tiling })
    }
}

impl<M: TileMap> MapLayers for M {}

/// The map `M` with one property replaced by the layer `L`. The methods of [`MapLayers`] make it.
///
/// `L` is a [`HazeLayer`], [`HazeHeightLayer`], [`ThinWallLayer`], [`LowWallLayer`], [`ElevationLayer`],
/// [`StandingHeightLayer`] or [`Tiling`]. A layered map is `Debug` if `M` is. It is `Clone` or `Copy` if `M` and the closure are.
///
/// To keep one in a struct, give it a function pointer, whose type can be written down:
///
/// ```
/// use gridsight::{HazeLayer, IVec2, Layered, MapLayers, OpacityMap, TileMap};
///
/// #[derive(Clone, Debug)]
/// struct Swamp { map: Layered<OpacityMap, HazeLayer<fn(IVec2) -> u8>> }
///
/// let mist: fn(IVec2) -> u8 = |tile| if tile.x > 0 { 40 } else { 0 };
/// let swamp = Swamp { map: "..#".parse::<OpacityMap>()?.with_haze(mist) };
/// assert_eq!(swamp.map.haze(IVec2::new(1, 0)), 40);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Layered<M, L> {
    map: M,
    layer: L,
}

// The methods that read many tiles at once go to the base map, which may have a fast way, unless
// the layer changes their answer. `L::KIND` is a constant, so the compiler makes each choice.
#[warn(clippy::missing_trait_methods)]
impl<M: TileMap, L: MapLayer> TileMap for Layered<M, L> {
    forward!(|this| this.map; bounds opacity);

    #[inline]
    fn haze(&self, tile: IVec2) -> u8 {
        self.layer.haze(&self.map, tile)
    }

    #[inline]
    fn haze_height(&self, tile: IVec2) -> u16 {
        self.layer.haze_height(&self.map, tile)
    }

    #[inline]
    fn has_thin_wall(&self, edge: Edge) -> bool {
        self.layer.has_thin_wall(&self.map, edge)
    }

    #[inline]
    fn elevation(&self, tile: IVec2) -> i16 {
        self.layer.elevation(&self.map, tile)
    }

    #[inline]
    fn low_wall(&self, edge: Edge) -> u16 {
        self.layer.low_wall(&self.map, edge)
    }

    #[inline]
    fn standing_height(&self) -> u16 {
        self.layer.standing_height(&self.map)
    }

    #[inline]
    fn tiling(&self) -> Tiling {
        self.layer.tiling(&self.map)
    }

    #[inline]
    fn hazy_row(&self, start: IVec2, len: u32) -> u64 {
        match L::KIND {
            LayerKind::Haze => pack(len, |i| self.haze(start.with_x(start.x + i)) != 0),
            _ => self.map.hazy_row(start, len),
        }
    }

    #[inline]
    fn hazy_column(&self, start: IVec2, len: u32) -> u64 {
        match L::KIND {
            LayerKind::Haze => pack(len, |i| self.haze(start.with_y(start.y + i)) != 0),
            _ => self.map.hazy_column(start, len),
        }
    }

    #[inline]
    fn thin_wall_row(&self, first: Edge, len: u32) -> u64 {
        match L::KIND {
            LayerKind::ThinWalls => pack(len, |i| self.has_thin_wall(first.moved(IVec2::X * i))),
            _ => self.map.thin_wall_row(first, len),
        }
    }

    #[inline]
    fn thin_wall_column(&self, first: Edge, len: u32) -> u64 {
        match L::KIND {
            LayerKind::ThinWalls => pack(len, |i| self.has_thin_wall(first.moved(IVec2::Y * i))),
            _ => self.map.thin_wall_column(first, len),
        }
    }

    #[inline]
    fn low_wall_row(&self, first: Edge, len: u32) -> u64 {
        match L::KIND {
            LayerKind::LowWalls | LayerKind::Tiling => {
                pack(len, |i| self.low_wall(first.moved(IVec2::X * i)) != 0)
            }
            _ => self.map.low_wall_row(first, len),
        }
    }

    #[inline]
    fn elevation_row(&self, start: IVec2, row: &mut [i16]) {
        match L::KIND {
            LayerKind::Elevation => {
                for (elevation, i) in row.iter_mut().zip(0..) {
                    *elevation = self.elevation(start.with_x(start.x + i));
                }
            }
            _ => self.map.elevation_row(start, row),
        }
    }

    #[inline]
    fn has_low_walls(&self, area: Bounds) -> bool {
        match L::KIND {
            LayerKind::LowWalls | LayerKind::Tiling => {
                !self.tiling().all_edges(area, |edge| self.low_wall(edge) == 0)
            }
            _ => self.map.has_low_walls(area),
        }
    }

    #[inline]
    fn has_low_haze(&self, area: Bounds) -> bool {
        match L::KIND {
            LayerKind::Haze | LayerKind::HazeHeight => {
                !area.all_tiles(|tile| self.haze_height(tile) == u16::MAX || self.haze(tile) == 0)
            }
            _ => self.map.has_low_haze(area),
        }
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        match L::KIND {
            LayerKind::Haze => Packed { hazy: None, ..self.map.packed() },
            LayerKind::ThinWalls => Packed { thin_walls: None, ..self.map.packed() },
            LayerKind::Elevation | LayerKind::LowWalls => {
                Packed { is_level: false, ..self.map.packed() }
            }
            _ => self.map.packed(),
        }
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area) && self.layer.adds_nothing(&self.map, area)
    }
}

/// The property of a map that a layer replaces.
enum LayerKind {
    Haze,
    HazeHeight,
    ThinWalls,
    LowWalls,
    Elevation,
    StandingHeight,
    Tiling,
}

/// A layer overrides the method for its own property. The others pass on what the base map says.
trait MapLayer {
    const KIND: LayerKind;

    /// Whether `area` stays [plain](TileMap::is_plain) with this layer, if it is plain on `base`.
    fn adds_nothing(&self, base: &impl TileMap, area: Bounds) -> bool;

    #[inline]
    fn haze(&self, base: &impl TileMap, tile: IVec2) -> u8 {
        base.haze(tile)
    }

    #[inline]
    fn haze_height(&self, base: &impl TileMap, tile: IVec2) -> u16 {
        base.haze_height(tile)
    }

    #[inline]
    fn has_thin_wall(&self, base: &impl TileMap, edge: Edge) -> bool {
        base.has_thin_wall(edge)
    }

    #[inline]
    fn low_wall(&self, base: &impl TileMap, edge: Edge) -> u16 {
        base.low_wall(edge)
    }

    #[inline]
    fn elevation(&self, base: &impl TileMap, tile: IVec2) -> i16 {
        base.elevation(tile)
    }

    #[inline]
    fn standing_height(&self, base: &impl TileMap) -> u16 {
        base.standing_height()
    }

    #[inline]
    fn tiling(&self, base: &impl TileMap) -> Tiling {
        base.tiling()
    }
}

/// The layer that [`MapLayers::with_haze`] puts in a [`Layered`] map.
#[derive(Clone, Copy)]
pub struct HazeLayer<F>(F);

impl<F: Fn(IVec2) -> u8> MapLayer for HazeLayer<F> {
    const KIND: LayerKind = LayerKind::Haze;

    #[inline]
    fn haze(&self, _base: &impl TileMap, tile: IVec2) -> u8 {
        (self.0)(tile)
    }

    #[inline]
    fn adds_nothing(&self, base: &impl TileMap, area: Bounds) -> bool {
        area.all_tiles(|tile| self.haze(base, tile) == 0)
    }
}

/// The layer that [`MapLayers::with_haze_height`] puts in a [`Layered`] map.
#[derive(Clone, Copy)]
pub struct HazeHeightLayer<F>(F);

impl<F: Fn(IVec2) -> u16> MapLayer for HazeHeightLayer<F> {
    const KIND: LayerKind = LayerKind::HazeHeight;

    #[inline]
    fn haze_height(&self, _base: &impl TileMap, tile: IVec2) -> u16 {
        (self.0)(tile)
    }

    /// A plain area has no haze, so its height does not matter.
    #[inline]
    fn adds_nothing(&self, _base: &impl TileMap, _area: Bounds) -> bool {
        true
    }
}

/// The layer that [`MapLayers::with_thin_walls`] puts in a [`Layered`] map.
#[derive(Clone, Copy)]
pub struct ThinWallLayer<F>(F);

impl<F: Fn(Edge) -> bool> MapLayer for ThinWallLayer<F> {
    const KIND: LayerKind = LayerKind::ThinWalls;

    #[inline]
    fn has_thin_wall(&self, _base: &impl TileMap, edge: Edge) -> bool {
        (self.0)(edge)
    }

    #[inline]
    fn adds_nothing(&self, base: &impl TileMap, area: Bounds) -> bool {
        base.tiling().all_edges(area, |edge| !self.has_thin_wall(base, edge))
    }
}

/// The layer that [`MapLayers::with_low_walls`] puts in a [`Layered`] map.
#[derive(Clone, Copy)]
pub struct LowWallLayer<F>(F);

impl<F: Fn(Edge) -> u16> MapLayer for LowWallLayer<F> {
    const KIND: LayerKind = LayerKind::LowWalls;

    #[inline]
    fn low_wall(&self, _base: &impl TileMap, edge: Edge) -> u16 {
        (self.0)(edge)
    }

    #[inline]
    fn adds_nothing(&self, base: &impl TileMap, area: Bounds) -> bool {
        base.tiling().all_edges(area, |edge| self.low_wall(base, edge) == 0)
    }
}

/// The layer that [`MapLayers::with_elevation`] puts in a [`Layered`] map.
#[derive(Clone, Copy)]
pub struct ElevationLayer<F>(F);

impl<F: Fn(IVec2) -> i16> MapLayer for ElevationLayer<F> {
    const KIND: LayerKind = LayerKind::Elevation;

    #[inline]
    fn elevation(&self, _base: &impl TileMap, tile: IVec2) -> i16 {
        (self.0)(tile)
    }

    #[inline]
    fn adds_nothing(&self, base: &impl TileMap, area: Bounds) -> bool {
        area.all_tiles(|tile| self.elevation(base, tile) == 0)
    }
}

/// The layer that [`MapLayers::with_standing_height`] puts in a [`Layered`] map.
#[derive(Clone, Copy, Debug)]
pub struct StandingHeightLayer(u16);

impl MapLayer for StandingHeightLayer {
    const KIND: LayerKind = LayerKind::StandingHeight;

    #[inline]
    fn standing_height(&self, _base: &impl TileMap) -> u16 {
        self.0
    }

    #[inline]
    fn adds_nothing(&self, _base: &impl TileMap, _area: Bounds) -> bool {
        true
    }
}

impl MapLayer for Tiling {
    const KIND: LayerKind = LayerKind::Tiling;

    #[inline]
    fn tiling(&self, _base: &impl TileMap) -> Tiling {
        *self
    }

    /// The base map's own `is_plain` does not look at the edges that this tiling adds.
    #[inline]
    fn adds_nothing(&self, base: &impl TileMap, area: Bounds) -> bool {
        self.all_edges(area, |edge| !base.has_thin_wall(edge) && base.low_wall(edge) == 0)
    }
}

/// A closure is not `Debug`, so these layers print only their name.
macro_rules! debug_by_name {
    ($($layer:ident),*) => {$(
        impl<F> fmt::Debug for $layer<F> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($layer)).finish_non_exhaustive()
            }
        }
    )*};
}

debug_by_name!(HazeLayer, HazeHeightLayer, ThinWallLayer, LowWallLayer, ElevationLayer);
