//! Numbering a fog's updates, so that a client can tell whether a delta is the one that it needs.

use super::knowledge::FogChanges;

/// How far a fog has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Revision {
    /// How many updates have changed it.
    pub number: u64,
    /// A hash of all those changes. It tells apart two fogs that have had as many, such as those of two
    /// teams, or a fog and an earlier copy of it that went another way.
    pub history: u32,
}

/// The revisions before and after the last update that changed anything.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Revisions {
    pub previous: Revision,
    pub current: Revision,
}

impl Revisions {
    pub fn count(&mut self, changes: &FogChanges) {
        if changes.is_empty() {
            return;
        }
        let mix = |hash: u64, word: u64| {
            (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let mut hash = u64::from(self.current.history);
        for rows in [&changes.entered, &changes.left, &changes.discovered, &changes.forgotten] {
            hash = mix(hash, rows.len() as u64);
            for row in rows {
                let place = u64::from(row.start.x as u32) << 32 | u64::from(row.start.y as u32);
                hash = mix(hash, mix(place, row.bits));
            }
        }
        self.previous = self.current;
        self.current = Revision { number: self.current.number + 1, history: (hash >> 32) as u32 };
    }
}
