//! The anti-aliased line of any width, and the filter that gives each tile its coverage.

use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use glam::IVec2;

use super::error::{LineError, MAX_THICK_LINE_WIDTH};
use crate::map::delta;

/// The bits of fraction in a line's length.
const LENGTH_SHIFT: u32 = 16;

/// An anti-aliased line of any width, as (tile, coverage), for beams and breath weapons.
///
/// Coverage follows Gupta and Sproull: stand a cone one tile in radius on the tile's centre, and
/// take the share of it, out of 255, that is over the line. That depends only on the distance from
/// the line, so a line looks equally wide at any angle. The ends are cut square through the centres
/// of the end tiles, so nothing lies behind the start. A tile with no coverage is left out.
///
/// It works only on squares that do not wrap.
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
    /// Unit steps along the longer and the shorter axis, both towards the end. A tile's *depth*
    /// counts steps from `from` along the first, and its *column* along the second.
    axes: [IVec2; 2],
    /// The line's extent on those axes.
    major: i128,
    minor: i128,
    /// The line's length, in 1/65536 of a tile.
    length: i128,
    /// In units of which [`TILE`] make a tile.
    half_width: i128,
    /// The depths that are still to come after `depth`.
    depths: RangeInclusive<i64>,
    depth: i64,
    /// The columns that are still to come at `depth`.
    columns: RangeInclusive<i64>,
}

impl ThickLine {
    /// The greatest width: 4,096 tiles.
    pub const MAX_WIDTH: f32 = MAX_THICK_LINE_WIDTH;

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
        let x = towards(IVec2::X, dx);
        let y = towards(IVec2::Y, dy);
        let axes = if dx.abs() >= dy.abs() { [x, y] } else { [y, x] };
        let major = dx.abs().max(dy.abs());
        let minor = dx.abs().min(dy.abs());
        let length_squared = i128::from(major).pow(2) + i128::from(minor).pow(2);
        // The corners of a slanted line stick out past its ends.
        let overhang = if minor == 0 { 0 } else { width as i64 / 2 + 2 };
        let mut line = Self {
            from,
            axes,
            major: major.into(),
            minor: minor.into(),
            length: (length_squared << (2 * LENGTH_SHIFT)).isqrt(),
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
        let Self { major, minor, .. } = *self;
        let depth = i128::from(depth);
        if major == 0 {
            return 0..=0;
        }
        // A tile lies `|column * major - depth * minor| / length` from the line, and the filter
        // reaches one tile beyond the half width. So that cross product must be within `reach`.
        let reach = ((self.half_width + TILE) * self.length / TILE) >> LENGTH_SHIFT;
        let mut first = -(reach - depth * minor).div_euclid(major);
        let mut last = (depth * minor + reach).div_euclid(major);
        if minor > 0 {
            // Between the ends, the dot product `depth * major + column * minor` runs from 0 to
            // `major² + minor²`.
            first = first.max(-(depth * major).div_euclid(minor));
            last = last.min(((major - depth) * major + minor * minor).div_euclid(minor));
        }
        let fit = |column: i128| column.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        fit(first)..=fit(last)
    }

    fn coverage(&self, column: i64) -> u8 {
        let cross = i128::from(column) * self.major - i128::from(self.depth) * self.minor;
        let distance = ((cross.abs() * TILE) << LENGTH_SHIFT) / self.length.max(1);
        strip_coverage(distance, self.half_width)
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
                let Some(tile) = self.tile(column) else { continue };
                let coverage = self.coverage(column);
                if coverage > 0 {
                    return Some((tile, coverage));
                }
            }
            self.depth = self.depths.next()?;
            self.columns = self.columns_at(self.depth);
        }
    }
}

impl FusedIterator for ThickLine {}

// Gupta and Sproull's filter for `ThickLine`: a cone one tile in radius, standing on a tile's
// centre.

/// One tile, in the unit of distances.
const TILE: i128 = 1 << 12;
/// The whole volume of the cone, in the unit of volumes.
const WHOLE_VOLUME: i128 = 1 << 16;
/// The volume is tabled at this many distances to a tile.
const SAMPLES: usize = 32;

/// The share of the cone, out of 255, that stands on a strip whose middle is `distance` away.
#[inline]
fn strip_coverage(distance: i128, half_width: i128) -> u8 {
    let volume = volume_up_to(distance + half_width) - volume_up_to(distance - half_width);
    ((volume * 255 + WHOLE_VOLUME / 2) / WHOLE_VOLUME) as u8
}

/// The volume between the cone's axis and a straight line `offset` away, with the sign of `offset`.
/// It is interpolated between the two nearest samples.
fn volume_up_to(offset: i128) -> i128 {
    let position = offset.abs().min(TILE) * SAMPLES as i128;
    let index = (position / TILE) as usize;
    let low = VOLUMES[index];
    let high = VOLUMES[(index + 1).min(SAMPLES)];
    offset.signum() * (low + (high - low) * (position % TILE) / TILE)
}

/// The cone's volume from its axis out to each sample.
const VOLUMES: [i128; SAMPLES + 1] = {
    // Sums the heights over a grid of small squares that covers a quarter of the cone.
    let mut volumes = [0; SAMPLES + 1];
    let mut x = 0;
    while x < SAMPLES {
        volumes[x + 1] = volumes[x];
        let mut y = 0;
        while y < SAMPLES {
            volumes[x + 1] += height_over_square(x, y);
            y += 1;
        }
        x += 1;
    }
    // The last sample is the rim, and half of the cone lies between the axis and there.
    let mut sample = 0;
    while sample <= SAMPLES {
        volumes[sample] = volumes[sample] * (WHOLE_VOLUME / 2) / volumes[SAMPLES];
        sample += 1;
    }
    volumes
};

/// The cone's height over the centre of a small square: its radius minus the distance from its
/// axis. Lengths are in half squares, which puts the centre at `2 * x + 1`, with 8 bits of
/// fraction.
const fn height_over_square(x: usize, y: usize) -> i128 {
    let distance_squared = ((2 * x + 1).pow(2) + (2 * y + 1).pow(2)) as u64;
    let distance = (distance_squared << 16).isqrt();
    let radius = (2 * SAMPLES as u64) << 8;
    radius.saturating_sub(distance) as i128
}
