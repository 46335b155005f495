use alloc::string::{String, ToString};

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::version::{Added, Form, Version};
use super::{Checksum, save_versioned};
use crate::sight::{Cone, Corners, RangeShape, Sight, SightError};

save_versioned!(Sight, SightForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Sight", expecting = "a saved Sight")]
struct SightForm {
    #[serde(skip_deserializing)]
    version: Version,
    radius: u32,
    shape: RangeShape,
    corners: Corners,
    haze_limit: u32,
    body: [u32; 2],
    cone: Option<ConeForm>,
    #[serde(default)]
    heights: Added<[u16; 2]>,
    #[serde(default)]
    mode: Added<ModeForm>,
    #[serde(default)]
    cone_by_touch: Added<bool>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Cone", expecting = "a saved Cone")]
struct ConeForm {
    facing: IVec2,
    /// The bits of an `f32`, which no format rounds.
    degrees_bits: u32,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename = "Mode")]
enum ModeForm {
    #[default]
    Sloped,
    ByLevels,
    Unobstructed,
}

impl ModeForm {
    fn of(sight: &Sight) -> Self {
        match (sight.is_unobstructed(), sight.is_by_levels()) {
            (true, _) => Self::Unobstructed,
            (_, true) => Self::ByLevels,
            _ => Self::Sloped,
        }
    }
}

impl From<&Sight> for SightForm {
    fn from(sight: &Sight) -> Self {
        let body = sight.body_at(IVec2::ZERO);
        Self {
            version: Version::Two,
            radius: sight.radius(),
            shape: sight.shape(),
            corners: sight.corners(),
            haze_limit: sight.haze_limit(),
            body: [body.width(), body.height()],
            cone: sight.cone.map(|cone| ConeForm {
                facing: cone.facing(),
                degrees_bits: cone.degrees().to_bits(),
            }),
            heights: Added::new([sight.eye_height(), sight.target_height()]),
            mode: Added::new(ModeForm::of(sight)),
            cone_by_touch: Added::new(sight.is_cone_by_touch()),
        }
    }
}

impl Checksum {
    /// The fields that a sight has in this version.
    pub(super) fn sight(&mut self, sight: &Sight, version: Version) {
        let form = SightForm::from(sight);
        self.numbers([form.radius, form.shape as u32, form.corners as u32, form.haze_limit]);
        self.numbers(form.body);
        if let Some(cone) = &form.cone {
            self.numbers([
                i64::from(cone.facing.x),
                cone.facing.y.into(),
                cone.degrees_bits.into(),
            ]);
        }
        if version != Version::One {
            let (mode, by_touch) = (ModeForm::of(sight) as u16, sight.is_cone_by_touch().into());
            self.numbers([sight.eye_height(), sight.target_height(), mode, by_touch]);
        }
    }
}

impl Form for SightForm {
    type Value = Sight;

    const NAME: &'static str = "Sight";
    const FIELDS: (&'static [&'static str], usize) = (
        &[
            "version",
            "radius",
            "shape",
            "corners",
            "haze_limit",
            "body",
            "cone",
            "heights",
            "mode",
            "cone_by_touch",
        ],
        7,
    );

    fn restore(self, version: Version) -> Result<Sight, String> {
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
        let sight = build().map_err(|error| error.to_string())?;
        let [eye, target] = self.heights.get(version, "heights")?;
        let sight = sight.with_height(eye).with_target_height(target);
        let sight = if self.cone_by_touch.get(version, "cone_by_touch")? {
            sight.cone_by_touch()
        } else {
            sight
        };
        Ok(match self.mode.get(version, "mode")? {
            ModeForm::Sloped => sight,
            ModeForm::ByLevels => sight.by_levels(),
            ModeForm::Unobstructed => sight.unobstructed(),
        })
    }
}
