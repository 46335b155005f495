//! Spreading work over rayon's threads, or keeping it here without the feature.

/// Work is counted in tiles that might be visited. Less than this is done before a sleeping
/// thread has woken.
const WORTH_THREADS: u64 = 1 << 16;

/// Whether a job of this much work should leave the calling thread.
pub(crate) fn is_worth_threads(work: u64) -> bool {
    work >= WORTH_THREADS && threads() > 1
}

#[cfg(feature = "rayon")]
pub(crate) use rayon::current_num_threads as threads;

#[cfg(not(feature = "rayon"))]
pub(crate) fn threads() -> usize {
    1
}

/// Calls `job` with each item and its index.
pub(crate) fn for_each<T: Send>(items: &mut [T], work: u64, job: impl Fn(usize, &mut T) + Sync) {
    if is_worth_threads(work) {
        #[cfg(feature = "rayon")]
        {
            use rayon::prelude::*;
            // Items differ in cost, and rayon's own few pieces would leave a thread idle.
            let piece = items.len().div_ceil(32 * threads()).max(1);
            let items = items.par_iter_mut().with_max_len(piece).enumerate();
            return items.for_each(|(index, item)| job(index, item));
        }
    }
    items.iter_mut().enumerate().for_each(|(index, item)| job(index, item));
}
