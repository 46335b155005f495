use alloc::{
    string::{String, ToString},
    vec,
    vec::Vec,
};

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::version::{Added, Form, Version};
use super::{Checksum, require, save_as, save_versioned};
use crate::map::{Bounds, Edge, HexLayout, OpacityMap, TerrainMap, Tiling, Wrap};

save_as!(Bounds, BoundsForm);
save_as!(Edge, EdgeForm);
save_as!(Tiling, TilingForm);
save_versioned!(OpacityMap, OpacityForm);
save_versioned!(TerrainMap, TerrainForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Bounds", expecting = "a saved Bounds")]
struct BoundsForm {
    min: IVec2,
    max: IVec2,
}

impl From<&Bounds> for BoundsForm {
    fn from(bounds: &Bounds) -> Self {
        Self { min: bounds.min(), max: bounds.max() }
    }
}

impl BoundsForm {
    fn restore(self) -> Result<Bounds, String> {
        require(self.min.cmple(self.max).all(), "bounds end before they begin")?;
        Ok(Bounds::new(self.min, self.max))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Edge", expecting = "a saved Edge")]
struct EdgeForm(IVec2, IVec2);

impl From<&Edge> for EdgeForm {
    fn from(edge: &Edge) -> Self {
        let [low, high] = edge.tiles();
        Self(low, high)
    }
}

impl EdgeForm {
    fn restore(self) -> Result<Edge, String> {
        // Any other two are neighbours in some tiling.
        require(self.0 != self.1, "an edge's tiles share no side")?;
        Ok(Edge::crossed(self.0, self.1))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Tiling", expecting = "a saved Tiling")]
struct TilingForm {
    hex: Option<HexLayout>,
    wrap: Option<(Bounds, Wrap)>,
}

impl From<&Tiling> for TilingForm {
    fn from(tiling: &Tiling) -> Self {
        Self { hex: tiling.hex_layout(), wrap: tiling.wrap() }
    }
}

impl TilingForm {
    fn restore(self) -> Result<Tiling, String> {
        let tiling = self.hex.map_or(Tiling::SQUARE, Tiling::hex);
        self.wrap
            .map_or(Ok(tiling), |(bounds, wrap)| tiling.wrapping(bounds, wrap))
            .map_err(|error| error.to_string())
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "OpacityMap", expecting = "a saved OpacityMap")]
struct OpacityForm {
    #[serde(skip_deserializing)]
    version: Version,
    bounds: Bounds,
    opaque: Vec<u8>,
    checksum: u32,
}

impl From<&OpacityMap> for OpacityForm {
    fn from(map: &OpacityMap) -> Self {
        let bounds = map.bounds();
        let mut opaque = vec![0; bounds.area().div_ceil(8) as usize];
        for (index, tile) in bounds.tiles().enumerate() {
            opaque[index / 8] |= u8::from(map.is_opaque(tile)) << (index % 8);
        }
        let form = Self { version: Version::One, bounds, opaque, checksum: 0 };
        Self { checksum: form.checksum().0, ..form }
    }
}

impl OpacityForm {
    fn checksum(&self) -> Checksum {
        let mut sum = Checksum::new();
        sum.numbers(
            [self.bounds.min(), self.bounds.max()].into_iter().flat_map(|corner| corner.to_array()),
        );
        sum.bytes(&self.opaque);
        sum
    }
}

impl Form for OpacityForm {
    type Value = OpacityMap;

    const NAME: &'static str = "OpacityMap";
    const FIELDS: (&'static [&'static str], usize) =
        (&["version", "bounds", "opaque", "checksum"], 4);

    fn restore(self, _: Version) -> Result<OpacityMap, String> {
        let bounds = self.bounds;
        require(
            self.opaque.len() as u64 == bounds.area().div_ceil(8),
            "a map's tiles do not fill its bounds",
        )?;
        bounds.check_storable().map_err(|error| error.to_string())?;
        self.checksum().verify(self.checksum)?;
        let is_set = |index: usize| self.opaque[index / 8] >> (index % 8) & 1 != 0;
        Ok(OpacityMap::from_fn(bounds, |tile| is_set(bounds.index_of(tile))))
    }
}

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
    elevation: Added<Vec<i16>>,
    #[serde(default)]
    low_walls: Added<Vec<(Edge, u16)>>,
    #[serde(default)]
    tiling: Added<Tiling>,
}

/// What version 2 adds to a map.
struct Relief {
    elevation: Vec<i16>,
    low_walls: Vec<(Edge, u16)>,
    tiling: Tiling,
}

/// A value for each tile, or none if all are zero.
fn layer_of<T: Default + PartialEq>(bounds: Bounds, value: impl Fn(IVec2) -> T) -> Vec<T> {
    let is_blank = bounds.all_tiles(|tile| value(tile) == T::default());
    if is_blank { Vec::new() } else { bounds.tiles().map(value).collect() }
}

fn terrain_checksum(haze: &[u8], thin_walls: &[Edge], relief: Option<&Relief>) -> Checksum {
    let coordinates = |edge: &Edge| edge.tiles().into_iter().flat_map(|tile| tile.to_array());
    let mut sum = Checksum::new();
    sum.bytes(haze);
    sum.numbers(thin_walls.iter().flat_map(coordinates));
    if let Some(Relief { elevation, low_walls, tiling }) = relief {
        sum.numbers(elevation.iter().copied());
        sum.numbers(
            low_walls
                .iter()
                .flat_map(|(edge, height)| coordinates(edge).chain([i32::from(*height)])),
        );
        sum.numbers([
            tiling.hex_layout().map_or(-1, |layout| layout as i32),
            tiling.wrap().map_or(-1, |(_, wrap)| wrap as i32),
        ]);
    }
    sum
}

impl From<&TerrainMap> for TerrainForm {
    fn from(map: &TerrainMap) -> Self {
        let (haze, thin_walls) =
            (layer_of(map.bounds(), |tile| map.haze(tile)), map.thin_walls().collect::<Vec<_>>());
        let elevation = layer_of(map.bounds(), |tile| map.elevation(tile));
        let relief =
            Relief { elevation, low_walls: map.low_walls().collect(), tiling: map.tiling() };
        Self {
            version: Version::Two,
            opacity: map.opacity().clone(),
            checksum: terrain_checksum(&haze, &thin_walls, Some(&relief)).0,
            haze,
            thin_walls,
            elevation: Added::new(relief.elevation),
            low_walls: Added::new(relief.low_walls),
            tiling: Added::new(relief.tiling),
        }
    }
}

impl Form for TerrainForm {
    type Value = TerrainMap;

    const NAME: &'static str = "TerrainMap";
    const FIELDS: (&'static [&'static str], usize) = (
        &[
            "version",
            "opacity",
            "haze",
            "thin_walls",
            "checksum",
            "elevation",
            "low_walls",
            "tiling",
        ],
        5,
    );

    fn restore(self, version: Version) -> Result<TerrainMap, String> {
        let relief = Relief {
            elevation: self.elevation.get(version, "elevation")?,
            low_walls: self.low_walls.get(version, "low_walls")?,
            tiling: self.tiling.get(version, "tiling")?,
        };
        let mut map = TerrainMap::from(self.opacity);
        map.set_tiling(relief.tiling).map_err(|error| error.to_string())?;
        let bounds = map.bounds();
        let fills =
            |len: usize| len as u64 == bounds.area() || (len == 0 && version != Version::One);
        require(fills(self.haze.len()), "a map's haze does not fill its bounds")?;
        require(
            relief.elevation.is_empty() || fills(relief.elevation.len()),
            "a map's elevation does not fill its bounds",
        )?;
        for [a, b] in self
            .thin_walls
            .iter()
            .chain(relief.low_walls.iter().map(|(edge, _)| edge))
            .map(|edge| edge.tiles())
        {
            require(relief.tiling.edge(a, b).is_some(), "a wall's tiles share no side")?;
            require(bounds.contains(a) && bounds.contains(b), "a wall is outside its map")?;
        }
        terrain_checksum(
            &self.haze,
            &self.thin_walls,
            (version != Version::One).then_some(&relief),
        )
        .verify(self.checksum)?;

        bounds.tiles().zip(self.haze).for_each(|(tile, haze)| map.set_haze(tile, haze));
        bounds
            .tiles()
            .zip(relief.elevation)
            .for_each(|(tile, ground)| map.set_elevation(tile, ground));
        self.thin_walls.into_iter().for_each(|edge| map.set_thin_wall(edge, true));
        relief.low_walls.into_iter().for_each(|(edge, height)| map.set_low_wall(edge, height));
        Ok(map)
    }
}
