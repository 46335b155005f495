//! The form of a `TeamFogs`.

use alloc::{collections::BTreeMap, string::String, sync::Arc, vec::Vec};
use core::time::Duration;

use bevy_ecs::entity::Entity;
use glam::Affine3A;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::checksum::{Checksum, corrupt, require};
use super::form::{VersionedForm, read};
use super::version::Version;
use crate::perception::{Perception3d, Team, UpdateCount};
use crate::plugin::display::{Looks, Parts, PastLooks};
use crate::plugin::{Member, StableId, TeamFogs};

/// `P` is the perception, either borrowed or owned.
#[derive(Serialize, Deserialize)]
#[serde(rename = "TeamFogs", expecting = "saved TeamFogs")]
struct TeamFogsForm<P> {
    #[serde(skip_deserializing)]
    version: Version,
    perception: P,
    entities: Vec<EntityForm>,
    /// Each only once, since an army has many entities that look alike.
    parts: Vec<String>,
    /// Of the fields after the perception, which has its own.
    checksum: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Entity", expecting = "a saved entity")]
struct EntityForm {
    slot: u32,
    id: StableId,
    present: Option<LooksForm>,
    past: Vec<PastForm>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Past", expecting = "saved past looks")]
struct PastForm {
    seen_at: UpdateCount,
    looks: Option<LooksForm>,
    dismissed_by: Vec<Team>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "Looks", expecting = "saved looks")]
struct LooksForm {
    is_ghost: bool,
    /// The bits of an `f32` for each element, column by column.
    transform: [u32; 12],
    lifetime: Option<Duration>,
    /// An index into the list of parts.
    parts: Option<u32>,
}

impl Serialize for TeamFogs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut parts, mut indices) = (Vec::new(), BTreeMap::new());
        let mut index_of = |own: &Arc<dyn Parts>| {
            *indices.entry(own.to_text()).or_insert_with_key(|text| {
                parts.push(text.clone());
                parts.len() as u32 - 1
            })
        };
        let mut form_of = |looks: &Option<Looks>| {
            let Looks { is_ghost, transform, lifetime, parts } = looks.as_ref()?;
            let (transform, parts) =
                (transform.to_cols_array().map(f32::to_bits), parts.as_ref().map(&mut index_of));
            Some(LooksForm { is_ghost: *is_ghost, transform, lifetime: *lifetime, parts })
        };
        let entity_form = |(slot, Member { id, .. })| {
            let looks = self.looks.entries.get(slot as usize);
            let present = looks.and_then(|looks| form_of(&looks.present));
            let past = looks.into_iter().flat_map(|looks| &looks.past).map(|past| PastForm {
                seen_at: past.seen_at,
                looks: form_of(&past.looks),
                dismissed_by: past.dismissed_by.clone(),
            });
            EntityForm { slot, id, present, past: past.collect() }
        };
        let entities = self.roster.members().map(entity_form).collect();
        let form = TeamFogsForm {
            version: Version::CURRENT,
            perception: &self.world,

            entities,
            parts,
            checksum: 0,
        };
        TeamFogsForm { checksum: form.checksum().value(), ..form }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for TeamFogs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read::<TeamFogsForm<Perception3d<u32>>, D>(deserializer)
    }
}

impl<P> TeamFogsForm<P> {
    fn checksum(&self) -> Checksum {
        let mut sum = Checksum::new();
        for EntityForm { slot, id, present, past } in &self.entities {
            sum.add_numbers([u64::from(*slot), id.0]);
            present.inspect(|looks| looks.add_to(&mut sum));
            for PastForm { seen_at, looks, dismissed_by } in past {
                sum.add_numbers([*seen_at]);
                looks.inspect(|looks| looks.add_to(&mut sum));
                sum.add_list(&Vec::from_iter(dismissed_by.iter().map(|team| team.0)));
            }
        }
        self.parts.iter().for_each(|text| sum.add_bytes(text.as_bytes()));
        sum
    }
}

impl LooksForm {
    fn add_to(&self, sum: &mut Checksum) {
        sum.add_numbers([self.is_ghost.into(), self.parts.map_or(-1, i64::from)]);
        sum.add_numbers(self.transform);
        self.lifetime.inspect(|time| sum.add_numbers([time.as_secs(), time.subsec_nanos().into()]));
    }

    fn restore(self, all_parts: &[Arc<dyn Parts>]) -> Result<Looks, String> {
        let find = |index: u32| {
            all_parts
                .get(index as usize)
                .cloned()
                .ok_or_else(|| corrupt("the parts of a marker are missing"))
        };
        let transform = Affine3A::from_cols_array(&self.transform.map(f32::from_bits));
        Ok(Looks {
            is_ghost: self.is_ghost,
            transform,
            lifetime: self.lifetime,
            parts: self.parts.map(find).transpose()?,
        })
    }
}

impl VersionedForm for TeamFogsForm<Perception3d<u32>> {
    type Value = TeamFogs;

    const NAME: &'static str = "TeamFogs";
    const FIELDS: &'static [&'static str] =
        &["version", "perception", "entities", "parts", "checksum"];
    const SINCE: Version = Version::Four;

    fn restore(self, _: Version) -> Result<TeamFogs, String> {
        self.checksum().verify(self.checksum)?;
        require(
            self.entities.is_sorted_by(|a, b| a.slot < b.slot),
            "the entities are out of order",
        )?;
        let parts =
            Vec::from_iter(self.parts.into_iter().map(|text| Arc::new(text) as Arc<dyn Parts>));
        let restore =
            |looks: Option<LooksForm>| looks.map(|looks| looks.restore(&parts)).transpose();

        let mut fogs = TeamFogs::default();
        (fogs.world, fogs.is_loaded) = (self.perception, true);
        for EntityForm { slot, id, present, past } in self.entities {
            let core = &mut *fogs.world.core;
            let actor =
                ((slot as usize) < core.actors.len()).then(|| core.id_in_slot(slot)).flatten();
            let actor = actor.ok_or_else(|| corrupt("an entity has no actor"))?;
            require(!fogs.roster.has(id), "two entities have one id")?;
            fogs.roster.enrol(core, actor, Some(Member { id, entity: Entity::PLACEHOLDER }));
            fogs.looks.entry(slot).present = restore(present)?;
            for PastForm { seen_at, looks, dismissed_by } in past {
                fogs.looks
                    .put_by(slot, PastLooks { seen_at, looks: restore(looks)?, dismissed_by });
            }
        }
        Ok(fogs)
    }
}
