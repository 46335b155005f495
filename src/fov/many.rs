//! Casting many views: in batches where that pays, one by one where it does not, and on several threads.
//!
//! The viewers are cut into *groups* of 128. First the threads share the groups, and cast the batches
//! in each. What no batch has taken may be very dear, so the threads then share it view by view.
//! Which views go together thus never depends on the number of threads.

use alloc::vec::Vec;
use core::ops::Range;

use glam::IVec2;

use super::batch::{Batch, cost_of_batch, saving_of_eye};
use super::body::FEW_EYES;
use super::read::Window;
use super::request::{TooLarge, ViewRequest};
use super::view::{BATCH_LEN, MAX_WINDOW_DEPTH};
use super::{Caster, Fov};
use crate::map::Bounds;
use crate::parallel;
use crate::sight::Sight;
use crate::sight::read::{DynMap, SyncReader};

/// A tile that no batch takes may be on a hill or in haze, and costs at least this many that one does.
const COST_OUTSIDE_A_BATCH: u64 = 4;

/// If a batch refuses this many viewers for each that it takes, it will not pay, and the rest of the
/// group is not tried.
const REFUSALS_TO_GIVE_UP: usize = 8;

/// Fills one view, which may have been cast already as a part of a batch.
pub(crate) struct ViewSource<'a> {
    pub map: &'a DynMap<'a>,
    viewer: Option<(IVec2, &'a Sight)>,
    caster: &'a mut Caster,
    /// Where its eyes are in the caster's batch, if they are.
    eyes: Option<Range<usize>>,
}

impl<'a> ViewSource<'a> {
    /// A request for its view, to which the caller may add. `None` if there is no viewer.
    #[inline]
    pub fn request(&self) -> Option<ViewRequest<'a>> {
        self.viewer.map(|(tile, sight)| ViewRequest::new(sight, tile))
    }

    #[inline(always)]
    pub fn fill(&mut self, fov: &mut Fov, request: &mut ViewRequest<'_>) -> Result<(), TooLarge> {
        let Some(eyes) = self.eyes.clone() else {
            return self.caster.fill(self.map, request, &mut fov.view);
        };
        self.caster.fill_from_batch(self.map, eyes, request, &mut fov.view);
        Ok(())
    }
}

/// The tile and the sight of the viewer with each index, if it has a view.
pub(crate) trait Viewers<'a>: Fn(usize) -> Option<(IVec2, &'a Sight)> + Sync {}

impl<'a, F: Fn(usize) -> Option<(IVec2, &'a Sight)> + Sync> Viewers<'a> for F {}

/// Calls `job` once for each item, with its index and the source of its view. Returns a guess at the
/// work, in tiles.
pub(crate) fn for_each_view<'a, T: Send>(
    map: SyncReader<'_>,
    caster: &mut Caster,
    items: &mut [T],
    viewers: impl Viewers<'a>,
    job: impl Fn(usize, &mut T, ViewSource<'_>) + Sync,
) -> u64 {
    let DynMap { bounds, tiling, standing_height, .. } = DynMap::new(map);
    let dyn_map = || DynMap { reader: map, bounds, tiling, standing_height };
    let work = guess_work(bounds, 0..items.len(), &viewers);

    let mut groups: Vec<_> = items.chunks_mut(BATCH_LEN).map(Group::new).collect();
    parallel::for_each(&mut groups, work, caster, |caster, number, group| {
        let first = number * BATCH_LEN;
        let viewers = |member| viewers(first + member);
        group.cast_batches(&dyn_map(), caster, viewers, |member, item, source| {
            job(first + member, item, source)
        });
    });

    let mut others = Vec::new();
    for (group, first) in groups.into_iter().zip((0..).step_by(BATCH_LEN)) {
        others.extend(group.into_pending().map(|(member, item)| (first + member, item)));
    }
    let other_work = guess_work(bounds, others.iter().map(|&(index, _)| index), &viewers);
    parallel::for_each(
        &mut others,
        COST_OUTSIDE_A_BATCH * other_work,
        caster,
        |caster, _, (index, item)| {
            job(
                *index,
                item,
                ViewSource { map: &dyn_map(), viewer: viewers(*index), caster, eyes: None },
            );
        },
    );
    work
}

/// The tiles of the map that are within range of some viewers.
fn guess_work<'a>(
    map: Bounds,
    indices: impl ExactSizeIterator<Item = usize>,
    viewers: &impl Viewers<'a>,
) -> u64 {
    /// Once this much is counted, the other viewers are taken to be like those so far.
    const ENOUGH: u64 = 1 << 17;
    /// More than any number of threads needs, and little enough to calculate with.
    const MOST: u64 = 1 << 36;
    let (count, mut work) = (indices.len() as u64, 0);
    for (index, counted) in indices.zip(1..) {
        let Some((_, sight)) = viewers(index) else { continue };
        let side = |of_map: u32| u64::from(of_map.min(2 * sight.radius().max(8) + 1));
        work += side(map.width()) * side(map.height()) * u64::from(sight.body_tile_count());
        if work >= ENOUGH {
            return (work.saturating_mul(count) / counted).min(MOST);
        }
    }
    work
}

/// Up to 128 viewers that follow each other. A set of its members has a bit for each.
struct Group<'a, T> {
    items: &'a mut [T],
    /// The members that no batch has taken.
    pending: u128,
}

impl<'a, T> Group<'a, T> {
    fn new(items: &'a mut [T]) -> Self {
        Self { pending: u128::MAX >> (BATCH_LEN - items.len()), items }
    }

    fn into_pending(self) -> impl Iterator<Item = (usize, &'a mut T)> {
        let items = if self.pending == 0 { &mut [] } else { self.items };
        items.iter_mut().enumerate().filter(move |(member, _)| self.pending >> member & 1 != 0)
    }

    fn cast_batches<'s>(
        &mut self,
        map: &DynMap<'_>,
        caster: &mut Caster,
        viewers: impl Fn(usize) -> Option<(IVec2, &'s Sight)>,
        job: impl Fn(usize, &mut T, ViewSource<'_>),
    ) {
        let mut candidates = Candidates::default();
        for member in 0..self.items.len() {
            if let Some((tile, sight)) = viewers(member) {
                candidates.add(member, tile, sight);
            }
        }
        while let Some(radius) = candidates.best_radius() {
            let mut taken = [Taken::default(); BATCH_LEN];
            let count = candidates.fill_batch(map, radius, caster.batch(), &mut taken);
            if !caster.batch().pays() {
                continue;
            }
            caster.batch().cast(map);
            for taken in &taken[..count] {
                let (member, eyes) =
                    (taken.member.into(), taken.first_eye.into()..taken.end_of_eyes.into());
                job(
                    member,
                    &mut self.items[member],
                    ViewSource {
                        map,
                        viewer: candidates.viewers[member],
                        caster,
                        eyes: Some(eyes),
                    },
                );
                self.pending &= !(1 << member);
            }
        }
    }
}

/// A member of a group, and where its eyes are in a batch.
#[derive(Clone, Copy, Default)]
struct Taken {
    member: u8,
    first_eye: u8,
    end_of_eyes: u8,
}

/// The members of a group whose sight suits a batch.
struct Candidates<'a> {
    viewers: [Option<(IVec2, &'a Sight)>; BATCH_LEN],
    is_untried: [bool; BATCH_LEN],
    /// Of those that are untried.
    eyes_by_radius: [u16; MAX_WINDOW_DEPTH + 1],
}

impl Default for Candidates<'_> {
    fn default() -> Self {
        Self {
            viewers: [None; BATCH_LEN],
            is_untried: [false; BATCH_LEN],
            eyes_by_radius: [0; MAX_WINDOW_DEPTH + 1],
        }
    }
}

impl<'a> Candidates<'a> {
    #[inline]
    fn add(&mut self, member: usize, tile: IVec2, sight: &'a Sight) {
        // A larger body makes batches of its own.
        if Window::suits(sight) && u64::from(sight.body_tile_count()) <= FEW_EYES {
            self.viewers[member] = Some((tile, sight));
            self.is_untried[member] = true;
            self.eyes_by_radius[sight.radius() as usize] += sight.body_tile_count() as u16;
        }
    }

    /// The radius up to which a batch of them gains most, if any gains. One far-sighted viewer would
    /// make a batch of near-sighted ones dear.
    fn best_radius(&self) -> Option<u32> {
        let (mut best, mut best_gain, mut saving) = (None, -1, 0);
        for (radius, &eyes) in (0..).zip(&self.eyes_by_radius).filter(|(_, eyes)| **eyes > 0) {
            saving += i64::from(eyes) * saving_of_eye(radius);
            let gain = saving - cost_of_batch(radius);
            if gain > best_gain {
                (best, best_gain) = (Some(radius), gain);
            }
        }
        best
    }

    /// Tries those up to `radius` until the batch is full. Lists those that it took, and returns how
    /// many those are.
    fn fill_batch(
        &mut self,
        map: &DynMap<'_>,
        radius: u32,
        batch: &mut Batch,
        taken: &mut [Taken; BATCH_LEN],
    ) -> usize {
        batch.clear();
        let (mut count, mut refused) = (0, 0);
        for (member, viewer) in self.viewers.iter().enumerate() {
            let Some((tile, sight)) =
                viewer.filter(|(_, sight)| self.is_untried[member] && sight.radius() <= radius)
            else {
                continue;
            };
            let first_eye = batch.len();
            if first_eye + sight.body_tile_count() as usize > BATCH_LEN {
                break;
            }
            self.is_untried[member] = false;
            self.eyes_by_radius[sight.radius() as usize] -= sight.body_tile_count() as u16;
            // If one eye of a body is refused, those before it are cast in vain.
            let is_taken = if sight.has_large_body() {
                sight.eyes(map, tile).all(|eye| batch.add(map, sight, eye))
            } else {
                map.bounds.contains(tile) && batch.add(map, sight, tile)
            };
            if is_taken {
                taken[count] = Taken {
                    member: member as u8,
                    first_eye: first_eye as u8,
                    end_of_eyes: batch.len() as u8,
                };
                count += 1;
                continue;
            }
            refused += 1;
            if refused >= REFUSALS_TO_GIVE_UP * (count + 1) {
                self.eyes_by_radius.fill(0);
                break;
            }
        }
        count
    }
}
