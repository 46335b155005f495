//! The forms of what a team knows of an entity, in versions 1 to 3.

use alloc::string::String;

use glam::IVec2;
use serde::{Deserialize, Serialize};

use super::corrupt::require;
use super::perception::{check_body, check_time};
use crate::fog::Whereabouts;
use crate::map::Bounds;
use crate::perception::{Belief, Team, UpdateCount};
use crate::plugin::OldSighting;

/// All that version 1 has.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "Sighting", expecting = "a saved Sighting")]
pub(super) struct SightingForm {
    pub team: Team,
    tile: IVec2,
    is_current: bool,
}

/// What version 3 adds.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "History", expecting = "a saved History")]
pub(super) struct HistoryForm {
    body: Bounds,
    whereabouts: Whereabouts,
    seen_at: UpdateCount,
    gone_at: UpdateCount,
    has_looked_away: bool,
    is_marker_spent: bool,
}

pub(super) fn forms_of(
    OldSighting { belief: sighting, is_marker_spent }: OldSighting,
) -> (SightingForm, HistoryForm) {
    let Belief { team, cell, body, whereabouts, seen_at, gone_at, has_looked_away } = sighting;
    (
        SightingForm { team, tile: cell.truncate(), is_current: sighting.is_in_sight() },
        HistoryForm { body, whereabouts, seen_at, gone_at, has_looked_away, is_marker_spent },
    )
}

impl SightingForm {
    pub fn restore(self, history: HistoryForm) -> Result<OldSighting, String> {
        let HistoryForm { body, whereabouts, seen_at, gone_at, has_looked_away, is_marker_spent } =
            history;
        check_body(body)?;
        check_time(seen_at.max(gone_at))?;
        require(
            self.is_current == (whereabouts == Whereabouts::InSight),
            "a sighting is both current and past",
        )?;
        let sighting = Belief::new(self.team, self.tile.extend(0), body, whereabouts, seen_at);
        Ok(OldSighting { belief: Belief { gone_at, has_looked_away, ..sighting }, is_marker_spent })
    }

    /// Of version 1 or 2, in which an `outdated` sighting has no marker. If it is also current, it belongs to
    /// a level that has ended.
    pub fn restore_without_history(self, is_outdated: bool) -> Option<OldSighting> {
        let whereabouts = match (self.is_current, is_outdated) {
            (true, true) => return None,
            (true, false) => Whereabouts::InSight,
            (false, true) => Whereabouts::Gone,
            (false, false) => Whereabouts::Remembered,
        };
        let belief = Belief::new(self.team, self.tile.extend(0), Bounds::EMPTY, whereabouts, 0);
        Some(OldSighting { belief, is_marker_spent: false })
    }
}
