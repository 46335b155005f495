//! The area of an explosion.

use glam::IVec2;

use crate::fov::{Fov, ViewRequest};
use crate::map::{TileMap, Walls};
use crate::sight::read::DynMap;
use crate::sight::{Sight, SightError};

/// The area of a fireball or a grenade: all that a [blind shot](crate::AimOf::blind) from its centre gets to.
///
/// Walls, glass, hills and floors stop it. Smoke and curtains do not. The walls that it hits are a part of it.
///
/// ```
/// use gridsight::{Blast, TerrainMap};
///
/// // Glass, the centre, and smoke.
/// let map: TerrainMap = ".=.~..".parse()?;
/// let burnt = Blast::new(2).tiles(&map, (2, 0));
/// assert!(burnt.contains((1, 0)) && !burnt.contains((0, 0)));
/// assert!(burnt.contains((4, 0)) && !burnt.contains((5, 0)));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
///
/// For another shape, other corners or another height, make it from a [`Sight`]. A dragon's breath is
/// `Blast::from(Sight::new(6).with_cone(facing, 60.0)?)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(alias = "explosion", alias = "area_of_effect")]
pub struct Blast(pub(crate) Sight);

impl Blast {
    /// A round blast.
    ///
    /// # Panics
    /// If `radius` is above [`Sight::MAX_RADIUS`].
    #[must_use]
    #[track_caller]
    pub const fn new(radius: u32) -> Self {
        Self(Sight::new(radius).with_haze_limit(u32::MAX))
    }

    /// Like [`new`](Self::new), but returns an error. Prefer it for a radius from a file or a player.
    ///
    /// # Errors
    /// If `radius` is above [`Sight::MAX_RADIUS`].
    pub fn try_new(radius: u32) -> Result<Self, SightError> {
        Sight::try_new(radius).map(Self::from)
    }

    /// The tiles that it covers.
    #[must_use]
    pub fn tiles(&self, map: &(impl TileMap + ?Sized), centre: impl Into<IVec2>) -> Fov {
        Fov::cast(
            &DynMap::new(&map).with_walls(Walls::BlindShots),
            ViewRequest::new(&self.0, centre.into()),
        )
    }
}

/// A blast with the range, the cone, the corners and the heights of a sight.
impl From<Sight> for Blast {
    fn from(sight: Sight) -> Self {
        Self(sight.with_haze_limit(u32::MAX))
    }
}
