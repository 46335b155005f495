//! The form of a `LastSeenMarker`.

use alloc::string::String;
use core::time::Duration;

use bevy_ecs::entity::Entity;
use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::corrupt::require;
use super::form::{VersionedForm, save_versioned};
use super::version::Version;
use crate::perception::Team;
use crate::plugin::{Footprint, LastSeenMarker, Remains};

save_versioned!(LastSeenMarker, MarkerForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "LastSeenMarker", expecting = "a saved LastSeenMarker")]
struct MarkerForm {
    #[serde(skip_deserializing)]
    version: Version,
    team: Team,
    tile: IVec2,
    corners: [IVec2; 2],
    has_looked_away: bool,
    time_left: Option<Duration>,
}

impl From<&LastSeenMarker> for MarkerForm {
    fn from(marker: &LastSeenMarker) -> Self {
        let LastSeenMarker { team, tile, has_looked_away, .. } = *marker;
        let Remains { corners, time_left } = marker.remains;
        Self { version: Version::CURRENT, team, tile, corners, has_looked_away, time_left }
    }
}

impl VersionedForm for MarkerForm {
    type Value = LastSeenMarker;

    const NAME: &'static str = "LastSeenMarker";
    const FIELDS: &'static [&'static str] =
        &["version", "team", "tile", "corners", "has_looked_away", "time_left"];

    fn restore(self, _: Version) -> Result<LastSeenMarker, String> {
        let Self { team, tile, corners, has_looked_away, time_left, .. } = self;
        require(
            corners[0].chebyshev_distance(corners[1]) < Footprint::MAX_SIDE,
            "a marker is larger than any footprint",
        )?;
        Ok(LastSeenMarker {
            entity: Entity::PLACEHOLDER,
            team,
            tile,
            has_looked_away,
            remains: Remains { corners, time_left },
        })
    }
}
