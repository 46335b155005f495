//! The forms of `Light` and `Lighting`.

use alloc::string::String;

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::checksum::{Checksum, require};
use super::form::{VersionedForm, save_versioned};
use super::sight::add_sight;
use super::slots::{SlotForm, SlotList};
use super::version::{AddedField, Version};
use crate::light::{Falloff, Lamp, Light, Lighting, Sky};
use crate::sight::Sight;

save_versioned!(Light, LightForm);
save_versioned!(Lighting, LightingForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Light", expecting = "a saved Light")]
struct LightForm {
    #[serde(skip_deserializing)]
    version: Version,
    sight: Sight,
    colour: [u8; 3],
    falloff: Falloff,
    /// Zero if the light is not mounted on a wall.
    #[serde(default)]
    face: AddedField<IVec2>,
    #[serde(default)]
    darkening: AddedField<bool>,
    #[serde(default)]
    dimmed_by_haze: AddedField<bool>,
}

impl From<&Light> for LightForm {
    fn from(light: &Light) -> Self {
        Self {
            version: Version::CURRENT,
            sight: light.sight(),
            colour: light.colour(),
            falloff: light.falloff(),
            face: AddedField::new(light.face().unwrap_or_default()),
            darkening: AddedField::new(light.is_darkening()),
            dimmed_by_haze: AddedField::new(light.is_dimmed_by_haze()),
        }
    }
}

impl VersionedForm for LightForm {
    type Value = Light;

    const NAME: &'static str = "Light";
    const FIELDS: &'static [&'static str] =
        &["version", "sight", "colour", "falloff", "face", "darkening", "dimmed_by_haze"];
    const FIELDS_IN_VERSION_ONE: usize = 4;

    fn restore(self, version: Version) -> Result<Light, String> {
        let mut light = Light::new(self.sight, self.colour).with_falloff(self.falloff);
        let face = self.face.get(version, "face")?;
        if face != IVec2::ZERO {
            require(Light::is_face(face), "a light's face is not the offset of a neighbour")?;
            light = light.mounted(face);
        }
        if self.darkening.get(version, "darkening")? {
            light = light.darkening();
        }
        if self.dimmed_by_haze.get(version, "dimmed_by_haze")? {
            light = light.dimmed_by_haze();
        }
        Ok(light)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Lighting", expecting = "a saved Lighting")]
struct LightingForm {
    #[serde(skip_deserializing)]
    version: Version,
    slots: SlotList<LightSlotForm>,
    ambient: [u8; 3],
    dark_level: u8,
    checksum: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "Slot", expecting = "a saved Slot")]
struct LightSlotForm {
    generation: u32,
    source: Option<LightSourceForm>,
}

impl SlotForm for LightSlotForm {
    fn empty(generation: u32) -> Self {
        Self { generation, source: None }
    }

    fn generation_if_empty(&self) -> Option<u32> {
        self.source.is_none().then_some(self.generation)
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "Source", expecting = "a saved Source")]
struct LightSourceForm {
    tile: IVec2,
    light: Light,
}

impl From<&Lighting> for LightingForm {
    fn from(lighting: &Lighting) -> Self {
        let source = |&Lamp { cell, light }: &_| LightSourceForm { tile: cell.truncate(), light };
        let slots = lighting
            .core
            .lights
            .lamps
            .slots
            .saved()
            .map(|(generation, lamp)| LightSlotForm { generation, source: lamp.map(source) });
        let form = Self {
            version: Version::CURRENT,
            slots: slots.collect(),
            ambient: lighting.ambient(),
            dark_level: lighting.dark_level(),
            checksum: 0,
        };
        Self { checksum: form.checksum(form.version).value(), ..form }
    }
}

impl LightingForm {
    fn checksum(&self, version: Version) -> Checksum {
        let mut sum = Checksum::new();
        for slot in self.slots.iter() {
            sum.add_numbers([slot.generation]);
            if let Some(LightSourceForm { tile, light }) = &slot.source {
                sum.add_numbers(tile.to_array());
                add_light(&mut sum, light, version);
            }
        }
        sum.add_bytes(&self.ambient);
        sum.add_numbers([self.dark_level]);
        sum
    }
}

impl VersionedForm for LightingForm {
    type Value = Lighting;

    const NAME: &'static str = "Lighting";
    const FIELDS: &'static [&'static str] =
        &["version", "slots", "ambient", "dark_level", "checksum"];

    fn restore(self, version: Version) -> Result<Lighting, String> {
        require(version != Version::One, "version 1 has no Lighting")?;
        self.checksum(version).verify(self.checksum)?;
        let lamp = |LightSourceForm { tile, light }| Lamp { cell: tile.extend(0), light };
        let slots = self.slots.iter().map(|slot| (slot.generation, slot.source.map(lamp)));
        let sky = Sky { ambient: self.ambient, dark_level: self.dark_level, ..Sky::default() };
        Ok(Lighting::from_saved(slots, sky))
    }
}

/// Adds a light to the checksum of a form that holds it.
pub(super) fn add_light(sum: &mut Checksum, light: &Light, version: Version) {
    add_sight(sum, &light.sight(), version);
    sum.add_bytes(&light.colour());
    let IVec2 { x, y } = light.face().unwrap_or_default();
    sum.add_numbers([
        light.falloff() as i32,
        x,
        y,
        light.is_darkening().into(),
        light.is_dimmed_by_haze().into(),
    ]);
}
