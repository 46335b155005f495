//! Size hints for lines, which can have more tiles than a 32-bit `usize` counts.

/// An exact size hint, unless `usize` is too narrow for `len`.
#[inline]
pub(crate) fn exact_hint(len: u64) -> (usize, Option<usize>) {
    let len = usize::try_from(len).ok();
    (len.unwrap_or(usize::MAX), len)
}
