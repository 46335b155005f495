use alloc::{string::String, vec::Vec};

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::save_versioned;
use super::version::{Form, Version};
use crate::bevy::{Sighting, Spottable, Team};

save_versioned!(Spottable, SpottableForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Spottable", expecting = "a saved Spottable")]
struct SpottableForm {
    #[serde(skip_deserializing)]
    version: Version,
    sightings: Vec<SightingForm>,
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
        let form = |Sighting { team, tile, is_current }| SightingForm { team, tile, is_current };
        Self { version: Version::One, sightings: spottable.sightings().map(form).collect() }
    }
}

impl Form for SpottableForm {
    type Value = Spottable;

    const NAME: &'static str = "Spottable";
    const FIELDS: (&'static [&'static str], usize) = (&["version", "sightings"], 2);

    fn restore(self, _: Version) -> Result<Spottable, String> {
        let sighting =
            |SightingForm { team, tile, is_current }| Sighting { team, tile, is_current };
        Ok(Spottable::from_save(self.sightings.into_iter().map(sighting).collect()))
    }
}
