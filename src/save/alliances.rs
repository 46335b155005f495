//! The form of `Alliances`.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::form::{VersionedForm, save_versioned};
use super::version::Version;
use crate::plugin::{Alliances, Team};

save_versioned!(Alliances, AlliancesForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Alliances", expecting = "saved Alliances")]
struct AlliancesForm {
    #[serde(skip_deserializing)]
    version: Version,
    pairs: Vec<(Team, Team)>,
}

impl From<&Alliances> for AlliancesForm {
    fn from(alliances: &Alliances) -> Self {
        Self { version: Version::Two, pairs: alliances.pairs().collect() }
    }
}

impl VersionedForm for AlliancesForm {
    type Value = Alliances;

    const NAME: &'static str = "Alliances";
    const FIELDS: &'static [&'static str] = &["version", "pairs"];
    const FIELDS_IN_VERSION_ONE: usize = 2;

    fn restore(self, _: Version) -> Result<Alliances, String> {
        let mut alliances = Alliances::default();
        for (a, b) in self.pairs {
            alliances.set(a, b, true);
        }
        Ok(alliances)
    }
}
