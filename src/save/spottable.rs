//! The form of a `Spottable`.

use alloc::{collections::BTreeSet, string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::corrupt::require;
use super::form::{VersionedForm, save_versioned};
use super::sighting::{HistoryForm, SightingForm, forms_of};
use super::version::{AddedField, Version};
use crate::fog::Whereabouts;
use crate::perception::Team;
use crate::plugin::{OldSighting, Seen, Spottable, StableId};

save_versioned!(Spottable, SpottableForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Spottable", expecting = "a saved Spottable")]
struct SpottableForm {
    #[serde(skip_deserializing)]
    version: Version,
    /// From version 4 on, only those of an older save that no map has taken in yet.
    sightings: Vec<SightingForm>,
    /// The teams whose marker has gone. From version 3 on it is empty, and the histories say that.
    #[serde(default)]
    outdated: AddedField<Vec<Team>>,
    #[serde(default)]
    id: AddedField<u64, 3>,
    /// One for each sighting.
    #[serde(default)]
    histories: AddedField<Vec<HistoryForm>, 3>,
    /// Whether `id` means nothing, since the plugin has not met the entity yet.
    #[serde(default)]
    lacks_id: AddedField<bool, 4>,
}

impl From<&Spottable> for SpottableForm {
    fn from(spottable: &Spottable) -> Self {
        let (sightings, histories) = spottable.old_sightings.iter().copied().map(forms_of).unzip();
        Self {
            version: Version::CURRENT,
            sightings,
            outdated: AddedField::new(Vec::new()),
            id: AddedField::new(spottable.id.map_or(0, |id| id.0)),
            histories: AddedField::new(histories),
            lacks_id: AddedField::new(spottable.id.is_none()),
        }
    }
}

impl VersionedForm for SpottableForm {
    type Value = Spottable;

    const NAME: &'static str = "Spottable";
    const FIELDS: &'static [&'static str] =
        &["version", "sightings", "outdated", "id", "histories", "lacks_id"];
    const FIELDS_IN_VERSION_ONE: usize = 2;
    const FIELDS_IN_VERSION_TWO: usize = 3;
    const FIELDS_IN_VERSION_THREE: usize = 5;

    fn restore(self, version: Version) -> Result<Spottable, String> {
        let id = self.id.get(version, "id")?;
        let histories = self.histories.get(version, "histories")?;
        let lacks_id = self.lacks_id.get(version, "lacks_id")?;
        if version < Version::Three {
            let outdated = BTreeSet::from_iter(self.outdated.into_value_or_default());
            let restore =
                |form: SightingForm| form.restore_without_history(outdated.contains(&form.team));
            let sightings = Vec::from_iter(self.sightings.into_iter().filter_map(restore));
            return Ok(spottable(None, sightings));
        }
        require(histories.len() == self.sightings.len(), "a sighting has no history")?;
        let sightings =
            self.sightings.into_iter().zip(histories).map(|(form, history)| form.restore(history));
        Ok(spottable((!lacks_id).then_some(StableId(id)), sightings.collect::<Result<_, _>>()?))
    }
}

fn spottable(id: Option<StableId>, old_sightings: Vec<OldSighting>) -> Spottable {
    let known = old_sightings
        .iter()
        .map(|old| old.belief)
        .filter(|last| last.whereabouts != Whereabouts::Gone);
    let seen = known
        .map(|last| Seen { team: last.team, cell: last.cell, is_in_sight: last.is_in_sight() })
        .collect();
    Spottable { id, seen, binding: None, old_sightings }
}
