//! The form of a `FogDelta`.

use alloc::collections::BTreeMap;
use alloc::{string::String, vec, vec::Vec};

use glam::IVec3;
use serde::{Deserialize, Serialize};

use super::checksum::{Checksum, require};
use super::form::{VersionedForm, save_versioned};
use super::geometry::{RunForm, restore_run, run_form};
use super::version::{AddedField, Version};
use crate::bitmap::{ChunkKey, Row};
use crate::fog::{ActorId, FogDelta, Revision, Sighting, Whereabouts};
use crate::map::Bounds;

save_versioned!(FogDelta, DeltaForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "FogDelta", expecting = "a saved FogDelta")]
struct DeltaForm {
    #[serde(skip_deserializing)]
    version: Version,
    number: u64,
    history: u32,
    /// `None` if the delta is full.
    history_before: Option<u32>,
    /// The tiles of version 3. Later versions have [`NO_TILES`] here.
    forgotten: Vec<RunForm>,
    explored: Vec<RunForm>,
    visible: Vec<RunForm>,
    #[serde(default)]
    storeys: AddedField<Vec<StoreyForm>, 4>,
    #[serde(default)]
    sightings: AddedField<Vec<SightingForm>, 4>,
    #[serde(default)]
    checksum: AddedField<u32, 4>,
}

/// What later versions write in the fields for the tiles of version 3. That version has no checksum, so a delta whose version was
/// damaged to 3 would go unchecked. But version 3 refuses this empty run.
const NO_TILES: [&[RunForm]; 3] = [&[(0, 0, 0, 0)], &[], &[]];

#[derive(Default, Serialize, Deserialize)]
#[serde(rename = "Storey", expecting = "a storey of a saved FogDelta")]
struct StoreyForm {
    z: i32,
    forgotten: Vec<RunForm>,
    explored: Vec<RunForm>,
    visible: Vec<RunForm>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Sighting", expecting = "a saved Sighting")]
struct SightingForm {
    actor: ActorId,
    cell: IVec3,
    whereabouts: Whereabouts,
}

impl From<&FogDelta> for DeltaForm {
    fn from(delta: &FogDelta) -> Self {
        let mut storeys = BTreeMap::<i32, [Vec<RunForm>; 3]>::new();
        for (list, rows) in
            [&delta.forgotten, &delta.explored, &delta.visible].into_iter().enumerate()
        {
            rows.iter().for_each(|row| {
                storeys.entry(row.start.z).or_default()[list].push(run_form(row.run()))
            });
        }
        let storey_form = |(z, [forgotten, explored, visible]): (i32, [_; 3])| StoreyForm {
            z,
            forgotten,
            explored,
            visible,
        };
        let sighting_form = |seen: &Sighting<IVec3>| SightingForm {
            actor: seen.actor,
            cell: seen.place,
            whereabouts: seen.whereabouts,
        };
        let [forgotten, explored, visible] = NO_TILES.map(Vec::from);
        Self {
            version: Version::CURRENT,
            number: delta.revision.number,
            history: delta.revision.history,
            history_before: delta.base.map(|base| base.history),
            forgotten,
            explored,
            visible,
            storeys: AddedField::new(storeys.into_iter().map(storey_form).collect()),
            sightings: AddedField::new(delta.sightings.iter().map(sighting_form).collect()),
            checksum: AddedField::new(checksum_of(delta).value()),
        }
    }
}

fn checksum_of(delta: &FogDelta) -> Checksum {
    let mut sum = Checksum::new();
    sum.add_numbers([delta.revision.number, delta.revision.history.into(), delta.is_full().into()]);
    sum.add_numbers(delta.base.map(|base| base.history));
    for rows in [&delta.forgotten, &delta.explored, &delta.visible] {
        sum.add_numbers([rows.len() as u64]);
        for row in rows {
            sum.add_numbers(row.start.to_array());
            sum.add_numbers([row.bits]);
        }
    }
    for seen in &delta.sightings {
        sum.add_numbers(seen.actor.numbers());
        sum.add_numbers(seen.place.to_array());
        sum.add_numbers([seen.whereabouts as u32]);
    }
    sum
}

impl VersionedForm for DeltaForm {
    type Value = FogDelta;

    const NAME: &'static str = "FogDelta";
    const FIELDS: &'static [&'static str] = &[
        "version",
        "number",
        "history",
        "history_before",
        "forgotten",
        "explored",
        "visible",
        "storeys",
        "sightings",
        "checksum",
    ];
    const SINCE: Version = Version::Three;
    const FIELDS_IN_VERSION_THREE: usize = 7;

    fn restore(self, version: Version) -> Result<FogDelta, String> {
        let Self { number, history, history_before, forgotten, explored, visible, .. } = self;
        require(number > 0 || history_before.is_none(), "a delta comes before the first")?;
        let storeys = match self.storeys.get_if_saved(version, "storeys")? {
            Some(storeys) => {
                require(
                    [forgotten, explored, visible] == NO_TILES,
                    "a delta has tiles that are on no storey",
                )?;
                storeys
            }
            None => vec![StoreyForm { z: 0, forgotten, explored, visible }],
        };
        let rows = |list: fn(&StoreyForm) -> &[RunForm]| {
            let runs = storeys
                .iter()
                .flat_map(|storey| list(storey).iter().map(|&run| restore_row(run, storey.z)));
            runs.collect::<Result<Vec<_>, _>>()
        };
        let sighting = |SightingForm { actor, cell, whereabouts }| Sighting {
            actor,
            place: cell,
            whereabouts,
        };
        let delta = FogDelta {
            base: history_before.map(|history| Revision { number: number - 1, history }),
            revision: Revision { number, history },
            forgotten: rows(|storey| &storey.forgotten)?,
            explored: rows(|storey| &storey.explored)?,
            visible: rows(|storey| &storey.visible)?,
            sightings: self
                .sightings
                .get(version, "sightings")?
                .into_iter()
                .map(sighting)
                .collect(),
        };
        if let Some(checksum) = self.checksum.get_if_saved(version, "checksum")? {
            checksum_of(&delta).verify(checksum)?;
        }
        Ok(delta)
    }
}

fn restore_row(form: RunForm, z: i32) -> Result<Row, String> {
    let (run, last) = restore_run(form)?;
    let start = run.start.extend(z);
    require(ChunkKey::of(start) == ChunkKey::of(last.extend(z)), "a run crosses a multiple of 64")?;
    require(Bounds::ENDLESS.contains(last), "a tile is outside every map")?;
    Ok(Row { start, bits: run.bits })
}
