//! Which teams share their sight.

use alloc::collections::BTreeSet;

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, ReflectDeserialize, ReflectSerialize, std_traits::ReflectDefault};

use super::team::Team;

/// Which teams share their sight. No view is computed twice for that.
///
/// An alliance is mutual, and does not pass on to an ally's allies. When it is made, each side
/// learns what the other has explored and last seen. When it is broken, each keeps what it knows.
/// Two teams whose fogs have both just been [restored](crate::TeamFogs::restore) learn nothing.
///
/// ```
/// use gridsight::{Alliances, Team};
///
/// let mut alliances = Alliances::default();
/// alliances.set(Team(0), Team(2), true);
/// assert!(alliances.are_allied(Team(2), Team(0)) && !alliances.are_allied(Team(0), Team(1)));
/// ```
#[derive(Resource, Clone, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(opaque, Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[type_path = "gridsight"]
pub struct Alliances(BTreeSet<(Team, Team)>);

/// One direction of an alliance that has just been made: `team` learns what `ally` knows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NewAlly {
    pub team: Team,
    pub ally: Team,
}

impl Alliances {
    /// Makes or breaks the alliance of two teams.
    pub fn set(&mut self, a: Team, b: Team, are_allied: bool) {
        if a == b {
            return;
        }
        // Both directions are stored, so that a team's allies are one range of the set.
        for pair in [(a, b), (b, a)] {
            if are_allied {
                self.0.insert(pair);
            } else {
                self.0.remove(&pair);
            }
        }
    }

    /// Whether two teams share their sight. A team counts as its own ally.
    #[must_use]
    pub fn are_allied(&self, a: Team, b: Team) -> bool {
        a == b || self.0.contains(&(a, b))
    }

    /// The other teams that share their sight with `team`.
    pub fn allies_of(&self, team: Team) -> impl Iterator<Item = Team> {
        self.0.range((team, Team(0))..=(team, Team(u32::MAX))).map(|&(_, ally)| ally)
    }

    /// Each alliance once, with the lesser team first.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Team, Team)> {
        self.0.iter().copied().filter(|(a, b)| a < b)
    }

    /// The alliances that `before` lacks, each in both directions.
    pub(crate) fn made_since<'a>(&'a self, before: &'a Self) -> impl Iterator<Item = NewAlly> {
        self.0.difference(&before.0).map(|&(team, ally)| NewAlly { team, ally })
    }
}
