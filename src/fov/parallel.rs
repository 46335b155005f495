//! Views on several threads.

use alloc::vec::Vec;

use glam::IVec2;

use super::beam::{Beam, Beams, Sweep};
use super::caster::{Far, Halt, Request};
use super::view::{Strip, View};
use super::{Caster, Fov};
use crate::map::{Bounds, TileMap};
use crate::parallel;
use crate::sight::{Quadrant, Sight, Slope};

/// Only casting tells whether a view is large, so the calling thread goes this far alone.
const SERIAL_DEPTH: i32 = 32;

/// A word of a beam costs about as much as this many tiles of a small view.
const TILES_PER_WORD: u64 = 16;

/// Computes the view of each (tile, sight) into `fovs`, in order, spreading the viewers over
/// [threads](crate#threads).
///
/// `fovs` is resized to fit, and its views are reused. Small jobs stay on the calling thread, as
/// all do without the feature `rayon`.
///
/// ```
/// use gridsight::{OpacityMap, Sight, par_fovs};
///
/// let map: OpacityMap = "..#...".parse()?;
/// let mut fovs = Vec::new();
/// par_fovs(&map, &[((0, 0), Sight::new(8)), ((5, 0), Sight::new(1))], &mut fovs);
/// assert_eq!((fovs[0].len(), fovs[1].len()), (3, 2));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
pub fn par_fovs(
    map: &(impl TileMap + Sync + ?Sized),
    viewers: &[(impl Into<IVec2> + Copy + Sync, Sight)],
    fovs: &mut Vec<Fov>,
) {
    fovs.resize_with(viewers.len(), Fov::default);
    let work = Sight::work(viewers.iter().map(|(_, sight)| sight));
    let Some(first) = fovs.first_mut() else { return };
    let mut caster = core::mem::take(&mut first.caster);
    parallel::for_each(fovs, work, &mut caster, |caster, index, fov| {
        let (viewer, sight) = &viewers[index];
        caster.cast(map, sight, (*viewer).into(), fov);
    });
    fovs[0].caster = caster;
}

impl Sight {
    /// Like [`fov`](Self::fov), splitting the rays of one large view between [threads](crate#threads).
    ///
    /// Small views stay on the calling thread, as all do without the feature `rayon`.
    #[must_use]
    pub fn par_fov(&self, map: &(impl TileMap + Sync + ?Sized), viewer: impl Into<IVec2>) -> Fov {
        let mut fov = Fov::default();
        let request =
            Request { follow: follow_in_shares, ..Request::new(map, self, viewer.into()) };
        Caster::default().fill(request, &mut fov.view);
        fov
    }

    /// A guess at the tiles that views visit, as far as it takes to tell how many threads they can
    /// use. Walls end most views long before a large radius.
    pub(crate) fn work<'a>(sights: impl ExactSizeIterator<Item = &'a Self>) -> u64 {
        let (count, sample) = (sights.len() as u64, 256);
        let tiles = |sight: &Self| {
            u64::from(2 * sight.radius().clamp(8, 32)).pow(2)
                * u64::from(sight.body_tile_count().min(16))
        };
        sights.take(sample as usize).map(tiles).sum::<u64>() * count / count.clamp(1, sample)
    }
}

/// Some of one quadrant's rays, and what they saw.
struct Share<'a, 's, M: ?Sized> {
    sweep: &'a (Quadrant, Sweep<'s, M>),
    beams: Vec<Beam>,
    seen: Vec<Strip>,
    touched: Result<Bounds, Halt>,
}

fn follow_in_shares<M: TileMap + Sync + ?Sized>(
    far: &Far<'_, M>,
    beams: &mut Beams,
    view: &mut View,
) -> Result<Bounds, Halt> {
    if far.cast.range.radius() <= 2 * SERIAL_DEPTH as u32 || parallel::threads() == 1 {
        return far.follow(beams, view);
    }
    // Twice as many shares as this in each quadrant. More balance better, but cost more to merge.
    let count = parallel::threads().next_power_of_two().min(32) as i32 / 2;
    let sweeps: Vec<_> = far.sweeps().collect();
    let (mut shares, mut work, mut touched) = (Vec::new(), 0, Bounds::EMPTY);
    for sweep in &sweeps {
        let (depth, mut seen) = (far.beams_into(sweep.0, &mut beams.present), Vec::new());
        touched = touched.hull(sweep.1.run(depth..=SERIAL_DEPTH, beams, &mut seen)?);
        work += words_ahead(&beams.present, sweep.1.last_depth)
            * if far.is_over_hills { 64 } else { 1 };
        let cut = |share: i32| {
            if share.abs() == count {
                Slope::PAST_DIAGONAL.scaled(share.signum(), 0)
            } else {
                Slope::new(share, count)
            }
        };
        for share in -count..count {
            let parts = beams.present.iter().map(|beam| beam.within(cut(share), cut(share + 1)));
            let (beams, seen) =
                (parts.filter(Beam::has_rays).collect(), core::mem::take(&mut seen));
            shares.push(Share { sweep, beams, seen, touched: Ok(Bounds::EMPTY) });
        }
    }

    parallel::for_each(&mut shares, work * TILES_PER_WORD, beams, |beams, _, share| {
        core::mem::swap(&mut beams.present, &mut share.beams);
        share.touched = share.sweep.1.run(SERIAL_DEPTH + 1..=i32::MAX, beams, &mut share.seen);
        if share.sweep.0.sign() < 0 {
            share.seen.reverse();
        }
    });
    touched = shares.iter().try_fold(touched, |all, share| Ok(all.hull(share.touched?)))?;
    view.strips.reserve(shares.iter().map(|share| share.seen.len()).sum());
    for shares in shares.chunks(2 * count as usize) {
        merge(shares.iter().map(|share| &share.seen[..]).collect(), &mut view.strips);
        if shares[0].sweep.0.spans_rows() {
            view.row_strips = view.strips.len();
        }
    }
    Ok(touched)
}

/// The words that `beams` would read if nothing stopped them.
fn words_ahead(beams: &[Beam], last_depth: i32) -> u64 {
    let middle = SERIAL_DEPTH.midpoint(last_depth);
    let words =
        |beam: &Beam| 1 + (beam.high.column_below(middle) - beam.low.column_above(middle)) / 64;
    beams.iter().map(words).sum::<i32>() as u64 * (last_depth - SERIAL_DEPTH).max(0) as u64
}

/// Appends the strips of neighbouring shares, line by line. Two shares may both have seen the tile
/// between them.
fn merge(mut lists: Vec<&[Strip]>, merged: &mut Vec<Strip>) {
    let start = merged.len();
    while let Some(line) =
        lists.iter().filter_map(|list| list.first()).map(|strip| strip.line).min()
    {
        for list in &mut lists {
            while let [strip, rest @ ..] = list
                && strip.line == line
            {
                let mut strip = *strip;
                if let Some(last) =
                    merged[start..].last_mut().filter(|last| last.line == strip.line)
                {
                    let shared = last.bits.unbounded_shr(strip.first.abs_diff(last.first));
                    strip.bits |= shared;
                    last.bits ^= shared.unbounded_shl(strip.first.abs_diff(last.first));
                }
                merged.push(strip);
                *list = rest;
            }
        }
    }
}
