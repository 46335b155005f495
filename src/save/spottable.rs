//! The forms of a `Spottable` and a `LastSeenMarker`, with what a team knew of an entity in versions 1 to 3.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use bevy_ecs::entity::Entity;
use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::checksum::require;
use super::form::{VersionedForm, save_versioned};
use super::perception::{check_body, check_time};
use super::version::{AddedField, Version};
use crate::fog::Whereabouts;
use crate::map::Bounds;
use crate::perception::{Belief, Team, UpdateCount};
use crate::plugin::{Footprint, LastSeenMarker, OldSighting, Remains, Seen, Spottable, StableId};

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

/// All that version 1 has.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "Sighting", expecting = "a saved Sighting")]
pub(super) struct SightingForm {
    pub team: Team,
    tile: IVec2,
    is_current: bool,
}

/// What version 3 adds.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "History", expecting = "a saved History")]
pub(super) struct HistoryForm {
    body: Bounds,
    whereabouts: Whereabouts,
    seen_at: UpdateCount,
    gone_at: UpdateCount,
    has_looked_away: bool,
    is_marker_spent: bool,
}

pub(super) fn forms_of(
    OldSighting { belief: sighting, is_marker_spent }: OldSighting,
) -> (SightingForm, HistoryForm) {
    let Belief { team, cell, body, whereabouts, seen_at, gone_at, has_looked_away } = sighting;
    (
        SightingForm { team, tile: cell.truncate(), is_current: sighting.is_in_sight() },
        HistoryForm { body, whereabouts, seen_at, gone_at, has_looked_away, is_marker_spent },
    )
}

impl SightingForm {
    pub fn restore(self, history: HistoryForm) -> Result<OldSighting, String> {
        let HistoryForm { body, whereabouts, seen_at, gone_at, has_looked_away, is_marker_spent } =
            history;
        check_body(body)?;
        check_time(seen_at.max(gone_at))?;
        require(
            self.is_current == (whereabouts == Whereabouts::InSight),
            "a sighting is both current and past",
        )?;
        let sighting = Belief::new(self.team, self.tile.extend(0), body, whereabouts, seen_at);
        Ok(OldSighting { belief: Belief { gone_at, has_looked_away, ..sighting }, is_marker_spent })
    }

    /// Of version 1 or 2, in which an `outdated` sighting has no marker. If it is also current, it belongs to
    /// a level that has ended.
    pub fn restore_without_history(self, is_outdated: bool) -> Option<OldSighting> {
        let whereabouts = match (self.is_current, is_outdated) {
            (true, true) => return None,
            (true, false) => Whereabouts::InSight,
            (false, true) => Whereabouts::Gone,
            (false, false) => Whereabouts::Remembered,
        };
        let belief = Belief::new(self.team, self.tile.extend(0), Bounds::EMPTY, whereabouts, 0);
        Some(OldSighting { belief, is_marker_spent: false })
    }
}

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
