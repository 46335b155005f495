//! The form of a run of tiles in a row.

use alloc::string::String;

use glam::IVec2;

use super::corrupt::require;
use crate::bits::Run;

/// Up to 64 tiles: the x and y of the first, and the low and high half of a bit for each.
pub(super) type RunForm = (i32, i32, u32, u32);

/// Of a row that starts with a tile.
pub(super) fn run_form(row: Run) -> RunForm {
    (row.start.x, row.start.y, row.bits as u32, (row.bits >> 32) as u32)
}

/// The row, and its last tile.
pub(super) fn restore_run((x, y, low, high): RunForm) -> Result<(Run, IVec2), String> {
    let bits = u64::from(low) | u64::from(high) << 32;
    require(bits & 1 != 0, "a run does not start with a tile")?;
    let last_x = x.checked_add_unsigned(bits.ilog2());
    require(last_x.is_some(), "a run ends beyond i32")?;
    Ok((Run::row(IVec2::new(x, y), bits), IVec2::new(last_x.unwrap_or(x), y)))
}
