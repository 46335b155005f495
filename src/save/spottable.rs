//! The form of a `Spottable`.

use alloc::{collections::BTreeSet, string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::corrupt::require;
use super::form::{VersionedForm, save_versioned};
use super::sighting::{HistoryForm, SightingForm, forms_of};
use super::version::{AddedField, Version};
use crate::plugin::{KnownId, Sighting, Spottable, Team, Whereabouts};

save_versioned!(Spottable, SpottableForm);

/// It is saved as the earliest version that holds all it says.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Spottable", expecting = "a saved Spottable")]
struct SpottableForm {
    #[serde(skip_deserializing)]
    version: Version,
    sightings: Vec<SightingForm>,
    /// The teams whose marker has gone. Version 3 says that in the histories.
    #[serde(default, skip_serializing_if = "AddedField::is_absent")]
    outdated: AddedField<Vec<Team>>,
    #[serde(default, skip_serializing_if = "AddedField::is_absent")]
    id: AddedField<u64, 3>,
    /// One for each sighting.
    #[serde(default, skip_serializing_if = "AddedField::is_absent")]
    histories: AddedField<Vec<HistoryForm>, 3>,
}

impl From<&Spottable> for SpottableForm {
    fn from(spottable: &Spottable) -> Self {
        let (sightings, histories) = spottable.sightings.iter().map(forms_of).unzip();
        let (outdated, id) = Default::default();
        let first = Self {
            version: Version::One,
            sightings,
            outdated,
            id,
            histories: AddedField::default(),
        };

        let has_times = spottable.sightings.iter().any(|last| last.seen_at.max(last.gone_at) > 0);
        if let Some(id) = spottable.id.filter(|_| has_times) {
            let (id, histories) = (AddedField::new(id.0), AddedField::new(histories));
            return Self {
                version: Version::Three,
                outdated: AddedField::new(Vec::new()),
                id,
                histories,
                ..first
            };
        }
        let has_no_marker =
            |last: &Sighting| last.whereabouts == Whereabouts::Gone || last.is_marker_spent;
        let outdated =
            Vec::from_iter(spottable.sightings.iter().filter(has_no_marker).map(|last| last.team));
        if outdated.is_empty() {
            first
        } else {
            Self { version: Version::Two, outdated: AddedField::new(outdated), ..first }
        }
    }
}

impl VersionedForm for SpottableForm {
    type Value = Spottable;

    const NAME: &'static str = "Spottable";
    const FIELDS: &'static [&'static str] =
        &["version", "sightings", "outdated", "id", "histories"];
    const FIELDS_IN_VERSION_ONE: usize = 2;
    const FIELDS_IN_VERSION_TWO: usize = 3;

    fn restore(self, version: Version) -> Result<Spottable, String> {
        let id = self.id.get(version, "id")?;
        let histories = self.histories.get(version, "histories")?;
        if version < Version::Three {
            let outdated = BTreeSet::from_iter(self.outdated.into_value_or_default());
            let restore =
                |form: SightingForm| form.restore_without_history(outdated.contains(&form.team));
            let sightings = Vec::from_iter(self.sightings.into_iter().filter_map(restore));
            return Ok(Spottable::from_save(None, sightings.into()));
        }
        require(histories.len() == self.sightings.len(), "a sighting has no history")?;
        let sightings =
            self.sightings.into_iter().zip(histories).map(|(form, history)| form.restore(history));
        Ok(Spottable::from_save(
            Some(KnownId(id)),
            sightings.collect::<Result<Vec<_>, _>>()?.into(),
        ))
    }
}
