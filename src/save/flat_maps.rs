//! The forms of an `OpacityMap` and a `TerrainMap`.

use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::checksum::{Checksum, require};
use super::form::{VersionedForm, save_versioned};
use super::geometry::{add_links, add_tiling, check_links};
use super::version::{AddedField, Version};
use crate::map::{
    Blocks, Bounds, DEFAULT_STANDING_HEIGHT, Edge, OneWay, OpacityMap, TerrainMap, TileMap, Tiling,
};

save_versioned!(OpacityMap, OpacityForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "OpacityMap", expecting = "a saved OpacityMap")]
struct OpacityForm {
    #[serde(skip_deserializing)]
    version: Version,
    bounds: Bounds,
    /// One bit for each tile, row by row, from the lowest bit of each byte.
    opaque: Vec<u8>,
    checksum: u32,
    #[serde(default)]
    standing_height: AddedField<u16, 4>,
}

impl From<&OpacityMap> for OpacityForm {
    fn from(map: &OpacityMap) -> Self {
        let bounds = map.bounds();
        let mut opaque = vec![0; bounds.area().div_ceil(8) as usize];
        for (index, tile) in bounds.tiles().enumerate() {
            opaque[index / 8] |= u8::from(map.is_opaque(tile)) << (index % 8);
        }
        Self {
            version: Version::CURRENT,
            bounds,
            checksum: checksum_of(bounds, &opaque, Some(map.standing_height())).value(),
            opaque,
            standing_height: AddedField::new(map.standing_height()),
        }
    }
}

fn checksum_of(bounds: Bounds, opaque: &[u8], standing_height: Option<u16>) -> Checksum {
    let mut sum = Checksum::new();
    sum.add_numbers(bounds.min().to_array());
    sum.add_numbers(bounds.max().to_array());
    sum.add_bytes(opaque);
    sum.add_numbers(standing_height);
    sum
}

impl VersionedForm for OpacityForm {
    type Value = OpacityMap;

    const NAME: &'static str = "OpacityMap";
    const FIELDS: &'static [&'static str] =
        &["version", "bounds", "opaque", "checksum", "standing_height"];
    const FIELDS_IN_VERSION_THREE: usize = 4;

    fn restore(self, version: Version) -> Result<OpacityMap, String> {
        let bounds = self.bounds;
        require(
            self.opaque.len() as u64 == bounds.area().div_ceil(8),
            "a map's tiles do not fill its bounds",
        )?;
        bounds.check_storable().map_err(|error| error.to_string())?;
        let standing_height = self.standing_height.get_if_saved(version, "standing_height")?;
        checksum_of(bounds, &self.opaque, standing_height).verify(self.checksum)?;
        let is_set = |index: usize| self.opaque[index / 8] >> (index % 8) & 1 != 0;
        let mut map = OpacityMap::from_fn(bounds, |tile| is_set(bounds.index_inside(tile)));
        map.set_standing_height(standing_height.unwrap_or(DEFAULT_STANDING_HEIGHT));
        Ok(map)
    }
}

save_versioned!(TerrainMap, TerrainForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "TerrainMap", expecting = "a saved TerrainMap")]
struct TerrainForm {
    #[serde(skip_deserializing)]
    version: Version,
    opacity: OpacityMap,
    haze: Vec<u8>,
    thin_walls: Vec<Edge>,
    checksum: u32,
    #[serde(default)]
    elevation: AddedField<Vec<i16>>,
    #[serde(default)]
    low_walls: AddedField<Vec<(Edge, u16)>>,
    #[serde(default)]
    tiling: AddedField<Tiling>,
    #[serde(default)]
    haze_heights: AddedField<Vec<u16>, 3>,
    #[serde(default)]
    tile_blocks: AddedField<Vec<(IVec2, Blocks)>, 4>,
    #[serde(default)]
    edge_blocks: AddedField<Vec<(Edge, Blocks)>, 4>,
    #[serde(default)]
    links: AddedField<Vec<OneWay>, 4>,
}

/// All that a terrain map has beside its opacity. What an earlier version lacks is empty or the default.
#[derive(Default)]
pub(super) struct TerrainContents {
    pub haze: Vec<u8>,
    pub thin_walls: Vec<Edge>,
    pub elevation: Vec<i16>,
    pub low_walls: Vec<(Edge, u16)>,
    pub tiling: Tiling,
    pub haze_heights: Vec<u16>,
    /// Those that block something, but not everything.
    pub tile_blocks: Vec<(IVec2, Blocks)>,
    pub edge_blocks: Vec<(Edge, Blocks)>,
    pub links: Vec<OneWay>,
}

impl TerrainContents {
    fn of(map: &TerrainMap) -> Self {
        Self {
            haze: tile_values(map.bounds(), 0, |tile| map.haze(tile)),
            elevation: tile_values(map.bounds(), 0, |tile| map.elevation(tile)),
            haze_heights: tile_values(map.bounds(), u16::MAX, |tile| map.haze_height(tile)),
            tile_blocks: map
                .unlike_tiles()
                .map(|tile| (tile, Blocks::of_tile(map, tile)))
                .collect(),
            ..Self::of_edges(map)
        }
    }

    /// Only its tiling, its links and what is on its edges.
    pub fn of_edges(map: &TerrainMap) -> Self {
        Self {
            thin_walls: map.thin_walls().collect(),
            low_walls: map.low_walls().collect(),
            edge_blocks: map
                .unlike_edges()
                .map(|edge| (edge, Blocks::of_edge(map, edge)))
                .collect(),
            tiling: map.tiling(),
            links: map.links.table.iter().collect(),
            ..Self::default()
        }
    }

    pub fn checksum(&self, version: Version) -> Checksum {
        let coordinates = |edge: Edge| edge.tiles().into_iter().flat_map(|tile| tile.to_array());
        let mut sum = Checksum::new();
        sum.add_bytes(&self.haze);
        for &edge in &self.thin_walls {
            sum.add_numbers(coordinates(edge));
        }
        if version == Version::One {
            return sum;
        }
        sum.add_numbers(self.elevation.iter().copied());
        for &(edge, height) in &self.low_walls {
            sum.add_numbers(coordinates(edge));
            sum.add_numbers([height]);
        }
        add_tiling(&mut sum, self.tiling);
        sum.add_numbers(self.haze_heights.iter().copied());
        let flags = |blocks: Blocks| [blocks.sight, blocks.shots, blocks.steps].map(i32::from);
        for &(tile, blocks) in &self.tile_blocks {
            sum.add_numbers(tile.to_array().into_iter().chain(flags(blocks)));
        }
        for &(edge, blocks) in &self.edge_blocks {
            sum.add_numbers(coordinates(edge).chain(flags(blocks)));
        }
        add_links(&mut sum, &self.links);
        sum
    }

    /// Checks that everything lies on a map with these bounds, so that `write_to` cannot panic.
    pub fn check_fits(&self, bounds: Bounds, version: Version) -> Result<(), String> {
        let fills_bounds = |len: usize| len as u64 == bounds.area();
        // Version 1 always lists the haze of every tile.
        let is_haze_left_out = self.haze.is_empty() && version != Version::One;
        require(
            is_haze_left_out || fills_bounds(self.haze.len()),
            "a map's haze does not fill its bounds",
        )?;
        require(
            self.elevation.is_empty() || fills_bounds(self.elevation.len()),
            "a map's elevation does not fill its bounds",
        )?;
        require(
            self.haze_heights.is_empty() || fills_bounds(self.haze_heights.len()),
            "a map's haze heights do not fill its bounds",
        )?;
        let low_walls = self.low_walls.iter().map(|(edge, _)| edge);
        require(
            self.tile_blocks.iter().all(|&(tile, _)| bounds.contains(tile)),
            "a tile is outside its map",
        )?;
        for edge in self
            .thin_walls
            .iter()
            .chain(low_walls)
            .chain(self.edge_blocks.iter().map(|(edge, _)| edge))
        {
            let [a, b] = edge.tiles();
            require(self.tiling.edge(a, b).is_some(), "a wall's tiles share no side")?;
            require(bounds.contains(a) && bounds.contains(b), "a wall is outside its map")?;
        }
        check_links(&self.links, |cell| cell.z == 0 && bounds.contains(cell.truncate()))
    }

    /// The map must have its tiling already.
    pub fn write_to(self, map: &mut TerrainMap) {
        for (tile, haze) in map.bounds().tiles().zip(self.haze) {
            map.set_haze(tile, haze);
        }
        for (tile, elevation) in map.bounds().tiles().zip(self.elevation) {
            map.set_elevation(tile, elevation);
        }
        for (tile, height) in map.bounds().tiles().zip(self.haze_heights) {
            map.set_haze_height(tile, height);
        }
        for edge in self.thin_walls {
            map.set_thin_wall(edge, true);
        }
        for (edge, height) in self.low_walls {
            map.set_low_wall(edge, height);
        }
        for (tile, blocks) in self.tile_blocks {
            map.set_blocks(tile, blocks);
        }
        for (edge, blocks) in self.edge_blocks {
            map.set_edge_blocks(edge, blocks);
        }
        self.links.into_iter().for_each(|link| map.links.table.insert(link));
    }
}

/// A value for each tile, row by row, or no values if all are `usual`.
fn tile_values<T: PartialEq>(bounds: Bounds, usual: T, value: impl Fn(IVec2) -> T) -> Vec<T> {
    let is_blank = bounds.all_tiles(|tile| value(tile) == usual);
    if is_blank { Vec::new() } else { bounds.tiles().map(value).collect() }
}

impl From<&TerrainMap> for TerrainForm {
    fn from(map: &TerrainMap) -> Self {
        let contents = TerrainContents::of(map);
        let version = Version::CURRENT;
        Self {
            version,
            opacity: map.opacity().clone(),
            checksum: contents.checksum(version).value(),
            haze: contents.haze,
            thin_walls: contents.thin_walls,
            elevation: AddedField::new(contents.elevation),
            low_walls: AddedField::new(contents.low_walls),
            tiling: AddedField::new(contents.tiling),
            haze_heights: AddedField::new(contents.haze_heights),
            tile_blocks: AddedField::new(contents.tile_blocks),
            edge_blocks: AddedField::new(contents.edge_blocks),
            links: AddedField::new(contents.links),
        }
    }
}

impl VersionedForm for TerrainForm {
    type Value = TerrainMap;

    const NAME: &'static str = "TerrainMap";
    const FIELDS: &'static [&'static str] = &[
        "version",
        "opacity",
        "haze",
        "thin_walls",
        "checksum",
        "elevation",
        "low_walls",
        "tiling",
        "haze_heights",
        "tile_blocks",
        "edge_blocks",
        "links",
    ];
    const FIELDS_IN_VERSION_ONE: usize = 5;
    const FIELDS_IN_VERSION_TWO: usize = 8;
    const FIELDS_IN_VERSION_THREE: usize = 9;

    fn restore(self, version: Version) -> Result<TerrainMap, String> {
        let contents = TerrainContents {
            haze: self.haze,
            thin_walls: self.thin_walls,
            elevation: self.elevation.get(version, "elevation")?,
            low_walls: self.low_walls.get(version, "low_walls")?,
            tiling: self.tiling.get(version, "tiling")?,
            haze_heights: self.haze_heights.get(version, "haze_heights")?,
            tile_blocks: self.tile_blocks.get(version, "tile_blocks")?,
            edge_blocks: self.edge_blocks.get(version, "edge_blocks")?,
            links: self.links.get(version, "links")?,
        };
        let mut map = TerrainMap::from(self.opacity);
        map.set_tiling(contents.tiling).map_err(|error| error.to_string())?;
        contents.check_fits(map.bounds(), version)?;
        contents.checksum(version).verify(self.checksum)?;
        contents.write_to(&mut map);
        Ok(map)
    }
}
