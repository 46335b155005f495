//! The terrain as one team last saw it.
//!
//! A tile is recorded when it is discovered, and again when it is in sight and the map has changed there since. With it go the
//! edges around it, and the floors below and above it.

use alloc::collections::BTreeMap;
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use glam::{IVec2, IVec3};

use crate::bitmap::{BitChunk, Bitmap, CHUNK_SIDE, ChunkKey, ChunkMap, Region, Row};
use crate::bits::low_bits;
use crate::fog::Exploration;
use crate::map::{Blocks, Bounds, Edge, Packed, TileMap, Tiling, Walls, bulk, widen};
use crate::sight::read::DynMap;
use crate::space::{Edits, Shape, SharedSpace, Space};
use crate::storeys::{DynStack, TileMap3d};

#[derive(Clone, Debug, Default)]
pub(crate) struct KnownTerrain {
    pub shape: Shape,
    pub chunks: ChunkMap<Box<KnownChunk>>,
    /// The edges with anything on them, by their storey and their two tiles.
    pub edges: BTreeMap<(i32, [[i32; 2]; 2]), KnownEdge>,
    /// The cells that are known to have no floor.
    pub holes: Bitmap,
    /// The recorded tiles that the map has not changed since.
    fresh: Bitmap,
    /// Whether any chunk has had ground that is not plain, or a tile that blocks some things but not all.
    has_details: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct KnownChunk {
    /// Never empty.
    pub recorded: BitChunk,
    /// The tiles that block sight, shots and steps.
    pub blocks: [BitChunk; 3],
    /// Row by row, or empty if all is plain.
    pub ground: Vec<Ground>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ground {
    pub elevation: i16,
    pub haze: u8,
    pub haze_height: u16,
}

impl Ground {
    pub const PLAIN: Self = Self { elevation: 0, haze: 0, haze_height: u16::MAX };

    fn of(map: &dyn TileMap, tile: IVec2) -> Self {
        let haze = map.haze(tile);
        Self {
            elevation: map.elevation(tile),
            haze,
            haze_height: if haze == 0 { u16::MAX } else { map.haze_height(tile) },
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct KnownEdge {
    pub blocks: Blocks,
    pub low_wall: u16,
}

impl KnownChunk {
    #[inline]
    pub fn ground(&self, tile: IVec2) -> Ground {
        let (x, y) = ChunkKey::position_of(tile);
        self.ground.get(y * CHUNK_SIDE + x).copied().unwrap_or(Ground::PLAIN)
    }

    pub fn set_ground(&mut self, tile: IVec2, ground: Ground) {
        if self.ground(tile) != ground {
            let (x, y) = ChunkKey::position_of(tile);
            self.ground.resize(CHUNK_SIDE * CHUNK_SIDE, Ground::PLAIN);
            self.ground[y * CHUNK_SIDE + x] = ground;
        }
    }

    fn has_details(&self) -> bool {
        let [sight, shots, steps] = &self.blocks;
        !self.ground.is_empty() || sight != shots || sight != steps
    }
}

// Recording.
impl KnownTerrain {
    /// Ends an update of `exploration`, in which the team also explores the `buildings` that it sees.
    pub fn update(
        &mut self,
        map: &SharedSpace<'_>,
        edits: &Edits,
        exploration: &mut Exploration,
        buildings: impl Iterator<Item = Region>,
    ) {
        self.shape = map.bare().shape();
        let mut keys = self.follow(edits);
        if edits.is_everywhere {
            keys.extend(exploration.visible().map(|(key, _)| key));
        }
        keys.extend(exploration.changes.reviewed.iter().map(|region| region.key()));
        for key in keys {
            let Some(visible) = exploration.chunk(key).map(|chunk| &chunk.visible) else {
                continue;
            };
            let outdated =
                self.fresh.get(key).map_or_else(|| visible.clone(), |fresh| visible.without(fresh));
            if !outdated.is_empty() {
                map.lend(|map| self.record(map, key, &outdated));
                self.fresh.add_cells(key, &outdated);
            }
        }

        // What was revealed shows the terrain, but not who stands on it.
        let unrecorded = |start: IVec3, bits: u64| {
            bits & !self.chunks.row_of(widen(start.truncate()), start.z, |chunk| &chunk.recorded)
        };
        let revealed = exploration
            .changes
            .discovered
            .iter()
            .map(|&row| Row { bits: unrecorded(row.start, row.bits), ..row });
        Bitmap::from_iter(revealed)
            .iter()
            .for_each(|(key, tiles)| self.record(&map.bare(), key, tiles));

        let shape = self.shape;
        for part in buildings.flat_map(|body| shape.parts_of(body)).flat_map(Region::parts) {
            let discovered =
                exploration.discover(part.key(), &BitChunk::of_area(part.key(), part.area));
            map.lend(|map| self.record(map, part.key(), &discovered));
        }
    }

    /// Notes what is no longer fresh. Returns the chunks of that, unless it is everything.
    fn follow(&mut self, edits: &Edits) -> Vec<ChunkKey> {
        if edits.is_everywhere {
            self.fresh = Bitmap::default();
        }
        let mut keys = Vec::new();
        for (area, storeys) in &edits.areas {
            // An edge also shows from its other tile, and a floor from the cell below.
            for area in self.shape.tiling.wrap_with_margin(*area, 1) {
                for key in
                    self.fresh.keys_in(area, storeys.start().saturating_sub(1)..=*storeys.end())
                {
                    self.fresh.remove_cells(key, &BitChunk::of_area(key, area));
                    keys.push(key);
                }
            }
        }
        keys
    }

    /// Copies some tiles of a chunk from a map, as far as that has them.
    pub fn record(&mut self, map: &Space<'_>, key: ChunkKey, tiles: &BitChunk) {
        let shape = map.shape();
        let tiles = tiles.intersection(&BitChunk::of_area(key, shape.bounds_on(key.z)));
        if tiles.is_empty() {
            return;
        }
        map.on_storey(key.z, |storey| {
            self.record_tiles(storey, key, &tiles);
            self.record_edges(storey, key, &tiles);
        });
        let floors = if shape.storey_height.is_some() {
            key.z..shape.end.min(key.z.saturating_add(2))
        } else {
            0..0
        };
        for key in floors.map(|z| ChunkKey { z, ..key }) {
            let mut holes = BitChunk::default();
            tiles
                .cells(key)
                .filter(|&cell| !map.has_floor(cell))
                .for_each(|cell| holes.insert(cell.truncate()));
            self.holes.remove_cells(key, &tiles);
            self.holes.add_cells(key, &holes);
        }
    }

    fn record_tiles(&mut self, storey: &DynMap<'_>, key: ChunkKey, tiles: &BitChunk) {
        let (chunk, map) = (self.chunks.get_or_default(key), storey.reader.as_map());
        chunk.recorded.add(tiles);
        for run in tiles.rows(key).filter_map(|row| row.run().trimmed()) {
            let (x, y) = ChunkKey::position_of(run.start);
            for (plane, walls) in
                chunk.blocks.iter_mut().zip([Walls::Sight, Walls::BlindShots, Walls::Steps])
            {
                let blocked = bulk::wall_run(map, walls, run.start, 0, run.bits.ilog2() + 1);
                plane.0[y] = plane.0[y] & !(run.bits << x) | (blocked & run.bits) << x;
            }
        }
        if !(chunk.ground.is_empty() && map.is_plain(tiles.hull(key))) {
            tiles.cells(key).for_each(|cell| {
                chunk.set_ground(cell.truncate(), Ground::of(map, cell.truncate()))
            });
        }
        self.has_details = self.has_details || chunk.has_details();
    }

    fn record_edges(&mut self, storey: &DynMap<'_>, key: ChunkKey, tiles: &BitChunk) {
        let (map, tiling) = (storey.reader.as_map(), storey.tiling);
        let has_any = |area: Bounds| {
            let area = area.intersection(storey.bounds);
            !area.is_empty()
                && [Walls::AimedShots, Walls::Steps]
                    .into_iter()
                    .any(|walls| storey.with_walls(walls).reader.has_area_edge_walls(area))
        };
        if self.edges.is_empty() && !tiling.wrap_with_margin(tiles.hull(key), 1).any(has_any) {
            return;
        }
        for tile in tiles.cells(key).map(IVec3::truncate) {
            let neighbours = tiling.neighbours(tile).filter(|&other| storey.bounds.contains(other));
            for edge in neighbours.filter_map(|other| tiling.edge(tile, other)) {
                match (KnownEdge {
                    blocks: Blocks::of_edge(map, edge),
                    low_wall: map.low_wall(edge),
                }) {
                    open if open == KnownEdge::default() => {
                        _ = self.edges.remove(&key_of(edge, key.z))
                    }
                    known => _ = self.edges.insert(key_of(edge, key.z), known),
                }
            }
        }
    }

    /// Copies the tiles that `ally` has recorded and this has not.
    pub fn learn_from(&mut self, ally: &Self) {
        let (flat, stack) = (&ally.on_storey(0), &ally);
        let map = match ally.shape.storey_height {
            None => Space::flat(DynMap::new(&flat)),
            Some(_) => Space::storeys(DynStack::new(stack, 0)),
        };
        for (key, chunk) in ally.chunks.iter() {
            let own = self.chunks.get(key).map(|own| own.recorded.clone()).unwrap_or_default();
            self.record(&map, key, &chunk.recorded.without(&own));
        }
    }

    /// Drops what it has of the tiles in some regions that are no longer explored.
    pub fn forget_unseen(&mut self, regions: &[Region], exploration: &Exploration) {
        let mut has_forgotten = false;
        for key in Vec::from_iter(
            regions.iter().flat_map(|&Region { area, z }| self.chunks.keys_in(area, z..=z)),
        ) {
            let Some(chunk) = self.chunks.get_mut(key) else { continue };
            let explored =
                exploration.chunk(key).map(|chunk| chunk.explored.clone()).unwrap_or_default();
            let unseen = chunk.recorded.without(&explored);
            if unseen.is_empty() {
                continue;
            }
            has_forgotten = true;
            chunk
                .blocks
                .iter_mut()
                .chain([&mut chunk.recorded])
                .for_each(|plane| *plane = plane.without(&unseen));
            unseen.cells(key).for_each(|cell| chunk.set_ground(cell.truncate(), Ground::PLAIN));
            if chunk.recorded.is_empty() {
                self.chunks.remove(key);
            }
            self.fresh.remove_cells(key, &unseen);
            // A floor stays known by the cell on its other side.
            for (floor_z, other_z) in [
                (key.z, key.z.saturating_sub(1)),
                (key.z.saturating_add(1), key.z.saturating_add(1)),
            ] {
                let other = self
                    .chunks
                    .get(ChunkKey { z: other_z, ..key })
                    .map(|other| other.recorded.clone());
                self.holes.remove_cells(
                    ChunkKey { z: floor_z, ..key },
                    &unseen.without(&other.unwrap_or_default()),
                );
            }
        }
        if has_forgotten {
            let is_recorded = |cell: IVec3| {
                self.chunks
                    .get(ChunkKey::of(cell))
                    .is_some_and(|chunk| chunk.recorded.contains(cell.truncate()))
            };
            self.edges.retain(|&(z, tiles), _| {
                tiles.into_iter().any(|[x, y]| is_recorded(IVec3::new(x, y, z)))
            });
        }
    }

    /// Adds a chunk from a save.
    #[cfg(feature = "serde")]
    pub fn insert(&mut self, key: ChunkKey, chunk: KnownChunk) {
        self.has_details |= chunk.has_details();
        **self.chunks.get_or_default(key) = chunk;
    }

    pub fn on_storey(&self, z: i32) -> KnownStorey<'_> {
        KnownStorey { known: self, z }
    }
}

fn key_of(edge: Edge, z: i32) -> (i32, [[i32; 2]; 2]) {
    (z, edge.tiles().map(<[i32; 2]>::from))
}

impl PartialEq for KnownTerrain {
    fn eq(&self, other: &Self) -> bool {
        let are_alike = |key, own: &KnownChunk, other: &KnownChunk| {
            (&own.recorded, &own.blocks) == (&other.recorded, &other.blocks)
                && own
                    .recorded
                    .cells(key)
                    .all(|cell| own.ground(cell.truncate()) == other.ground(cell.truncate()))
        };
        (self.chunks.len(), &self.edges) == (other.chunks.len(), &other.edges)
            && self.holes.iter().eq(other.holes.iter())
            && self.chunks.iter().all(|(key, own)| {
                other.chunks.get(key).is_some_and(|other| are_alike(key, own, other))
            })
    }
}

/// One storey of what a team knows, as a map.
#[derive(Clone, Copy)]
pub(crate) struct KnownStorey<'a> {
    known: &'a KnownTerrain,
    z: i32,
}

impl KnownStorey<'_> {
    #[inline]
    fn chunk(&self, tile: IVec2) -> Option<&KnownChunk> {
        self.known.chunks.get(ChunkKey::of(tile.extend(self.z))).map(|chunk| &**chunk)
    }

    /// For sight, shots or steps, by their index.
    #[inline]
    fn blocks(&self, tile: IVec2, plane: usize) -> bool {
        self.chunk(tile).is_some_and(|chunk| chunk.blocks[plane].contains(tile))
    }

    #[inline]
    fn ground(&self, tile: IVec2) -> Ground {
        self.chunk(tile).map_or(Ground::PLAIN, |chunk| chunk.ground(tile))
    }

    #[inline]
    fn edge(&self, edge: Edge) -> KnownEdge {
        self.known.edges.get(&key_of(edge, self.z)).copied().unwrap_or_default()
    }

    fn has_only_walls(&self) -> bool {
        !self.known.has_details && self.known.edges.is_empty()
    }
}

impl TileMap for KnownStorey<'_> {
    fn bounds(&self) -> Bounds {
        self.known.shape.bounds
    }

    fn tiling(&self) -> Tiling {
        self.known.shape.tiling
    }

    fn standing_height(&self) -> u16 {
        self.known.shape.standing_height
    }

    fn is_opaque(&self, tile: IVec2) -> bool {
        self.blocks(tile, 0)
    }

    fn blocks_shots(&self, tile: IVec2) -> bool {
        self.blocks(tile, 1)
    }

    fn blocks_steps(&self, tile: IVec2) -> bool {
        self.blocks(tile, 2)
    }

    fn haze(&self, tile: IVec2) -> u8 {
        self.ground(tile).haze
    }

    fn haze_height(&self, tile: IVec2) -> u16 {
        self.ground(tile).haze_height
    }

    fn elevation(&self, tile: IVec2) -> i16 {
        self.ground(tile).elevation
    }

    fn has_thin_wall(&self, edge: Edge) -> bool {
        self.edge(edge).blocks.sight
    }

    fn edge_blocks_shots(&self, edge: Edge) -> bool {
        self.edge(edge).blocks.shots
    }

    fn edge_blocks_steps(&self, edge: Edge) -> bool {
        self.edge(edge).blocks.steps
    }

    fn low_wall(&self, edge: Edge) -> u16 {
        self.edge(edge).low_wall
    }

    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        self.known.chunks.row_of(widen(start), self.z, |chunk| &chunk.blocks[0]) & low_bits(len)
    }

    fn packed(&self) -> Packed<'_> {
        if self.has_only_walls() { Packed::only_walls(None) } else { Packed::default() }
    }

    fn is_plain(&self, _: Bounds) -> bool {
        self.has_only_walls()
    }
}

impl TileMap3d for KnownTerrain {
    fn storeys(&self) -> Range<i32> {
        self.shape.storeys()
    }

    fn storey(&self, z: i32) -> impl TileMap {
        self.on_storey(z)
    }

    fn storey_height(&self) -> u16 {
        self.shape.storey_height.unwrap_or(1)
    }

    fn standing_height(&self) -> u16 {
        self.shape.standing_height
    }

    fn has_floor(&self, cell: IVec3) -> bool {
        !self.holes.contains(cell)
    }
}
