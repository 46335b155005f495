use alloc::string::{String, ToString};

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::{Checksum, Version1, save_as};
use crate::{Corners, Falloff, Light, RangeShape, Sight, SightError, sight::Cone};

save_as!(Sight, SightForm);
save_as!(Light, LightForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Sight", expecting = "a saved Sight")]
pub(super) struct SightForm {
    version: Version1,
    radius: u32,
    shape: RangeShape,
    corners: Corners,
    haze_limit: u32,
    body: [u32; 2],
    #[serde(deserialize_with = "Option::deserialize")]
    cone: Option<ConeForm>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Cone", expecting = "a saved Cone")]
struct ConeForm {
    facing: IVec2,
    /// The bits of an `f32`, which no format rounds.
    degrees_bits: u32,
}

impl From<&Sight> for SightForm {
    fn from(sight: &Sight) -> Self {
        let body = sight.body_at(IVec2::ZERO);
        Self {
            version: Version1,
            radius: sight.radius(),
            shape: sight.shape(),
            corners: sight.corners(),
            haze_limit: sight.haze_limit(),
            body: [body.width(), body.height()],
            cone: sight.cone.map(|cone| ConeForm {
                facing: cone.facing(),
                degrees_bits: cone.degrees().to_bits(),
            }),
        }
    }
}

impl SightForm {
    pub fn add_to(&self, sum: &mut Checksum) {
        sum.numbers([self.radius, self.shape as u32, self.corners as u32, self.haze_limit]);
        sum.numbers(self.body);
        if let Some(cone) = &self.cone {
            sum.numbers([i64::from(cone.facing.x), cone.facing.y.into(), cone.degrees_bits.into()]);
        }
    }

    fn restore(self) -> Result<Sight, String> {
        let build = || -> Result<Sight, SightError> {
            let mut sight =
                Sight::try_new(self.radius)?.try_with_body(self.body[0], self.body[1])?;
            if let Some(cone) = &self.cone {
                sight.cone =
                    Cone::from_integer_facing(cone.facing, f32::from_bits(cone.degrees_bits))?;
            }
            Ok(sight
                .with_shape(self.shape)
                .with_corners(self.corners)
                .with_haze_limit(self.haze_limit))
        };
        build().map_err(|error| error.to_string())
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Light", expecting = "a saved Light")]
struct LightForm {
    version: Version1,
    sight: Sight,
    colour: [u8; 3],
    falloff: Falloff,
}

impl From<&Light> for LightForm {
    fn from(light: &Light) -> Self {
        Self {
            version: Version1,
            sight: light.sight(),
            colour: light.colour(),
            falloff: light.falloff(),
        }
    }
}

impl LightForm {
    fn restore(self) -> Result<Light, String> {
        Ok(Light::new(self.sight, self.colour).with_falloff(self.falloff))
    }
}
