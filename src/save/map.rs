use alloc::{
    string::{String, ToString},
    vec,
    vec::Vec,
};

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::{Checksum, Version1, corrupt, require, save_as};
use crate::{Bounds, Edge, OpacityMap, TerrainMap};

save_as!(Bounds, BoundsForm);
save_as!(Edge, EdgeForm);
save_as!(OpacityMap, OpacityForm);
save_as!(TerrainMap, TerrainForm);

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
        Edge::try_between(self.0, self.1).ok_or_else(|| corrupt("an edge's tiles share no side"))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "OpacityMap", expecting = "a saved OpacityMap")]
struct OpacityForm {
    version: Version1,
    bounds: Bounds,
    opaque: Vec<u8>,
    checksum: u32,
}

impl From<&OpacityMap> for OpacityForm {
    fn from(map: &OpacityMap) -> Self {
        Self::new(map.bounds(), |tile| map.is_opaque(tile))
    }
}

impl OpacityForm {
    fn new(bounds: Bounds, is_opaque: impl Fn(IVec2) -> bool) -> Self {
        let mut opaque = vec![0; bounds.area().div_ceil(8) as usize];
        for (index, tile) in bounds.tiles().enumerate() {
            opaque[index / 8] |= u8::from(is_opaque(tile)) << (index % 8);
        }
        let form = Self { version: Version1, bounds, opaque, checksum: 0 };
        Self { checksum: form.checksum().0, ..form }
    }

    fn checksum(&self) -> Checksum {
        let mut sum = Checksum::new();
        sum.numbers(
            [self.bounds.min(), self.bounds.max()].into_iter().flat_map(|corner| corner.to_array()),
        );
        sum.bytes(&self.opaque);
        sum
    }

    fn restore(self) -> Result<OpacityMap, String> {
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
    version: Version1,
    opacity: OpacityForm,
    haze: Vec<u8>,
    thin_walls: Vec<Edge>,
    checksum: u32,
}

impl From<&TerrainMap> for TerrainForm {
    fn from(map: &TerrainMap) -> Self {
        let form = Self {
            version: Version1,
            opacity: OpacityForm::new(map.bounds(), |tile| map.is_opaque(tile)),
            haze: map.bounds().tiles().map(|tile| map.haze(tile)).collect(),
            thin_walls: map.thin_walls().collect(),
            checksum: 0,
        };
        Self { checksum: form.checksum().0, ..form }
    }
}

impl TerrainForm {
    fn checksum(&self) -> Checksum {
        let mut sum = Checksum::new();
        sum.bytes(&self.haze);
        sum.numbers(
            self.thin_walls.iter().flat_map(|edge| edge.tiles()).flat_map(|tile| tile.to_array()),
        );
        sum
    }

    fn restore(self) -> Result<TerrainMap, String> {
        let bounds = self.opacity.bounds;
        require(self.haze.len() as u64 == bounds.area(), "a map's haze does not fill its bounds")?;
        let mut tiles = self.thin_walls.iter().flat_map(|edge| edge.tiles());
        require(tiles.all(|tile| bounds.contains(tile)), "a thin wall is outside its map")?;
        self.checksum().verify(self.checksum)?;

        let mut map = TerrainMap::from(self.opacity.restore()?);
        bounds.tiles().zip(self.haze).for_each(|(tile, haze)| map.set_haze(tile, haze));
        self.thin_walls.into_iter().for_each(|edge| map.set_thin_wall(edge, true));
        Ok(map)
    }
}
