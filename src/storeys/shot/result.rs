//! What a shot across storeys returns: its path of cells, and how it ended.

use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};

use glam::IVec3;

use crate::sight::shot::ShotSummary;
use crate::sight::{Shot, ShotOutcome};

/// A line of fire across storeys: how it ended, and the cells up to there. Two shots are equal if they
/// have the same outcome and path.
///
/// ```
/// use gridsight::{Bounds, IVec3, Obstacle, ShotOutcome, Sight, TerrainMap3d};
///
/// let mut house = TerrainMap3d::new(Bounds::from_size(5, 1), 0..2, 30);
/// house.set_floor((2, 0, 1), true);
///
/// let shot = Sight::new(8).line_of_fire_3d(&house, (0, 0, 0), (4, 0, 1));
/// assert_eq!(shot.outcome(), ShotOutcome::Blocked(Obstacle::Floor(IVec3::new(2, 0, 1))));
/// assert_eq!(shot.last_free_cell(), Some(IVec3::new(2, 0, 0)));
/// assert_eq!(shot.normal(), Some(IVec3::NEG_Z));
/// ```
#[derive(Clone)]
#[must_use]
pub struct Shot3d {
    /// Each cell, and how high the shot is in it.
    pub(super) path: Vec<(IVec3, f32)>,
    /// The number of cells up to the last free one.
    pub(super) free_len: usize,
    pub(super) haze: u32,
    pub(super) apex: u16,
    pub(super) normal: Option<IVec3>,
    pub(super) outcome: ShotOutcome,
    pub(super) has_reached_target: bool,
}

impl Shot3d {
    /// Of a shooter who is not on the map.
    pub(super) const OFF_MAP: Self = Self {
        path: Vec::new(),
        free_len: 0,
        haze: 0,
        apex: 0,
        normal: None,
        outcome: ShotOutcome::OffMap,
        has_reached_target: false,
    };

    /// A shot that stays on the storey `z`.
    pub(super) fn on_storey(shot: &Shot, z: i32, storey_height: u16) -> Self {
        let base = f64::from(z) * f64::from(storey_height);
        let heights = shot.heights().map(|height| (base + f64::from(height)) as f32);
        Self {
            path: shot.path().map(|tile| tile.extend(z)).zip(heights).collect(),
            free_len: shot.free_len as usize,
            haze: shot.haze(),
            apex: shot.apex(),
            normal: shot.normal().map(|normal| normal.extend(0)),
            outcome: shot.outcome(),
            has_reached_target: shot.has_reached_target(),
        }
    }

    /// For a shot that ends so many steps and storeys short of its target.
    pub(super) fn summary(&self, steps_short: i64, storeys_short: u32) -> ShotSummary {
        ShotSummary {
            outcome: self.outcome,
            has_reached_target: self.has_reached_target,
            steps_short,
            storeys_short,
            len: self.path.len() as i32,
            free_len: self.free_len as i32,
            haze: self.haze,
            levels: [0; 2],
        }
    }

    /// Whether the shot ended at its target. From [`line_of_fire_3d`](crate::Sight::line_of_fire_3d), that
    /// means that the target is seen.
    #[must_use]
    pub fn is_clear(&self) -> bool {
        self.outcome == ShotOutcome::Clear
    }

    /// Whether the shot got to its target, even if it [flew on](crate::AimOf::flying_on) from there.
    #[must_use]
    pub const fn has_reached_target(&self) -> bool {
        self.has_reached_target
    }

    /// How the shot ended. A tile or an edge that it names is on the storey in which the path ends.
    #[must_use]
    pub const fn outcome(&self) -> ShotOutcome {
        self.outcome
    }

    /// The cells that the shot reached, from the shooter's on. Each is a neighbour of the one before on
    /// the same storey, or right above or below it. If the shot is clear, the last is the target.
    pub fn path(&self) -> impl DoubleEndedIterator<Item = IVec3> + ExactSizeIterator + Clone {
        self.path.iter().map(|&(cell, _)| cell)
    }

    /// How high the shot is in each cell of its [path](Self::path), for drawing. The base of a storey is
    /// at `z * storey_height`. It is the height over the centre of the tile, or the base or the top of the
    /// cell if the shot passes the centre in another storey.
    pub fn heights(&self) -> impl DoubleEndedIterator<Item = f32> + ExactSizeIterator + Clone {
        self.path.iter().map(|&(_, height)| height)
    }

    /// How far an [arc](crate::AimOf::arcing) rises above the straight line at its middle; 0 for a straight
    /// shot.
    #[must_use]
    pub const fn apex(&self) -> u16 {
        self.apex
    }

    /// The last cell of the path, or the one before it if the shot ended in a wall or in the ground. A
    /// grenade stops here, and your game lets it fall if there is no floor. `None` if the path is empty.
    #[must_use]
    #[doc(alias = "landing")]
    pub fn last_free_cell(&self) -> Option<IVec3> {
        self.path().take(self.free_len).next_back()
    }

    /// The normal of what the shot hit, as in [`Shot::normal`]. A ceiling has `(0, 0, -1)`.
    #[must_use]
    pub const fn normal(&self) -> Option<IVec3> {
        self.normal
    }

    /// The sum of the haze in the cells that the shot passed through, as in [`Shot::haze`]. The cell in
    /// front of an opaque target on another storey does not count.
    #[must_use]
    pub const fn haze(&self) -> u32 {
        self.haze
    }
}

impl PartialEq for Shot3d {
    fn eq(&self, other: &Self) -> bool {
        self.outcome == other.outcome && self.path().eq(other.path())
    }
}

impl Eq for Shot3d {}

impl Hash for Shot3d {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.outcome, self.path().next(), self.path().next_back()).hash(state);
    }
}

impl fmt::Debug for Shot3d {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Shot3d {:?} along ", self.outcome)?;
        f.debug_list().entries(self.path().map(<(i32, i32, i32)>::from)).finish()
    }
}
