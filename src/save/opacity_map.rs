//! The form of an `OpacityMap`.

use alloc::string::{String, ToString};
use alloc::{vec, vec::Vec};

use serde::{Deserialize, Serialize};

use super::checksum::Checksum;
use super::corrupt::require;
use super::form::{VersionedForm, save_versioned};
use super::version::{AddedField, Version};
use crate::map::{Bounds, DEFAULT_STANDING_HEIGHT, OpacityMap, TileMap};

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
