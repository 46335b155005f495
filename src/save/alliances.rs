//! The form of `Alliances`.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::form::{VersionedForm, save_versioned};
use super::version::{AddedField, Version};
use crate::perception::{Alliances, Team};

save_versioned!(Alliances, AlliancesForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Alliances", expecting = "saved Alliances")]
struct AlliancesForm {
    #[serde(skip_deserializing)]
    version: Version,
    pairs: Vec<(Team, Team)>,
    /// From the first team to the second.
    #[serde(default)]
    one_way: AddedField<Vec<(Team, Team)>, 3>,
}

impl From<&Alliances> for AlliancesForm {
    fn from(alliances: &Alliances) -> Self {
        Self {
            version: Version::CURRENT,
            pairs: alliances.pairs().collect(),
            one_way: AddedField::new(alliances.one_way().collect()),
        }
    }
}

impl VersionedForm for AlliancesForm {
    type Value = Alliances;

    const NAME: &'static str = "Alliances";
    const FIELDS: &'static [&'static str] = &["version", "pairs", "one_way"];
    const FIELDS_IN_VERSION_TWO: usize = 2;

    fn restore(self, version: Version) -> Result<Alliances, String> {
        let mut alliances = Alliances::default();
        for (a, b) in self.pairs {
            alliances.set(a, b, true);
        }
        for (from, to) in self.one_way.get(version, "one_way")? {
            alliances.share_sight(from, to, true);
        }
        Ok(alliances)
    }
}
