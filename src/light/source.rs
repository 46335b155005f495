//! The settings of one light, apart from its place.

use core::hash::{Hash, Hasher};

use glam::IVec2;

use crate::sight::Sight;

/// How a [`Light`] fades, where `t` is `distance / (radius + 1)`.
///
/// The distance is measured as the [`RangeShape`](crate::RangeShape) of the light's sight measures it. On
/// hexagons it is the straight distance between centres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Falloff {
    /// Not at all.
    Flat,
    /// As `1 - t`.
    #[default]
    Linear,
    /// As `(1 - t)²`: a bright core and a long dusk.
    Quadratic,
    /// As `1 - t²`: a wide pool with a quick edge.
    Dome,
}

/// A coloured light. It lights exactly the tiles that its [`Sight`] sees, so cones, haze, thin walls
/// and height apply.
///
/// ```
/// use gridsight::{IVec2, Light, Lighting, OpacityMap, Sight};
///
/// let map: OpacityMap = "..#..".parse()?;
/// let mut lighting = Lighting::default();
/// lighting.add_light((2, 0), Light::new(Sight::new(9), [200; 3]).mounted(IVec2::X));
/// lighting.add_light((4, 0), Light::new(Sight::new(0), [255; 3]).darkening());
/// lighting.update(&map);
/// assert_eq!([1, 2, 3, 4].map(|x| lighting.is_lit((x, 0))), [false, true, true, false]);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Light {
    pub(super) sight: Sight,
    colour: [u8; 3],
    /// `None` stands for the default, which is linear for light and flat for darkness.
    falloff: Option<Falloff>,
    face: Option<IVec2>,
    is_darkening: bool,
    is_dimmed_by_haze: bool,
}

impl Light {
    /// A light of this red, green and blue at its source, with linear falloff.
    #[must_use]
    pub const fn new(sight: Sight, colour: [u8; 3]) -> Self {
        Self {
            sight,
            colour,
            falloff: None,
            face: None,
            is_darkening: false,
            is_dimmed_by_haze: false,
        }
    }

    /// The same light with another falloff.
    #[must_use]
    pub const fn with_falloff(self, falloff: Falloff) -> Self {
        Self { falloff: Some(falloff), ..self }
    }

    /// The same light on one face of its tile, as a wall lamp. `face` is the offset of the neighbour
    /// that the face looks at, which on hexagons is axial.
    ///
    /// The lamp shines from that neighbour, and lights nothing behind its own wall. If the neighbour is
    /// opaque, it gives no light. On hexagons, (1, 1) and (-1, -1) are no neighbours, and a lamp with
    /// such a face gives no light.
    ///
    /// # Panics
    /// If `face` is zero, or has a coordinate other than -1, 0 and 1.
    #[must_use]
    #[track_caller]
    pub fn mounted(self, face: impl Into<IVec2>) -> Self {
        let face = face.into();
        assert!(Self::is_face(face), "a face is the offset of a neighbour, not {face}");
        Self { face: Some(face), ..self }
    }

    pub(crate) fn is_face(offset: IVec2) -> bool {
        offset.chebyshev_distance(IVec2::ZERO) == 1
    }

    /// The same source as darkness: it takes its colour away from the ambient light and all others.
    /// It is [flat](Falloff::Flat), unless it is given another falloff.
    #[must_use]
    pub const fn darkening(self) -> Self {
        Self { is_darkening: true, ..self }
    }

    /// The same light, dimmed in proportion to the haze that it has come through, down to almost
    /// nothing at its sight's limit. Where there is haze, each tile then costs one line of sight.
    #[must_use]
    pub const fn dimmed_by_haze(self) -> Self {
        Self { is_dimmed_by_haze: true, ..self }
    }

    /// Where it shines.
    #[must_use]
    pub const fn sight(&self) -> Sight {
        self.sight
    }

    /// The same light with another sight.
    #[must_use]
    pub const fn with_sight(self, sight: Sight) -> Self {
        Self { sight, ..self }
    }

    /// Its red, green and blue at the source.
    #[must_use]
    #[doc(alias = "color")]
    pub const fn colour(&self) -> [u8; 3] {
        self.colour
    }

    /// How it fades.
    #[must_use]
    pub const fn falloff(&self) -> Falloff {
        match self.falloff {
            Some(falloff) => falloff,
            None if self.is_darkening => Falloff::Flat,
            None => Falloff::Linear,
        }
    }

    /// The face that it is [mounted](Self::mounted) on.
    #[must_use]
    pub const fn face(&self) -> Option<IVec2> {
        self.face
    }

    /// Whether it is [darkening](Self::darkening).
    #[must_use]
    pub const fn is_darkening(&self) -> bool {
        self.is_darkening
    }

    /// Whether it is [dimmed by haze](Self::dimmed_by_haze).
    #[must_use]
    pub const fn is_dimmed_by_haze(&self) -> bool {
        self.is_dimmed_by_haze
    }
}

impl Light {
    /// What two equal lights have in common. A falloff is the same whether or not it was spelt out.
    fn settings(&self) -> impl Eq + Hash {
        (
            self.sight,
            self.colour,
            self.falloff(),
            self.face,
            self.is_darkening,
            self.is_dimmed_by_haze,
        )
    }
}

impl PartialEq for Light {
    fn eq(&self, other: &Self) -> bool {
        self.settings() == other.settings()
    }
}

impl Eq for Light {}

impl Hash for Light {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.settings().hash(state);
    }
}
