//! The form of a `Spottable`.

use alloc::{collections::BTreeSet, string::String, vec::Vec};

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::form::{VersionedForm, save_versioned};
use super::version::Version;
use crate::plugin::{Sighting, Spottable, Team};

save_versioned!(Spottable, SpottableForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Spottable", expecting = "a saved Spottable")]
struct SpottableForm {
    #[serde(skip_deserializing)]
    version: Version,
    sightings: Vec<SightingForm>,
    /// The teams whose marker has gone. If there are none, the form is saved as version 1.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    outdated: Vec<Team>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Sighting", expecting = "a saved Sighting")]
struct SightingForm {
    team: Team,
    tile: IVec2,
    is_current: bool,
}

impl From<&Spottable> for SpottableForm {
    fn from(spottable: &Spottable) -> Self {
        let form =
            |Sighting { team, tile, is_current, .. }| SightingForm { team, tile, is_current };
        let outdated: Vec<_> =
            spottable.sightings().filter(|last| last.is_outdated).map(|last| last.team).collect();
        let version = if outdated.is_empty() { Version::One } else { Version::Two };
        Self { version, sightings: spottable.sightings().map(form).collect(), outdated }
    }
}

impl VersionedForm for SpottableForm {
    type Value = Spottable;

    const NAME: &'static str = "Spottable";
    const FIELDS: &'static [&'static str] = &["version", "sightings", "outdated"];
    const FIELDS_IN_VERSION_ONE: usize = 2;

    fn restore(self, _: Version) -> Result<Spottable, String> {
        let outdated = BTreeSet::from_iter(self.outdated);
        let sighting = |SightingForm { team, tile, is_current }| Sighting {
            team,
            tile,
            is_current,
            is_outdated: outdated.contains(&team),
        };
        Ok(Spottable::from_save(self.sightings.into_iter().map(sighting).collect()))
    }
}
