//! The parts of the rule that a game can choose.

/// How sight passes the corners of walls. On hexagons it makes no difference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Corners {
    /// Walls are bevelled, and sight passes between two opaque tiles that meet at a corner.
    Open,
    /// Sight does not pass between two opaque tiles that meet at a corner. An opaque tile right behind
    /// the gap, such as a room's corner stone, is still seen.
    #[default]
    Sealed,
    /// Like `Sealed`, and walls are not bevelled. A clear shot at a clear tile touches no wall, as a
    /// [`RayCast`](crate::RayCast) would tell. The one exception is a shot that goes exactly through a
    /// corner. It passes on the free side, where a ray cast counts a hit.
    Solid,
}

/// How rays treat height.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum HeightMode {
    /// A ray climbs evenly from the eye to the top of the target.
    Sloped,
    /// A ray stays as high as the eye, and ground above that is not seen.
    ByLevels,
    /// Nothing ends a ray.
    Unobstructed,
}

/// A sight's part of the rule, on one map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub corners: Corners,
    pub mode: HeightMode,
    pub haze_limit: u32,
    pub eye_height: u16,
    pub target_height: u16,
}

impl Rule {
    /// For a rule whose corners are known not to be solid. Saying so lets the compiler drop them from a ray's
    /// loop.
    #[inline]
    pub fn without_solid_corners(self) -> Self {
        let corners = if self.corners == Corners::Open { Corners::Open } else { Corners::Sealed };
        Self { corners, ..self }
    }

    #[inline]
    pub fn is_too_hazy(&self, haze: u32) -> bool {
        haze > self.haze_limit
    }

    /// Whether the densest haze could end a ray within `radius`.
    #[inline]
    pub fn can_haze_end_rays(&self, radius: u32) -> bool {
        self.haze_limit / u32::from(u8::MAX) < radius
    }
}
