//! Wu's anti-aliased line.

use core::iter::FusedIterator;

use glam::IVec2;

use super::Bresenham;
use crate::map::delta;

/// Xiaolin Wu's anti-aliased line between two tile centres, as (tile, coverage).
///
/// Each step along the longer axis shares a coverage of 255 between the two tiles that the true
/// line passes between, the nearer one first. A tile with no coverage is left out.
///
/// It works only on squares that do not wrap.
///
/// ```
/// use gridsight::{IVec2, WuLine};
///
/// let line: Vec<_> = WuLine::new((0, 0), (3, 1)).collect();
/// assert_eq!(line[1..3], [(IVec2::new(1, 0), 170), (IVec2::new(1, 1), 85)]);
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct WuLine {
    nearest: Bresenham,
    minor_axis: IVec2,
    /// The second tile of the current step, if it is still to come.
    farther: Option<(IVec2, u8)>,
}

impl WuLine {
    /// The line from `from` to `to`, both included at full coverage.
    pub fn new(from: impl Into<IVec2>, to: impl Into<IVec2>) -> Self {
        let from = from.into();
        let to = to.into();
        let [dx, dy] = delta(from, to);
        let minor_axis = if dx.abs() >= dy.abs() { IVec2::Y } else { IVec2::X };
        Self { nearest: Bresenham::new(from, to), minor_axis, farther: None }
    }
}

impl Iterator for WuLine {
    type Item = (IVec2, u8);

    fn next(&mut self) -> Option<(IVec2, u8)> {
        if let Some(farther) = self.farther.take() {
            return Some(farther);
        }
        let tile = self.nearest.next()?;
        let error = self.nearest.error_at(tile);
        let share = farther_share(error, self.nearest.error_scale());
        self.farther = (share > 0).then(|| (tile + self.minor_axis * error.signum() as i32, share));
        Some((tile, 255 - share))
    }
}

impl FusedIterator for WuLine {}

/// The coverage of the farther tile: `255 * |error| / scale`, rounded to the nearest integer.
/// Halves round down, so the nearer tile keeps the greater share.
fn farther_share(error: i64, scale: u32) -> u8 {
    let scale = i64::from(scale);
    ((2 * 255 * error.abs() + scale - 1) / (2 * scale)) as u8
}
