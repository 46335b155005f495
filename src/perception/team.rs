//! Teams, and which of them share their sight.

use alloc::collections::BTreeSet;

#[cfg(feature = "bevy")]
use bevy_ecs::prelude::{Component, ReflectComponent};
#[cfg(feature = "bevy")]
use bevy_reflect::{Reflect, ReflectDeserialize, ReflectSerialize, std_traits::ReflectDefault};

/// A side whose actors share one fog.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "bevy",
    derive(Reflect),
    reflect(Clone, Debug, Default, Hash, PartialEq),
    type_path = "gridsight"
)]
pub struct Team(pub u32);

/// Which teams share their sight. Sharing costs no extra views.
///
/// An alliance is mutual, and does not pass on to an ally's allies. When it is made, each side learns
/// what the other has explored. For each actor, both keep the newer of their sightings. When it is
/// broken, each keeps what it knows. Sight can also be [shared one way](Self::share_sight).
///
/// ```
/// use gridsight::{Alliances, Team};
///
/// let mut alliances = Alliances::default();
/// alliances.set(Team(0), Team(2), true);
/// assert!(alliances.are_allied(Team(2), Team(0)) && !alliances.are_allied(Team(0), Team(1)));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "bevy",
    derive(Component, Reflect),
    reflect(opaque, Component, Clone, Debug, Default, PartialEq, Serialize, Deserialize),
    type_path = "gridsight::plugin"
)]
pub struct Alliances(
    /// Pairs of a team and one that shares its sight with it.
    BTreeSet<(Team, Team)>,
);

impl Alliances {
    /// Makes or breaks the alliance of two teams, in both directions.
    pub fn set(&mut self, a: Team, b: Team, are_allied: bool) {
        self.share_sight(a, b, are_allied);
        self.share_sight(b, a, are_allied);
    }

    /// Lets the team `to` see all that `from` sees, or ends that, and leaves the other direction as it is. Use
    /// it for a vassal, a spy or a spell.
    pub fn share_sight(&mut self, from: Team, to: Team, is_shared: bool) {
        if is_shared && from != to {
            self.0.insert((to, from));
        } else {
            self.0.remove(&(to, from));
        }
    }

    /// Whether the team `to` sees all that `from` sees. Every team shares its sight with itself.
    #[must_use]
    pub fn shares_sight(&self, from: Team, to: Team) -> bool {
        from == to || self.0.contains(&(to, from))
    }

    /// Whether two teams share their sight both ways. A team counts as its own ally.
    #[must_use]
    pub fn are_allied(&self, a: Team, b: Team) -> bool {
        self.shares_sight(a, b) && self.shares_sight(b, a)
    }

    /// Each mutual alliance once, with the lesser team first.
    #[cfg(feature = "serde")]
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Team, Team)> {
        self.0.iter().copied().filter(|&(a, b)| a < b && self.are_allied(a, b))
    }

    /// Each sharing that goes only one way, from the first team to the second.
    #[cfg(feature = "serde")]
    pub(crate) fn one_way(&self) -> impl Iterator<Item = (Team, Team)> {
        self.0
            .iter()
            .map(|&(to, from)| (from, to))
            .filter(|&(from, to)| !self.shares_sight(to, from))
    }

    /// Each team that has the sight of another, with that other.
    pub(crate) fn sharings(&self) -> impl Iterator<Item = (Team, Team)> {
        self.0.iter().copied()
    }
}
