//! Unique numbers, by which the library notices that one value has been replaced with another.

use core::sync::atomic::{AtomicUsize, Ordering};

/// Tells one value, or one state of it, from all others. The default is never a fresh one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stamp(usize);

impl Stamp {
    pub fn fresh() -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(1);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}
