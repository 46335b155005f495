//! Maps that replace one property of another map.

use core::{fmt, marker::PhantomData};

use glam::IVec2;

use super::packed::Property;
use super::{Blocks, Bounds, ChangeLog, Edge, Packed, TileMap, Tiling, TilingError, forward};

/// Replaces one property of any map with a closure, or puts the map on another tiling.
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
    /// This map with tiles that block what the closure says.
    fn with_blocks<F: Fn(IVec2) -> Blocks>(
        self,
        blocks: F,
    ) -> Layered<Self, Layer<IVec2, Blocks, F>> {
        Layered::new(self, blocks)
    }

    /// This map with edges that block what the closure says.
    fn with_edge_blocks<F: Fn(Edge) -> Blocks>(
        self,
        blocks: F,
    ) -> Layered<Self, Layer<Edge, Blocks, F>> {
        Layered::new(self, blocks)
    }

    /// This map with [thin walls](TileMap::has_thin_wall) where the closure says so. Those that it adds block everything.
    /// On the other edges, panes and railings are kept.
    fn with_thin_walls<F: Fn(Edge) -> bool>(
        self,
        has_thin_wall: F,
    ) -> Layered<Self, Layer<Edge, bool, F>> {
        Layered::new(self, has_thin_wall)
    }

    /// This map with the [low walls](TileMap::low_wall) that the closure gives.
    fn with_low_walls<F: Fn(Edge) -> u16>(self, low_wall: F) -> Layered<Self, Layer<Edge, u16, F>> {
        Layered::new(self, low_wall)
    }

    /// This map with the [haze](TileMap::haze) that the closure gives.
    fn with_haze<F: Fn(IVec2) -> u8>(self, haze: F) -> Layered<Self, Layer<IVec2, u8, F>> {
        Layered::new(self, haze)
    }

    /// This map with the [heights of haze](TileMap::haze_height) that the closure gives.
    fn with_haze_height<F: Fn(IVec2) -> u16>(
        self,
        height: F,
    ) -> Layered<Self, Layer<IVec2, u16, F>> {
        Layered::new(self, height)
    }

    /// This map with the [elevation](TileMap::elevation) that the closure gives.
    fn with_elevation<F: Fn(IVec2) -> i16>(
        self,
        elevation: F,
    ) -> Layered<Self, Layer<IVec2, i16, F>> {
        Layered::new(self, elevation)
    }

    /// This map with another [standing height](TileMap::standing_height).
    fn with_standing_height(self, height: u16) -> Layered<Self, u16> {
        Layered { map: self, layer: height }
    }

    /// This map with a [log](ChangeLog) in which you note every change of its answers.
    ///
    /// A layer with a closure hides the log of the map below it, since the closure may change too. So add this layer last.
    fn with_changes(self, log: &ChangeLog) -> Layered<Self, &ChangeLog> {
        Layered { map: self, layer: log }
    }

    /// This map on another [tiling](TileMap::tiling).
    ///
    /// The map is then also asked about the edges that the tiling adds: those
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

/// The map `M` with one property replaced. The methods of [`MapLayers`] make it.
///
/// `L` is a [`Layer`], a standing height, a log or a [`Tiling`]. A layered map is `Debug` if `M` is. It is `Clone` or `Copy` if `M`
/// and the closure are.
///
/// To keep one in a struct, give it a function pointer, whose type can be written down:
///
/// ```
/// use gridsight::{IVec2, Layer, Layered, MapLayers, OpacityMap, TileMap};
///
/// #[derive(Clone, Debug)]
/// struct Swamp { map: Layered<OpacityMap, Layer<IVec2, u8>> }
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

/// A closure `F` that gives a `T` for each tile or edge `A`. Those two types say which property it stands for.
#[derive(Clone, Copy)]
pub struct Layer<A, T, F = fn(A) -> T>(F, PhantomData<fn(A) -> T>);

impl<A, T, F> fmt::Debug for Layer<A, T, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Layer").finish_non_exhaustive()
    }
}

impl<M, A, T, F: Fn(A) -> T> Layered<M, Layer<A, T, F>> {
    fn new(map: M, closure: F) -> Self {
        Self { map, layer: Layer(closure, PhantomData) }
    }

    #[inline]
    fn ask(&self, about: A) -> T {
        (self.layer.0)(about)
    }
}

impl<M: TileMap, F: Fn(IVec2) -> Blocks> TileMap for Layered<M, Layer<IVec2, Blocks, F>> {
    forward!(|this| this.map; bounds links edges haze haze_height low_walls elevation standing_height tiling plain);

    #[inline]
    fn is_opaque(&self, tile: IVec2) -> bool {
        self.ask(tile).sight
    }

    #[inline]
    fn blocks_shots(&self, tile: IVec2) -> bool {
        self.ask(tile).shots
    }

    #[inline]
    fn blocks_steps(&self, tile: IVec2) -> bool {
        self.ask(tile).steps
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        self.map.packed().with_more_walls().without(Property::UnlikeTiles)
    }
}

impl<M: TileMap, F: Fn(Edge) -> Blocks> TileMap for Layered<M, Layer<Edge, Blocks, F>> {
    forward!(|this| this.map; bounds links tiles haze haze_height low_walls elevation standing_height tiling);

    #[inline]
    fn has_thin_wall(&self, edge: Edge) -> bool {
        self.ask(edge).sight
    }

    #[inline]
    fn edge_blocks_shots(&self, edge: Edge) -> bool {
        self.ask(edge).shots
    }

    #[inline]
    fn edge_blocks_steps(&self, edge: Edge) -> bool {
        self.ask(edge).steps
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area) && self.tiling().all_edges(area, |edge| !self.ask(edge).sight)
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        self.map.packed().without(Property::ThinWalls).without(Property::UnlikeEdges)
    }
}

impl<M: TileMap, F: Fn(Edge) -> bool> Layered<M, Layer<Edge, bool, F>> {
    /// An edge whose sight the layer does not change stays as it is.
    #[inline]
    fn blocks(&self, edge: Edge) -> Blocks {
        let (below, is_closed) = (Blocks::of_edge(&self.map, edge), self.ask(edge));
        if below.sight == is_closed { below } else { Blocks::wall_if(is_closed) }
    }
}

impl<M: TileMap, F: Fn(Edge) -> bool> TileMap for Layered<M, Layer<Edge, bool, F>> {
    forward!(|this| this.map; bounds links tiles haze haze_height low_walls elevation standing_height tiling);

    #[inline]
    fn has_thin_wall(&self, edge: Edge) -> bool {
        self.ask(edge)
    }

    #[inline]
    fn edge_blocks_shots(&self, edge: Edge) -> bool {
        self.blocks(edge).shots
    }

    #[inline]
    fn edge_blocks_steps(&self, edge: Edge) -> bool {
        self.blocks(edge).steps
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area) && self.tiling().all_edges(area, |edge| !self.ask(edge))
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        self.map.packed().with_other_thin_walls()
    }
}

impl<M: TileMap, F: Fn(Edge) -> u16> TileMap for Layered<M, Layer<Edge, u16, F>> {
    forward!(|this| this.map; bounds links tiles edges haze haze_height elevation standing_height tiling);

    #[inline]
    fn low_wall(&self, edge: Edge) -> u16 {
        self.ask(edge)
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area) && self.tiling().all_edges(area, |edge| self.ask(edge) == 0)
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        self.map.packed().without(Property::LowWalls)
    }
}

impl<M: TileMap, F: Fn(IVec2) -> u8> TileMap for Layered<M, Layer<IVec2, u8, F>> {
    forward!(|this| this.map; bounds links tiles edges haze_height low_walls elevation standing_height tiling);

    #[inline]
    fn haze(&self, tile: IVec2) -> u8 {
        self.ask(tile)
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area) && area.all_tiles(|tile| self.ask(tile) == 0)
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        self.map.packed().without(Property::Haze)
    }
}

impl<M: TileMap, F: Fn(IVec2) -> u16> TileMap for Layered<M, Layer<IVec2, u16, F>> {
    // A plain area has no haze, so its height does not matter.
    forward!(|this| this.map; bounds links tiles edges haze low_walls elevation standing_height tiling plain);

    #[inline]
    fn haze_height(&self, tile: IVec2) -> u16 {
        self.ask(tile)
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        self.map.packed().without(Property::HazeHeights)
    }
}

impl<M: TileMap, F: Fn(IVec2) -> i16> TileMap for Layered<M, Layer<IVec2, i16, F>> {
    forward!(|this| this.map; bounds links tiles edges haze haze_height low_walls standing_height tiling);

    #[inline]
    fn elevation(&self, tile: IVec2) -> i16 {
        self.ask(tile)
    }

    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        self.map.is_plain(area) && area.all_tiles(|tile| self.ask(tile) == 0)
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        self.map.packed().without(Property::Elevation)
    }
}

#[warn(clippy::missing_trait_methods)]
impl<M: TileMap> TileMap for Layered<M, u16> {
    forward!(|this| this.map; bounds links tiles edges haze haze_height low_walls elevation tiling changes plain packed);

    #[inline]
    fn standing_height(&self) -> u16 {
        self.layer
    }
}

#[warn(clippy::missing_trait_methods)]
impl<M: TileMap> TileMap for Layered<M, &ChangeLog> {
    forward!(|this| this.map; bounds links tiles edges haze haze_height low_walls elevation standing_height tiling plain packed);

    #[inline]
    fn changes(&self) -> Option<&ChangeLog> {
        Some(self.layer)
    }
}

#[warn(clippy::missing_trait_methods)]
impl<M: TileMap> TileMap for Layered<M, Tiling> {
    forward!(|this| this.map; bounds links tiles edges haze haze_height low_walls elevation standing_height changes packed);

    #[inline]
    fn tiling(&self) -> Tiling {
        self.layer
    }

    /// The map's own `is_plain` does not look at the edges that this tiling adds.
    #[inline]
    fn is_plain(&self, area: Bounds) -> bool {
        let is_open = |edge| !self.has_thin_wall(edge) && self.low_wall(edge) == 0;
        self.packed().plain().is_some()
            || (self.map.is_plain(area) && self.layer.all_edges(area, is_open))
    }
}
