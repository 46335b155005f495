//! The terrain as one team last saw it.
//!
//! A tile is recorded when it is discovered, and again when it is in sight and the map has changed there since. With it go the
//! edges around it, the floors below and above it, and the links that start in it.

use alloc::collections::BTreeMap;
use alloc::{boxed::Box, vec::Vec};

use glam::{IVec2, IVec3};

use super::known_map::KnownMap;
use crate::bitmap::{BitChunk, Bitmap, CHUNK_SIDE, ChunkKey, ChunkMap, Region, Row};
use crate::fog::Exploration;
use crate::map::{Blocks, Bounds, Edge, LinkTable, Links, OneWay, TileMap, Walls, bulk, widen};
use crate::sight::read::DynMap;
use crate::space::{Edits, Shape, SharedSpace, Space};

#[derive(Clone, Debug, Default)]
pub(crate) struct KnownTerrain {
    pub shape: Shape,
    pub chunks: ChunkMap<Box<KnownChunk>>,
    /// The edges with anything on them, by their storey and their two tiles.
    pub edges: BTreeMap<(i32, [[i32; 2]; 2]), KnownEdge>,
    /// The cells that are known to have no floor.
    pub holes: Bitmap,
    /// The known links. Only the table for this kind of map is used, and the other is empty.
    pub(super) flat_links: Links,
    pub(super) stack_links: Links<IVec3>,
    /// The recorded tiles that the map has not changed since.
    fresh: Bitmap,
    /// Whether any chunk has had ground that is not plain, or a tile that blocks some things but not all.
    pub(super) has_details: bool,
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

    /// Takes the edited tiles out of `fresh`, and returns their chunks. The list need not be complete if the map has changed everywhere.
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

    /// Copies some tiles of a chunk from a map. Those that are off the map are left out.
    pub fn record(&mut self, map: &Space<'_>, key: ChunkKey, tiles: &BitChunk) {
        let shape = map.shape();
        let tiles = tiles.intersection(&BitChunk::of_area(key, shape.bounds_on(key.z)));
        if tiles.is_empty() {
            return;
        }
        // After a reset, an ally can tell of tiles before any update has told of the map.
        if self.shape == Shape::default() {
            self.shape = shape;
        }
        map.on_storey(key.z, |storey| {
            self.record_tiles(storey, key, &tiles);
            self.record_edges(storey, key, &tiles);
        });
        self.record_links(map, key, &tiles);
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

    fn record_links(&mut self, map: &Space<'_>, key: ChunkKey, tiles: &BitChunk) {
        self.forget_links(key, tiles);
        map.visit_links(key.z, |table, up| {
            let links = table.starting_in(tiles.hull(key), key.z - up.z, false);
            for link in links.filter(|link| tiles.contains(link.from.truncate())) {
                // Of a storey's link and the stack's between the same cells, a creature takes the shorter.
                let (from, to, known) = (link.from + up, link.to + up, self.link_table_mut());
                let length =
                    known.length(from, to).map_or(link.length, |other| other.min(link.length));
                known.insert(OneWay { from, to, length });
            }
        });
    }

    fn forget_links(&mut self, key: ChunkKey, tiles: &BitChunk) {
        let table = self.link_table_mut();
        if !table.is_empty() {
            let links = table.starting_in(tiles.hull(key), key.z, false);
            for link in Vec::from_iter(links.filter(|link| tiles.contains(link.from.truncate()))) {
                table.remove(link.from, link.to);
            }
        }
    }

    pub fn link_table(&self) -> &LinkTable {
        if self.shape.storey_height.is_some() {
            &self.stack_links.table
        } else {
            &self.flat_links.table
        }
    }

    pub fn link_table_mut(&mut self) -> &mut LinkTable {
        if self.shape.storey_height.is_some() {
            &mut self.stack_links.table
        } else {
            &mut self.flat_links.table
        }
    }

    /// Copies the tiles that `ally` has recorded and this has not.
    pub fn learn_from(&mut self, ally: &Self) {
        for (key, chunk) in ally.chunks.iter() {
            let own = self.chunks.get(key).map(|own| own.recorded.clone()).unwrap_or_default();
            ally.as_map().lend(|map| self.record(map, key, &chunk.recorded.without(&own)));
        }
    }

    /// Within `regions`, drops the records of the tiles that are no longer explored.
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
            self.forget_links(key, &unseen);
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

    pub fn as_map(&self) -> KnownMap<'_> {
        KnownMap { known: self, z: 0, unseen_elevation: 0 }
    }
}

pub(super) fn key_of(edge: Edge, z: i32) -> (i32, [[i32; 2]; 2]) {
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
        (self.chunks.len(), &self.edges, self.link_table())
            == (other.chunks.len(), &other.edges, other.link_table())
            && self.holes.iter().eq(other.holes.iter())
            && self.chunks.iter().all(|(key, own)| {
                other.chunks.get(key).is_some_and(|other| are_alike(key, own, other))
            })
    }
}
