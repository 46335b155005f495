//! The form of a `Fov`.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::checksum::Checksum;
use super::corrupt::require;
use super::form::{VersionedForm, save_versioned};
use super::version::Version;
use crate::fov::{Fov, Strip};

save_versioned!(Fov, FovForm);

/// Up to 64 tiles of a row: the x and y of the first, and the low and high half of a bit for each.
type RunForm = (i32, i32, u32, u32);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Fov", expecting = "a saved Fov")]
struct FovForm {
    #[serde(skip_deserializing)]
    version: Version,
    runs: Vec<RunForm>,
    checksum: u32,
}

fn checksum_of(runs: &[RunForm]) -> Checksum {
    let mut sum = Checksum::new();
    for &(x, y, low, high) in runs {
        sum.add_numbers([x, y]);
        sum.add_numbers([low, high]);
    }
    sum
}

impl From<&Fov> for FovForm {
    fn from(fov: &Fov) -> Self {
        let run_form = |row: Strip| (row.first, row.line, row.bits as u32, (row.bits >> 32) as u32);
        let runs: Vec<_> = fov.to_rows().into_iter().map(run_form).collect();
        Self { version: Version::Three, checksum: checksum_of(&runs).value(), runs }
    }
}

impl VersionedForm for FovForm {
    type Value = Fov;

    const NAME: &'static str = "Fov";
    const FIELDS: &'static [&'static str] = &["version", "runs", "checksum"];
    const FIELDS_IN_VERSION_ONE: usize = 3;

    fn restore(self, version: Version) -> Result<Fov, String> {
        require(version >= Version::Three, "a Fov has no version before 3")?;
        let mut rows = Vec::with_capacity(self.runs.len());
        let mut last_tile = None;
        for &(x, y, low, high) in &self.runs {
            let bits = u64::from(low) | u64::from(high) << 32;
            require(bits & 1 != 0, "a run of a Fov does not start with a tile")?;
            require(last_tile < Some((y, x)), "the runs of a Fov are out of order")?;
            last_tile = x.checked_add_unsigned(bits.ilog2()).map(|last_x| (y, last_x));
            require(last_tile.is_some(), "a run of a Fov ends beyond i32")?;
            rows.push(Strip { line: y, first: x, bits });
        }
        checksum_of(&self.runs).verify(self.checksum)?;
        Ok(Fov::from_rows(rows))
    }
}
