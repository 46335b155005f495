use core::{iter::FusedIterator, ops::RangeInclusive};

use glam::IVec2;

use super::LineError;
use crate::map::delta;

/// Distances are in 1/4096 of a tile.
const TILE: i128 = 1 << 12;
/// The filter is tabled at this many points to a tile.
const SAMPLES: usize = 32;
const FULL: i128 = 1 << 16;

/// A soft line of any width, as (tile, coverage), for beams and breath weapons.
///
/// Coverage is Gupta and Sproull's: the share, out of 255, of a cone one tile in radius around
/// the tile's centre that the line covers. It depends only on the perpendicular distance, so a
/// line looks equally wide at any angle. The ends are cut square through the centres of the end
/// tiles, so nothing lies behind the start. A tile with no coverage is left out.
///
/// It is for squares on a plane, and knows no hexagons or seams.
///
/// ```
/// use gridsight::ThickLine;
///
/// let beam = ThickLine::new((0, 0), (9, 0), 3.0)?;
/// let across: Vec<u8> = beam.filter(|(tile, _)| tile.x == 4).map(|(_, c)| c).collect();
/// assert_eq!(across, [28, 227, 255, 227, 28]);
/// # Ok::<(), gridsight::LineError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct ThickLine {
    from: IVec2,
    /// Unit steps along the longer and the shorter axis, both towards the end.
    axes: [IVec2; 2],
    /// The line's extent on those axes.
    major: i128,
    minor: i128,
    /// The line's length, in 1/65536 of a tile.
    length: i128,
    half_width: i128,
    depths: RangeInclusive<i64>,
    depth: i64,
    columns: RangeInclusive<i64>,
}

impl ThickLine {
    /// The greatest width, in tiles.
    pub const MAX_WIDTH: f32 = 4096.0;

    /// The line from `from` to `to` that is `width` tiles wide. If they are the same, it is
    /// that one tile.
    ///
    /// # Errors
    /// Unless `width` is above zero and at most [`MAX_WIDTH`](Self::MAX_WIDTH).
    pub fn new(
        from: impl Into<IVec2>,
        to: impl Into<IVec2>,
        width: f32,
    ) -> Result<Self, LineError> {
        if !(width > 0.0 && width <= Self::MAX_WIDTH) {
            return Err(LineError::BadWidth);
        }
        let from = from.into();
        let [dx, dy] = delta(from, to.into());
        let towards = |axis: IVec2, distance: i64| if distance < 0 { -axis } else { axis };
        let (x, y) = (towards(IVec2::X, dx), towards(IVec2::Y, dy));
        let axes = if dx.abs() >= dy.abs() { [x, y] } else { [y, x] };
        let (major, minor) = (dx.abs().max(dy.abs()), dx.abs().min(dy.abs()));
        // The corners of a slanted line stick out past its ends.
        let overhang = if minor == 0 { 0 } else { width as i64 / 2 + 2 };
        let mut line = Self {
            from,
            axes,
            major: major.into(),
            minor: minor.into(),
            length: ((i128::from(major).pow(2) + i128::from(minor).pow(2)) << 32).isqrt(),
            half_width: (width * (TILE / 2) as f32) as i128,
            depths: 1 - overhang..=major + overhang,
            depth: -overhang,
            columns: 0..=0,
        };
        line.columns = line.columns_at(line.depth);
        Ok(line)
    }

    /// The columns within the filter's reach of the line and between its two ends.
    fn columns_at(&self, depth: i64) -> RangeInclusive<i64> {
        let (major, minor, depth) = (self.major, self.minor, i128::from(depth));
        if major == 0 {
            return 0..=0;
        }
        let reach = ((self.half_width + TILE) * self.length / TILE) >> 16;
        let mut first = -(reach - depth * minor).div_euclid(major);
        let mut last = (depth * minor + reach).div_euclid(major);
        if minor > 0 {
            first = first.max(-(depth * major).div_euclid(minor));
            last = last.min(((major - depth) * major + minor * minor).div_euclid(minor));
        }
        let fit = |column: i128| column.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        fit(first)..=fit(last)
    }

    fn coverage(&self, column: i64) -> u8 {
        let cross = i128::from(column) * self.major - i128::from(self.depth) * self.minor;
        let distance = ((cross.abs() * TILE) << 16) / self.length.max(1);
        let share =
            filter_up_to(distance + self.half_width) - filter_up_to(distance - self.half_width);
        ((share * 255 + FULL / 2) / FULL) as u8
    }

    /// `None` beyond the ends of `i32`.
    fn tile(&self, column: i64) -> Option<IVec2> {
        let coordinate = |axis: usize| {
            let [along, across] = self.axes.map(|step| i64::from(step[axis]));
            i32::try_from(i64::from(self.from[axis]) + along * self.depth + across * column).ok()
        };
        Some(IVec2::new(coordinate(0)?, coordinate(1)?))
    }
}

impl Iterator for ThickLine {
    type Item = (IVec2, u8);

    fn next(&mut self) -> Option<(IVec2, u8)> {
        loop {
            while let Some(column) = self.columns.next() {
                if let (Some(tile), coverage @ 1..) = (self.tile(column), self.coverage(column)) {
                    return Some((tile, coverage));
                }
            }
            self.depth = self.depths.next()?;
            self.columns = self.columns_at(self.depth);
        }
    }
}

impl FusedIterator for ThickLine {}

/// The signed share of the filter between its centre and a straight line `offset` away.
fn filter_up_to(offset: i128) -> i128 {
    let position = offset.abs().min(TILE) * SAMPLES as i128;
    let index = (position / TILE) as usize;
    let (low, high) = (FILTER[index], FILTER[(index + 1).min(SAMPLES)]);
    offset.signum() * (low + (high - low) * (position % TILE) / TILE)
}

/// The cone's volume from its axis out to each sample, summed over a grid of small squares.
const FILTER: [i128; SAMPLES + 1] = {
    let mut volumes = [0; SAMPLES + 1];
    let mut square = 0;
    while square < SAMPLES * SAMPLES {
        let (x, y) = (square / SAMPLES, square % SAMPLES);
        let distance = ((((2 * x + 1).pow(2) + (2 * y + 1).pow(2)) << 16) as u64).isqrt();
        if y == 0 {
            volumes[x + 1] = volumes[x];
        }
        volumes[x + 1] += ((2 * SAMPLES as u64) << 8).saturating_sub(distance) as i128;
        square += 1;
    }
    let mut sample = 0;
    while sample <= SAMPLES {
        volumes[sample] = volumes[sample] * (FULL / 2) / volumes[SAMPLES];
        sample += 1;
    }
    volumes
};
