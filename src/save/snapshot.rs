//! The form of a `FogSnapshot`, which only version 3 wrote.

use alloc::{collections::BTreeMap, string::String, vec::Vec};
use core::time::Duration;

use bevy_ecs::entity::Entity;
use glam::Affine3A;
use serde::{Deserialize, Deserializer, de::Error};

use super::checksum::{corrupt, require};
use super::form::{VersionedForm, read};
use super::perception::{check_body, check_time};
use super::spottable::{HistoryForm, SightingForm};
use super::version::Version;
use crate::fog::FogOfWar;
use crate::map::Bounds;
use crate::perception::{Alliances, Team, UpdateCount};
use crate::plugin::display::{Looks, PastLooks};
use crate::plugin::{FogSnapshot, StableId, TeamFogs};

impl<'de> Deserialize<'de> for FogSnapshot {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read::<SnapshotForm, D>(deserializer)
    }
}

#[derive(Deserialize)]
#[serde(rename = "FogSnapshot", expecting = "a saved FogSnapshot")]
struct SnapshotForm {
    fogs: Vec<TeamFogForm>,
    alliances: Alliances,
    alliances_in_effect: Alliances,
    now: UpdateCount,
    #[serde(rename = "ids_made")]
    _ids_made: u64,
    entities: Vec<KnownEntityForm>,
    markers: Vec<MarkerForm>,
}

#[derive(Deserialize)]
#[serde(rename = "TeamFog", expecting = "a team's saved fog")]
struct TeamFogForm {
    team: Team,
    /// Without viewers.
    #[serde(deserialize_with = "read_explored_fog")]
    fog: FogOfWar,
}

/// Refuses an empty fog at once. It takes a few bytes of a save, but far more memory.
fn read_explored_fog<'de, D: Deserializer<'de>>(deserializer: D) -> Result<FogOfWar, D::Error> {
    let fog = FogOfWar::deserialize(deserializer)?;
    require(fog.explored_count() > 0, "a team's fog is empty").map_err(D::Error::custom)?;
    Ok(fog)
}

#[derive(Deserialize)]
#[serde(rename = "KnownEntity", expecting = "a saved entity")]
struct KnownEntityForm {
    id: StableId,
    /// The low and the high half of its bits.
    entity: [u32; 2],
    is_present: bool,
    sightings: Vec<(SightingForm, HistoryForm)>,
}

#[derive(Deserialize)]
#[serde(rename = "Marker", expecting = "a saved marker")]
struct MarkerForm {
    id: StableId,
    seen_at: UpdateCount,
    kind: MarkerKind,
    /// The bits of an `f32` for each element, column by column.
    transform: [u32; 12],
    body: Bounds,
    time_left: Option<Duration>,
}

#[derive(PartialEq, Eq, Deserialize)]
enum MarkerKind {
    Faint,
    Ghost,
}

impl VersionedForm for SnapshotForm {
    type Value = FogSnapshot;

    const NAME: &'static str = "FogSnapshot";
    const FIELDS: &'static [&'static str] = &[
        "version",
        "fogs",
        "alliances",
        "alliances_in_effect",
        "now",
        "ids_made",
        "entities",
        "markers",
    ];
    const SINCE: Version = Version::Three;

    fn restore(self, _: Version) -> Result<FogSnapshot, String> {
        require(self.fogs.is_sorted_by(|a, b| a.team < b.team), "the teams are out of order")?;
        require(self.entities.is_sorted_by(|a, b| a.id < b.id), "the entities are out of order")?;
        check_time(self.now)?;

        let mut fogs = TeamFogs::default();
        (fogs.is_loaded, fogs.world.core.now) = (true, self.now + 1);
        for TeamFogForm { team, fog } in self.fogs {
            fogs.world.core.team_mut(team).exploration.reset_to(fog.core.exploration.records());
        }
        fogs.world.core.restore_alliances(self.alliances_in_effect, self.alliances);

        let mut actors = BTreeMap::new();
        for form in &self.entities {
            let [low, high] = form.entity.map(u64::from);
            let entity = Entity::try_from_bits(low | high << 32)
                .ok_or_else(|| corrupt("an entity is invalid"))?;
            actors.insert(form.id, fogs.add_absent(entity, Some(form.id)));
            fogs.roster.claims.extend(form.is_present.then_some((entity, form.id)));
        }
        for MarkerForm { id, seen_at, kind, transform, body, time_left } in self.markers {
            check_body(body)?;
            let transform = Affine3A::from_cols_array(&transform.map(f32::from_bits));
            let looks = Some(Looks {
                is_ghost: kind == MarkerKind::Ghost,
                transform,
                lifetime: time_left,
                parts: None,
            });
            if let Some(actor) = actors.get(&id) {
                fogs.looks
                    .put_by(actor.slot(), PastLooks { seen_at, looks, dismissed_by: Vec::new() });
            }
        }
        for form in self.entities {
            let sightings = form.sightings.into_iter().map(|(form, history)| form.restore(history));
            fogs.take_in_sightings(actors[&form.id], &sightings.collect::<Result<Vec<_>, _>>()?);
        }
        Ok(FogSnapshot(fogs))
    }
}
