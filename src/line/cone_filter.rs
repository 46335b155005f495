//! Gupta and Sproull's filter for `ThickLine`: a cone one tile in radius, standing on a tile's
//! centre.

/// One tile, in the unit of distances.
pub(super) const TILE: i128 = 1 << 12;
/// The whole volume of the cone, in the unit of volumes.
const WHOLE_VOLUME: i128 = 1 << 16;
/// The volume is tabled at this many distances to a tile.
const SAMPLES: usize = 32;

/// The share of the cone, out of 255, that stands on a strip whose middle is `distance` away.
#[inline]
pub(super) fn strip_coverage(distance: i128, half_width: i128) -> u8 {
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
