//! The form of a `FogDelta`.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::corrupt::require;
use super::form::{VersionedForm, save_versioned};
use super::run::{RunForm, restore_run, run_form};
use super::version::Version;
use crate::bitmap::ChunkKey;
use crate::bits::Run;
use crate::fog::{FogDelta, Revision};
use crate::map::Bounds;

save_versioned!(FogDelta, DeltaForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "FogDelta", expecting = "a saved FogDelta")]
struct DeltaForm {
    #[serde(skip_deserializing)]
    version: Version,
    number: u64,
    history: u32,
    /// `None` if the delta is full.
    history_before: Option<u32>,
    forgotten: Vec<RunForm>,
    explored: Vec<RunForm>,
    visible: Vec<RunForm>,
}

impl From<&FogDelta> for DeltaForm {
    fn from(delta: &FogDelta) -> Self {
        let forms = |rows: &[Run]| rows.iter().copied().map(run_form).collect();
        Self {
            version: Version::CURRENT,
            number: delta.revision.number,
            history: delta.revision.history,
            history_before: delta.base.map(|base| base.history),
            forgotten: forms(&delta.forgotten),
            explored: forms(&delta.explored),
            visible: forms(&delta.visible),
        }
    }
}

impl VersionedForm for DeltaForm {
    type Value = FogDelta;

    const NAME: &'static str = "FogDelta";
    const FIELDS: &'static [&'static str] =
        &["version", "number", "history", "history_before", "forgotten", "explored", "visible"];
    const SINCE: Version = Version::Three;

    fn restore(self, _: Version) -> Result<FogDelta, String> {
        require(
            self.number > 0 || self.history_before.is_none(),
            "a delta comes before the first",
        )?;
        Ok(FogDelta {
            base: self.history_before.map(|history| Revision { number: self.number - 1, history }),
            revision: Revision { number: self.number, history: self.history },
            forgotten: restore_rows(self.forgotten)?,
            explored: restore_rows(self.explored)?,
            visible: restore_rows(self.visible)?,
        })
    }
}

fn restore_rows(forms: Vec<RunForm>) -> Result<Vec<Run>, String> {
    let restore = |form| {
        let (row, last) = restore_run(form)?;
        require(ChunkKey::of(row.start) == ChunkKey::of(last), "a run crosses a multiple of 64")?;
        require(Bounds::ENDLESS.contains(last), "a tile is outside every map")?;
        Ok(row)
    };
    forms.into_iter().map(restore).collect()
}
