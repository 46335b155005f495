//! The form of a `Sight`.

use alloc::string::{String, ToString};

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::checksum::{Checksum, require};
use super::form::{VersionedForm, save_versioned};
use super::version::{AddedField, Version};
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
    heights: AddedField<[u16; 2]>,
    #[serde(default)]
    mode: AddedField<ModeForm>,
    #[serde(default)]
    cone_by_touch: AddedField<bool>,
    /// Whether neither height was set. In the earlier versions, that meant a height of 0.
    #[serde(default)]
    lacks_heights: AddedField<bool, 4>,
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
        if sight.is_unobstructed() {
            Self::Unobstructed
        } else if sight.is_by_levels() {
            Self::ByLevels
        } else {
            Self::Sloped
        }
    }
}

impl From<&Sight> for SightForm {
    fn from(sight: &Sight) -> Self {
        let body = sight.body_at(IVec2::ZERO);
        Self {
            version: Version::CURRENT,
            radius: sight.radius(),
            shape: sight.shape(),
            corners: sight.corners(),
            haze_limit: sight.haze_limit(),
            body: [body.width(), body.height()],
            cone: sight.cone.map(|cone| ConeForm {
                facing: cone.facing(),
                degrees_bits: cone.degrees().to_bits(),
            }),
            heights: AddedField::new([sight.eye_height(), sight.target_height()]),
            mode: AddedField::new(ModeForm::of(sight)),
            cone_by_touch: AddedField::new(sight.is_cone_by_touch()),
            lacks_heights: AddedField::new(!sight.has_heights()),
        }
    }
}

/// Adds the fields that a sight has in this version to the checksum of a form that holds it.
pub(super) fn add_sight(sum: &mut Checksum, sight: &Sight, version: Version) {
    let form = SightForm::from(sight);
    sum.add_numbers([form.radius, form.shape as u32, form.corners as u32, form.haze_limit]);
    sum.add_numbers(form.body);
    if let Some(cone) = &form.cone {
        sum.add_numbers(cone.facing.to_array());
        sum.add_numbers([cone.degrees_bits]);
    }
    if version != Version::One {
        let mode = ModeForm::of(sight) as u16;
        let by_touch = u16::from(sight.is_cone_by_touch());
        sum.add_numbers([sight.eye_height(), sight.target_height(), mode, by_touch]);
    }
    if version >= Version::Four {
        sum.add_numbers([!sight.has_heights()]);
    }
}

impl SightForm {
    /// The sight that the fields of version 1 describe.
    fn restore_version_one(&self) -> Result<Sight, SightError> {
        let [width, height] = self.body;
        let mut sight = Sight::try_new(self.radius)?.try_with_body(width, height)?;
        if let Some(cone) = &self.cone {
            sight.cone = Cone::from_integer_facing(cone.facing, f32::from_bits(cone.degrees_bits))
                .map_err(SightError::of_cone)?;
        }
        Ok(sight.with_shape(self.shape).with_corners(self.corners).with_haze_limit(self.haze_limit))
    }
}

impl VersionedForm for SightForm {
    type Value = Sight;

    const NAME: &'static str = "Sight";
    const FIELDS: &'static [&'static str] = &[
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
        "lacks_heights",
    ];
    const FIELDS_IN_VERSION_ONE: usize = 7;
    const FIELDS_IN_VERSION_THREE: usize = 10;

    fn restore(self, version: Version) -> Result<Sight, String> {
        let mut sight = self.restore_version_one().map_err(|error| error.to_string())?;
        let [eye, target] = self.heights.get(version, "heights")?;
        if self.lacks_heights.get(version, "lacks_heights")? {
            require([eye, target] == [0, 0], "a sight has heights, and says that it has none")?;
        } else {
            sight = sight.with_height(eye).with_target_height(target);
        }
        if self.cone_by_touch.get(version, "cone_by_touch")? {
            sight = sight.cone_by_touch();
        }
        Ok(match self.mode.get(version, "mode")? {
            ModeForm::Sloped => sight,
            ModeForm::ByLevels => sight.by_levels(),
            ModeForm::Unobstructed => sight.unobstructed(),
        })
    }
}
