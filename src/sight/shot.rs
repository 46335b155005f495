use core::fmt;
use core::hash::{Hash, Hasher};

use glam::IVec2;

use super::{Obstacle, aim::Ray};

/// How a [`Shot`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShotOutcome {
    /// It reached the target.
    Clear,
    /// Something stopped it while it was in range.
    Blocked(Obstacle),
    /// It came to the end of the range.
    OutOfRange,
    /// The target is outside the cone, so the path is only the shooter's tile.
    OutsideCone,
    /// It came to the edge of the map. If the shooter is outside the map, the path is empty.
    OffMap,
}

/// A line of fire: how it ended, and the tiles up to there. Shots are equal if both of those are.
#[derive(Clone, Copy)]
#[must_use]
pub struct Shot {
    pub(super) ray: Ray,
    pub(super) len: i32,
    pub(super) outcome: ShotOutcome,
}

impl Shot {
    /// Whether the shot ended at its target. From [`line_of_fire`](crate::Sight::line_of_fire),
    /// that is exactly when the target is seen.
    #[must_use]
    pub fn is_clear(&self) -> bool {
        self.outcome == ShotOutcome::Clear
    }

    /// How the shot ended.
    #[must_use]
    pub const fn outcome(&self) -> ShotOutcome {
        self.outcome
    }

    /// The tiles that the shot reached, from the shooter's on. If it is clear, the last is the
    /// target.
    pub fn path(
        &self,
    ) -> impl DoubleEndedIterator<Item = IVec2> + ExactSizeIterator + Clone + use<> {
        let ray = self.ray;
        (0..self.len).map(move |depth| ray.tile(depth))
    }
}

impl PartialEq for Shot {
    fn eq(&self, other: &Self) -> bool {
        self.outcome == other.outcome && self.path().eq(other.path())
    }
}

impl Eq for Shot {}

impl Hash for Shot {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.outcome, self.path().next(), self.path().next_back()).hash(state);
    }
}

impl fmt::Debug for Shot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Shot {:?} along ", self.outcome)?;
        f.debug_list().entries(self.path().map(<(i32, i32)>::from)).finish()
    }
}
