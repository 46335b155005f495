//! The forms of `TerrainMap3d`, `FogOfWar3d` and `Lighting3d`.
//!
//! Each is made of saves of the 2D types, which check themselves, and of the z that those lack.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use glam::IVec3;

use super::checksum::{Checksum, require};
use super::form::{VersionedForm, read, save_versioned};
use super::geometry::{add_links, check_links};
use super::version::{AddedField, Version};
use crate::bitmap::ChunkKey;
use crate::fog::{ChunkRecord, FogOfWar, FogOfWar3d, FogViewer};
use crate::light::{Lamp, Lighting, Lighting3d};
use crate::map::{OneWay, OpacityMap, TerrainMap};
use crate::storeys::{TerrainMap3d, TileMap3d};
use crate::watch::Slots;

save_versioned!(FogOfWar3d, Fog3dForm);
save_versioned!(Lighting3d, Lighting3dForm);

fn checksum_of(numbers: impl IntoIterator<Item = i32>) -> Checksum {
    let mut sum = Checksum::new();
    sum.add_numbers(numbers);
    sum
}

/// One element of a list of storeys.
trait StoreyForm: for<'de> Deserialize<'de> {
    /// Checks a storey as soon as it is read. `before` counts the storeys before it. A storey takes far more memory than its
    /// shortest form does, so a long list of bad ones must not be read to its end.
    fn check(&self, before: usize) -> Result<(), String>;
}

fn read_storeys<'de, D: Deserializer<'de>, S: StoreyForm>(
    deserializer: D,
) -> Result<Vec<S>, D::Error> {
    deserializer.deserialize_seq(StoreyListVisitor(PhantomData))
}

struct StoreyListVisitor<S>(PhantomData<S>);

impl<'de, S: StoreyForm> Visitor<'de> for StoreyListVisitor<S> {
    type Value = Vec<S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of storeys")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Vec<S>, A::Error> {
        let mut storeys = Vec::new();
        while let Some(storey) = seq.next_element::<S>()? {
            storey.check(storeys.len()).map_err(serde::de::Error::custom)?;
            storeys.push(storey);
        }
        Ok(storeys)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "TerrainMap3d", expecting = "a saved TerrainMap3d")]
struct Terrain3dForm {
    #[serde(skip_deserializing)]
    version: Version,
    lowest: i32,
    storey_height: u16,
    #[serde(deserialize_with = "read_storeys")]
    storeys: Vec<TerrainStoreyForm>,
    checksum: u32,
    #[serde(default)]
    standing_height: AddedField<u16, 4>,
    #[serde(default)]
    links: AddedField<Vec<OneWay>, 4>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Storey", expecting = "a saved Storey")]
struct TerrainStoreyForm {
    terrain: TerrainMap,
    floors: OpacityMap,
}

impl StoreyForm for TerrainStoreyForm {
    fn check(&self, before: usize) -> Result<(), String> {
        require(before < TerrainMap3d::MAX_STOREYS as usize, "a map has too many storeys")?;
        require(
            self.floors.bounds() == self.terrain.bounds(),
            "a storey's floors do not fill its bounds",
        )
    }
}

impl Terrain3dForm {
    /// Without the standing height and the links, which version 3 lacks.
    fn checksum(&self) -> Checksum {
        checksum_of([self.lowest, self.storey_height.into(), self.storeys.len() as i32])
    }
}

impl Serialize for TerrainMap3d {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // A game can put any map in the place of a storey. Such a save would never open.
        self.check_floor_plans().map_err(serde::ser::Error::custom)?;
        let storey_form = |z| TerrainStoreyForm {
            terrain: self.storey(z).clone(),
            floors: self.floors(z).clone(),
        };
        let links = Vec::from_iter(self.links.table.iter());
        let form = Terrain3dForm {
            version: Version::CURRENT,
            lowest: self.storeys().start,
            storey_height: self.storey_height(),
            storeys: self.storeys().map(storey_form).collect(),
            checksum: 0,
            standing_height: AddedField::new(self.standing_height()),
            links: AddedField::new(links.clone()),
        };
        let mut checksum = form.checksum();
        checksum.add_numbers([self.standing_height()]);
        add_links(&mut checksum, &links);
        Terrain3dForm { checksum: checksum.value(), ..form }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for TerrainMap3d {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read::<Terrain3dForm, D>(deserializer)
    }
}

impl VersionedForm for Terrain3dForm {
    type Value = TerrainMap3d;

    const NAME: &'static str = "TerrainMap3d";
    const FIELDS: &'static [&'static str] =
        &["version", "lowest", "storey_height", "storeys", "checksum", "standing_height", "links"];
    const SINCE: Version = Version::Three;
    const FIELDS_IN_VERSION_THREE: usize = 5;

    fn restore(self, version: Version) -> Result<TerrainMap3d, String> {
        let mut checksum = self.checksum();
        let standing_height = self.standing_height.get_if_saved(version, "standing_height")?;
        checksum.add_numbers(standing_height);
        let links = self.links.get(version, "links")?;
        add_links(&mut checksum, &links);
        checksum.verify(self.checksum)?;
        let storeys = self.storeys.into_iter().map(|storey| (storey.terrain, storey.floors));
        let mut map =
            TerrainMap3d::from_parts(storeys, self.lowest, self.storey_height, standing_height)
                .map_err(|error| error.to_string())?;
        check_links(&links, |cell| map.contains(cell))?;
        links.into_iter().for_each(|link| map.links.table.insert(link));
        Ok(map)
    }
}

/// Copies the slots for a flat fog or lighting that is only made to be saved, and whose form leaves out each z.
fn copies_of<W: Copy>(slots: &Slots<W>) -> impl Iterator<Item = (u32, Option<W>)> {
    slots.saved().map(|(generation, watcher)| (generation, watcher.copied()))
}

/// Puts the z back, from a list with one for each slot that is filled.
fn with_storeys<W: Copy>(
    slots: &Slots<W>,
    storeys: Vec<i32>,
    cell_of: fn(&mut W) -> &mut IVec3,
) -> impl Iterator<Item = (u32, Option<W>)> {
    let mut storeys = storeys.into_iter();
    copies_of(slots).map(move |(generation, mut watcher)| {
        watcher.iter_mut().zip(&mut storeys).for_each(|(watcher, z)| cell_of(watcher).z = z);
        (generation, watcher)
    })
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "FogOfWar3d", expecting = "a saved FogOfWar3d")]
struct Fog3dForm {
    #[serde(skip_deserializing)]
    version: Version,
    /// A fog in which nothing is explored.
    viewers: FogOfWar,
    viewer_storeys: Vec<i32>,
    #[serde(deserialize_with = "read_storeys")]
    storeys: Vec<FogStoreyForm>,
    checksum: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Storey", expecting = "a saved Storey")]
struct FogStoreyForm {
    z: i32,
    /// A fog without viewers.
    fog: FogOfWar,
}

impl StoreyForm for FogStoreyForm {
    fn check(&self, _: usize) -> Result<(), String> {
        require(self.fog.explored_count() > 0, "a storey of a fog is empty")?;
        require(self.fog.core.viewers.slots.len() == 0, "a storey of a fog has viewers of its own")
    }
}

impl Fog3dForm {
    fn checksum(&self) -> Checksum {
        checksum_of(
            self.viewer_storeys.iter().copied().chain(self.storeys.iter().map(|storey| storey.z)),
        )
    }
}

impl From<&FogOfWar3d> for Fog3dForm {
    fn from(fog: &FogOfWar3d) -> Self {
        let mut storeys = BTreeMap::<i32, Vec<ChunkRecord>>::new();
        fog.core
            .exploration
            .records()
            .for_each(|record| storeys.entry(record.key.z).or_default().push(record));
        let storey_form =
            |(z, records)| FogStoreyForm { z, fog: FogOfWar::from_saved([].into_iter(), records) };
        let viewers = &fog.core.viewers.slots;
        let form = Self {
            version: Version::CURRENT,
            viewers: FogOfWar::from_saved(copies_of(viewers), []),
            viewer_storeys: viewers.iter().map(|(_, viewer)| viewer.cell.z).collect(),
            storeys: storeys.into_iter().map(storey_form).collect(),
            checksum: 0,
        };
        Self { checksum: form.checksum().value(), ..form }
    }
}

impl VersionedForm for Fog3dForm {
    type Value = FogOfWar3d;

    const NAME: &'static str = "FogOfWar3d";
    const FIELDS: &'static [&'static str] =
        &["version", "viewers", "viewer_storeys", "storeys", "checksum"];
    const SINCE: Version = Version::Three;

    fn restore(self, _: Version) -> Result<FogOfWar3d, String> {
        require(
            self.viewers.explored_count() == 0,
            "a fog has explored tiles that are on no storey",
        )?;
        require(
            self.viewers.viewers().count() == self.viewer_storeys.len(),
            "a fog does not list one storey for each viewer",
        )?;
        require(self.storeys.is_sorted_by(|a, b| a.z < b.z), "the fog's storeys are out of order")?;
        self.checksum().verify(self.checksum)?;
        let records = self.storeys.iter().flat_map(|FogStoreyForm { z, fog }| {
            fog.core
                .exploration
                .records()
                .map(|record| ChunkRecord { key: ChunkKey { z: *z, ..record.key }, ..record })
        });
        let viewers = with_storeys(
            &self.viewers.core.viewers.slots,
            self.viewer_storeys,
            |viewer: &mut FogViewer| &mut viewer.cell,
        );
        Ok(FogOfWar3d::from_saved(viewers, records))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Lighting3d", expecting = "a saved Lighting3d")]
struct Lighting3dForm {
    #[serde(skip_deserializing)]
    version: Version,
    lights: Lighting,
    light_storeys: Vec<i32>,
    checksum: u32,
}

impl From<&Lighting3d> for Lighting3dForm {
    fn from(lighting: &Lighting3d) -> Self {
        let lamps = &lighting.core.lights.lamps.slots;
        let lights = Lighting::from_saved(copies_of(lamps), lighting.core.lights.sky);
        let light_storeys = Vec::from_iter(lamps.iter().map(|(_, lamp)| lamp.cell.z));
        let checksum = checksum_of(light_storeys.iter().copied()).value();
        Self { version: Version::CURRENT, lights, light_storeys, checksum }
    }
}

impl VersionedForm for Lighting3dForm {
    type Value = Lighting3d;

    const NAME: &'static str = "Lighting3d";
    const FIELDS: &'static [&'static str] = &["version", "lights", "light_storeys", "checksum"];
    const SINCE: Version = Version::Three;

    fn restore(self, _: Version) -> Result<Lighting3d, String> {
        require(
            self.lights.lights().count() == self.light_storeys.len(),
            "a lighting does not list one storey for each light",
        )?;
        checksum_of(self.light_storeys.iter().copied()).verify(self.checksum)?;
        let lights = &self.lights.core.lights;
        let lamps =
            with_storeys(&lights.lamps.slots, self.light_storeys, |lamp: &mut Lamp| &mut lamp.cell);
        Ok(Lighting3d::from_saved(lamps, lights.sky))
    }
}
