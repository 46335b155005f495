use alloc::{string::String, vec::Vec};

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::version::{Added, Form, Version};
use super::{Checksum, require, save_versioned};
use crate::light::{Falloff, Lamp, Light, Lighting};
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
    /// Zero if it is not mounted.
    #[serde(default)]
    face: Added<IVec2>,
    #[serde(default)]
    darkening: Added<bool>,
    #[serde(default)]
    dimmed_by_haze: Added<bool>,
}

impl From<&Light> for LightForm {
    fn from(light: &Light) -> Self {
        Self {
            version: Version::Two,
            sight: light.sight(),
            colour: light.colour(),
            falloff: light.falloff(),
            face: Added::new(light.face().unwrap_or_default()),
            darkening: Added::new(light.is_darkening()),
            dimmed_by_haze: Added::new(light.is_dimmed_by_haze()),
        }
    }
}

impl Form for LightForm {
    type Value = Light;

    const NAME: &'static str = "Light";
    const FIELDS: (&'static [&'static str], usize) =
        (&["version", "sight", "colour", "falloff", "face", "darkening", "dimmed_by_haze"], 4);

    fn restore(self, version: Version) -> Result<Light, String> {
        let mut light = Light::new(self.sight, self.colour).with_falloff(self.falloff);
        let face = self.face.get(version, "face")?;
        if face != IVec2::ZERO {
            require(Light::is_face(face), "a light's face is not the offset of a neighbour")?;
            light = light.mounted(face);
        }
        let light =
            if self.darkening.get(version, "darkening")? { light.darkening() } else { light };
        Ok(if self.dimmed_by_haze.get(version, "dimmed_by_haze")? {
            light.dimmed_by_haze()
        } else {
            light
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Lighting", expecting = "a saved Lighting")]
struct LightingForm {
    #[serde(skip_deserializing)]
    version: Version,
    slots: Vec<SlotForm>,
    ambient: [u8; 3],
    dark_level: u8,
    checksum: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Slot", expecting = "a saved Slot")]
struct SlotForm {
    generation: u32,
    source: Option<SourceForm>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Source", expecting = "a saved Source")]
struct SourceForm {
    tile: IVec2,
    light: Light,
}

impl From<&Lighting> for LightingForm {
    fn from(lighting: &Lighting) -> Self {
        let source = |&Lamp { tile, light }: &_| SourceForm { tile, light };
        let slots = lighting
            .slots()
            .map(|(generation, lamp)| SlotForm { generation, source: lamp.map(source) });
        let (ambient, dark_level) = (lighting.ambient(), lighting.dark_level());
        let form = Self {
            version: Version::Two,
            slots: slots.collect(),
            ambient,
            dark_level,
            checksum: 0,
        };
        Self { checksum: form.checksum().0, ..form }
    }
}

impl LightingForm {
    fn checksum(&self) -> Checksum {
        let mut sum = Checksum::new();
        for slot in &self.slots {
            sum.numbers([slot.generation]);
            if let Some(SourceForm { tile, light }) = &slot.source {
                sum.numbers(tile.to_array());
                sum.sight(&light.sight(), Version::Two);
                sum.bytes(&light.colour());
                let IVec2 { x, y } = light.face().unwrap_or_default();
                sum.numbers([
                    light.falloff() as i32,
                    x,
                    y,
                    light.is_darkening().into(),
                    light.is_dimmed_by_haze().into(),
                ]);
            }
        }
        sum.bytes(&self.ambient);
        sum.numbers([self.dark_level]);
        sum
    }
}

impl Form for LightingForm {
    type Value = Lighting;

    const NAME: &'static str = "Lighting";
    const FIELDS: (&'static [&'static str], usize) =
        (&["version", "slots", "ambient", "dark_level", "checksum"], 5);

    fn restore(self, version: Version) -> Result<Lighting, String> {
        require(version != Version::One, "version 1 has no Lighting")?;
        self.checksum().verify(self.checksum)?;
        let lamp = |SourceForm { tile, light }| Lamp { tile, light };
        let mut lighting = Lighting::from_slots(
            self.slots.into_iter().map(|slot| (slot.generation, slot.source.map(lamp))),
        );
        lighting.set_ambient(self.ambient);
        lighting.set_dark_level(self.dark_level);
        Ok(lighting)
    }
}
