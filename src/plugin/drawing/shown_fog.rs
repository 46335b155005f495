//! Which fog is on the screen.

use crate::map::{Bounds, Tiling};
use crate::perception::Team;
use crate::stamp::Stamp;

/// If any of this changes, every picture is made anew, without a fade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ShownFog {
    pub team: Team,
    /// Changes when the game replaces `TeamFogs`.
    pub fogs_stamp: Stamp,
    /// Changes when the team begins a level.
    pub level_stamp: Stamp,
    /// Whether the map is a new one, while the fog is still that of the level before.
    pub is_level_pending: bool,
    pub map: Bounds,
    pub tiling: Tiling,
    /// Whether the light is drawn.
    pub is_lit: bool,
}
