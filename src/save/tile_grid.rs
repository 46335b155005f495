//! The form of a `TileGrid`. What its tiles mean is not saved, so a game may change that between its releases.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::checksum::require;
use super::flat_maps::TerrainContents;
use super::form::{VersionedForm, read};
use super::geometry::add_bounds;
use super::version::Version;
use crate::map::{Blocks, Bounds, Edge, OneWay, Terrain, TerrainMap, TileGrid, TileMap, Tiling};

#[derive(Serialize, Deserialize)]
#[serde(rename = "TileGrid", expecting = "a saved TileGrid")]
struct GridForm<T> {
    #[serde(skip_deserializing)]
    version: Version,
    bounds: Bounds,
    tiles: Vec<T>,
    tiling: Tiling,
    standing_height: u16,
    thin_walls: Vec<Edge>,
    edge_blocks: Vec<(Edge, Blocks)>,
    low_walls: Vec<(Edge, u16)>,
    links: Vec<OneWay>,
    /// Of all but the tiles, whose type is the game's.
    checksum: u32,
}

fn checksum_of(
    bounds: Bounds,
    standing_height: u16,
    edges: &TerrainContents,
) -> super::checksum::Checksum {
    let mut sum = edges.checksum(Version::Four);
    add_bounds(&mut sum, bounds);
    sum.add_numbers([standing_height]);
    sum
}

impl<T: Serialize> Serialize for TileGrid<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (bounds, standing_height) = (self.bounds(), self.standing_height());
        let edges = TerrainContents::of_edges(self.terrain());
        let form = GridForm {
            version: Version::CURRENT,
            bounds,
            tiles: self.iter().map(|(_, value)| value).collect(),
            tiling: edges.tiling,
            standing_height,
            checksum: checksum_of(bounds, standing_height, &edges).value(),
            thin_walls: edges.thin_walls,
            edge_blocks: edges.edge_blocks,
            low_walls: edges.low_walls,
            links: edges.links,
        };
        form.serialize(serializer)
    }
}

impl<'de, T: Terrain + DeserializeOwned> Deserialize<'de> for TileGrid<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read::<GridForm<T>, D>(deserializer)
    }
}

impl<T: Terrain + DeserializeOwned> VersionedForm for GridForm<T> {
    type Value = TileGrid<T>;

    const NAME: &'static str = "TileGrid";
    const FIELDS: &'static [&'static str] = &[
        "version",
        "bounds",
        "tiles",
        "tiling",
        "standing_height",
        "thin_walls",
        "edge_blocks",
        "low_walls",
        "links",
        "checksum",
    ];
    const SINCE: Version = Version::Four;

    fn restore(self, version: Version) -> Result<TileGrid<T>, String> {
        let Self {
            bounds,
            tiles,
            tiling,
            standing_height,
            thin_walls,
            edge_blocks,
            low_walls,
            links,
            ..
        } = self;
        require(tiles.len() as u64 == bounds.area(), "a grid's tiles do not fill its bounds")?;
        bounds.check_storable().map_err(|error| error.to_string())?;
        let edges = TerrainContents {
            tiling,
            thin_walls,
            edge_blocks,
            low_walls,
            links,
            ..TerrainContents::default()
        };
        let mut terrain = TerrainMap::new(bounds);
        terrain.set_tiling(tiling).map_err(|error| error.to_string())?;
        terrain.set_standing_height(standing_height);
        edges.check_fits(bounds, version)?;
        checksum_of(bounds, standing_height, &edges).verify(self.checksum)?;
        edges.write_to(&mut terrain);
        Ok(TileGrid::from_parts(terrain, tiles))
    }
}
