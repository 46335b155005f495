//! The form of a `FogSnapshot`.

use alloc::{string::String, vec::Vec};
use core::time::Duration;

use bevy_ecs::entity::Entity;
use glam::Affine3A;
use serde::{Deserialize, Deserializer, Serialize, de::Error};

use super::corrupt::{corrupt, require};
use super::form::{VersionedForm, save_versioned};
use super::perception::{check_body, check_time};
use super::sighting::{HistoryForm, SightingForm, forms_of};
use super::version::Version;
use crate::fog::FogOfWar;
use crate::map::Bounds;
use crate::perception::{Alliances, Team, UpdateCount};
use crate::plugin::{
    EntityKnowledge, FogSnapshot, KnownEntity, KnownId, MarkerKind, MarkerRecord, Presence,
    TeamFogs, TrackingState,
};

save_versioned!(FogSnapshot, SnapshotForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "FogSnapshot", expecting = "a saved FogSnapshot")]
struct SnapshotForm {
    #[serde(skip_deserializing)]
    version: Version,
    fogs: Vec<TeamFogForm>,
    alliances: Alliances,
    alliances_in_effect: Alliances,
    now: UpdateCount,
    ids_made: u64,
    entities: Vec<KnownEntityForm>,
    markers: Vec<MarkerRecordForm>,
}

#[derive(Serialize, Deserialize)]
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

#[derive(Serialize, Deserialize)]
#[serde(rename = "KnownEntity", expecting = "a saved entity")]
struct KnownEntityForm {
    id: KnownId,
    /// The low and the high half of its bits, since not every format holds 64 of them exactly.
    entity: [u32; 2],
    is_present: bool,
    sightings: Vec<(SightingForm, HistoryForm)>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Marker", expecting = "a saved marker")]
struct MarkerRecordForm {
    id: KnownId,
    seen_at: UpdateCount,
    kind: MarkerKind,
    /// The bits of an `f32` for each element, column by column.
    transform: [u32; 12],
    body: Bounds,
    time_left: Option<Duration>,
}

impl From<&FogSnapshot> for SnapshotForm {
    fn from(snapshot: &FogSnapshot) -> Self {
        let FogSnapshot { tracking, alliances, knowledge, markers, .. } = snapshot;
        let fogs = tracking
            .fogs
            .teams
            .keys()
            .filter_map(|&team| Some(TeamFogForm { team, fog: tracking.fogs.get(team)? }));
        let mut entities = Vec::from_iter(knowledge.iter().map(KnownEntityForm::new));
        entities.sort_unstable_by_key(|form| form.id);
        let mut markers = Vec::from_iter(markers.iter().map(MarkerRecordForm::new));
        markers.sort_unstable_by_key(|form| (form.id, form.seen_at));
        Self {
            version: Version::CURRENT,
            fogs: fogs.filter(|form| form.fog.explored_count() > 0).collect(),
            alliances: alliances.clone(),
            alliances_in_effect: tracking.fogs.core.alliances_in_effect.clone(),
            now: knowledge.now,
            ids_made: knowledge.ids_made,
            entities,
            markers,
        }
    }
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

        let mut fogs = TeamFogs::with_alliances(self.alliances_in_effect);
        for TeamFogForm { team, fog } in self.fogs {
            fogs.fog_mut(team).reset_to(fog.core.exploration.records());
        }
        let mut knowledge = EntityKnowledge::default();
        (knowledge.now, knowledge.ids_made) = (self.now, self.ids_made);
        for form in self.entities {
            knowledge.insert_from_save(form.id, form.restore()?);
        }
        let markers =
            self.markers.into_iter().map(MarkerRecordForm::restore).collect::<Result<_, _>>()?;

        // Empty fogs are left out of the save, but a team needs one to see anything.
        let allies = Vec::from_iter(fogs.core.alliances.sharings().map(|(team, _)| team));
        let witnesses =
            knowledge.iter().flat_map(|(_, record)| record.sightings.iter().map(|last| last.team));
        witnesses.chain(allies).for_each(|team| _ = fogs.fog_mut(team));
        Ok(FogSnapshot {
            tracking: TrackingState::without_entities(fogs),
            alliances: self.alliances,
            knowledge,
            markers,
            #[cfg(feature = "bevy_render")]
            looks: None,
        })
    }
}

impl KnownEntityForm {
    fn new((id, record): (KnownId, &KnownEntity)) -> Self {
        let bits = record.entity.to_bits();
        Self {
            id,
            entity: [bits as u32, (bits >> 32) as u32],
            is_present: record.presence == Presence::Awaited,
            sightings: record.sightings.iter().map(forms_of).collect(),
        }
    }

    fn restore(self) -> Result<KnownEntity, String> {
        let [low, high] = self.entity.map(u64::from);
        let entity = Entity::try_from_bits(low | high << 32)
            .ok_or_else(|| corrupt("an entity is invalid"))?;
        let presence = if self.is_present { Presence::Awaited } else { Presence::Absent };
        let sightings = self.sightings.into_iter().map(|(form, history)| form.restore(history));
        Ok(KnownEntity::new(entity, presence, sightings.collect::<Result<Vec<_>, _>>()?.into()))
    }
}

impl MarkerRecordForm {
    fn new(&MarkerRecord { id, seen_at, kind, transform, body, time_left }: &MarkerRecord) -> Self {
        Self {
            id,
            seen_at,
            kind,
            transform: transform.to_cols_array().map(f32::to_bits),
            body,
            time_left,
        }
    }

    fn restore(self) -> Result<MarkerRecord, String> {
        let Self { id, seen_at, kind, body, time_left, .. } = self;
        check_body(body)?;
        let transform = Affine3A::from_cols_array(&self.transform.map(f32::from_bits));
        Ok(MarkerRecord { id, seen_at, kind, transform, body, time_left })
    }
}
