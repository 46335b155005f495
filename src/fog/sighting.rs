//! The ids of actors, and where a team believes an actor to be. A `Perception` works that out, and a delta carries it.

use glam::{IVec2, IVec3};

use crate::space::Place;
use crate::watch::WatcherId;

/// Names an actor of one [`Perception`](crate::Perception), of its clones and of its saves.
///
/// Once that actor is removed, the id never refers to another. That also holds after a rollback to before the actor was added,
/// unless you add the same actor again in the same place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ActorId {
    pub(crate) entry: WatcherId,
    /// A hash of the actor as it was added. After a rollback another actor may get the same slot and generation, and this tells
    /// the two apart.
    pub(crate) tag: u32,
}

impl ActorId {
    /// For a checksum.
    #[cfg(feature = "serde")]
    pub(crate) fn numbers(self) -> [u32; 3] {
        let [slot, generation] = self.entry.numbers();
        [slot, generation, self.tag]
    }

    #[inline]
    pub(crate) fn slot(self) -> u32 {
        self.entry.slot()
    }
}

/// Whether a team sees an actor, and if not, what it believes has become of the actor.
// A later variant says more, and wins if two sightings tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Whereabouts {
    /// The team sees it now.
    InSight,
    /// The team looked away, so for all it knows the actor is still there.
    Remembered,
    /// The team saw it leave, or put on a cloak.
    SlippedAway,
    /// The team saw it being removed, or looked away and back and found its place empty.
    Gone,
}

/// What a team knows of one actor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sighting<P = IVec2> {
    /// The actor. It may have been removed since, unknown to the team.
    pub actor: ActorId,
    /// Where the team sees it, or last saw it. For a large actor, this is one of the places in which it showed.
    pub place: P,
    /// What became of it.
    pub whereabouts: Whereabouts,
}

impl Sighting<IVec3> {
    pub(crate) fn with_place<P: Place>(self) -> Sighting<P> {
        Sighting {
            actor: self.actor,
            place: P::from_cell(self.place),
            whereabouts: self.whereabouts,
        }
    }
}
