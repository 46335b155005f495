//! How high a ray between two storeys starts and ends.

use crate::sight::Sight;
use crate::sight::rule::Rule;

/// Levels count in this many parts of a unit of height. That holds half a storey, and the samples that
/// exposure takes of half a storey.
pub(in crate::storeys) const FINE: i64 = 128;

/// The levels of one eye and of its targets. Each counts from the base of its own storey.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RayEnds {
    pub eye_z: i32,
    pub eye_level: i64,
    /// Above the target's ground.
    pub target_height: i64,
    pub storey_height: i64,
}

impl RayEnds {
    #[inline]
    pub fn new(rule: &Rule, storey_height: u16, eye_z: i32, eye_ground: i16) -> Self {
        let storey_height = i64::from(storey_height) * FINE;
        // With both heights 0, as among voxels, a ray would run along the floor. So it takes the middle.
        let [eye_height, target_height] = match [rule.eye_height, rule.target_height] {
            [0, 0] => [storey_height / 2; 2],
            heights => heights.map(|height| i64::from(height) * FINE),
        };
        let ends = Self { eye_z, eye_level: 0, target_height, storey_height };
        Self { eye_level: ends.level(eye_ground, eye_height), ..ends }
    }

    /// The level of the point `height` above some ground, kept within its storey.
    #[inline]
    pub fn level(&self, ground: i16, height: i64) -> i64 {
        (i64::from(ground) * FINE + height).min(self.storey_height - FINE / 2).max(0)
    }

    /// The level of the top of a target on this ground.
    #[inline]
    pub fn target_level(&self, ground: i16) -> i64 {
        self.level(ground, self.target_height)
    }

    /// How far a level of the storey `z` lies above the eye.
    #[inline]
    pub fn rise_to(&self, z: i32, level: i64) -> i64 {
        (i64::from(z) - i64::from(self.eye_z)) * self.storey_height + level - self.eye_level
    }
}

impl Sight {
    /// How many storeys up and down it sees.
    #[inline]
    pub(in crate::storeys) fn vertical_reach(&self) -> u32 {
        if self.is_by_levels() { 0 } else { self.radius() }
    }
}
