//! The form of a `Fov`.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::checksum::{Checksum, require};
use super::form::{VersionedForm, save_versioned};
use super::geometry::{RunForm, restore_run, run_form};
use super::version::Version;
use crate::bits::Run;
use crate::fov::{Fov, Strip};

save_versioned!(Fov, FovForm);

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
        let runs: Vec<_> = fov
            .to_rows()
            .iter()
            .map(|row| run_form(Run::row([row.first, row.line].into(), row.bits)))
            .collect();
        Self { version: Version::CURRENT, checksum: checksum_of(&runs).value(), runs }
    }
}

impl VersionedForm for FovForm {
    type Value = Fov;

    const NAME: &'static str = "Fov";
    const FIELDS: &'static [&'static str] = &["version", "runs", "checksum"];
    const SINCE: Version = Version::Three;

    fn restore(self, _: Version) -> Result<Fov, String> {
        let mut rows = Vec::with_capacity(self.runs.len());
        let mut last_tile = None;
        for &form in &self.runs {
            let (Run { start, bits, .. }, last) = restore_run(form)?;
            require(last_tile < Some((start.y, start.x)), "the runs of a Fov are out of order")?;
            last_tile = Some((last.y, last.x));
            rows.push(Strip { line: start.y, first: start.x, bits });
        }
        checksum_of(&self.runs).verify(self.checksum)?;
        Ok(Fov::from_rows(rows))
    }
}
