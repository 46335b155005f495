//! The form of an `OpacityMap`.

use alloc::string::{String, ToString};
use alloc::{vec, vec::Vec};

use serde::{Deserialize, Serialize};

use super::checksum::Checksum;
use super::corrupt::require;
use super::form::{VersionedForm, save_versioned};
use super::version::Version;
use crate::map::{Bounds, OpacityMap};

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
}

impl From<&OpacityMap> for OpacityForm {
    fn from(map: &OpacityMap) -> Self {
        let bounds = map.bounds();
        let mut opaque = vec![0; bounds.area().div_ceil(8) as usize];
        for (index, tile) in bounds.tiles().enumerate() {
            opaque[index / 8] |= u8::from(map.is_opaque(tile)) << (index % 8);
        }
        let form = Self { version: Version::One, bounds, opaque, checksum: 0 };
        Self { checksum: form.checksum().value(), ..form }
    }
}

impl OpacityForm {
    fn checksum(&self) -> Checksum {
        let mut sum = Checksum::new();
        sum.add_numbers(self.bounds.min().to_array());
        sum.add_numbers(self.bounds.max().to_array());
        sum.add_bytes(&self.opaque);
        sum
    }
}

impl VersionedForm for OpacityForm {
    type Value = OpacityMap;

    const NAME: &'static str = "OpacityMap";
    const FIELDS: &'static [&'static str] = &["version", "bounds", "opaque", "checksum"];
    const FIELDS_IN_VERSION_ONE: usize = 4;

    fn restore(self, _: Version) -> Result<OpacityMap, String> {
        let bounds = self.bounds;
        require(
            self.opaque.len() as u64 == bounds.area().div_ceil(8),
            "a map's tiles do not fill its bounds",
        )?;
        bounds.check_storable().map_err(|error| error.to_string())?;
        self.checksum().verify(self.checksum)?;
        let is_set = |index: usize| self.opaque[index / 8] >> (index % 8) & 1 != 0;
        Ok(OpacityMap::from_fn(bounds, |tile| is_set(bounds.index_inside(tile))))
    }
}
