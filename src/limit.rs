//! The error for a value that is too large.

use core::fmt;

/// A size or radius lies above the limit that the library states for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitError {
    quantity: &'static str,
    value: u64,
    limit: u64,
}

impl LimitError {
    /// Refuses a `value` above `limit`. `quantity` names it in the message, as in "the radius".
    pub(crate) fn check(quantity: &'static str, value: u64, limit: u64) -> Result<(), Self> {
        if value > limit {
            return Err(Self { quantity, value, limit });
        }
        Ok(())
    }
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is {}, above the limit of {}", self.quantity, self.value, self.limit)
    }
}

impl core::error::Error for LimitError {}

/// Like `unwrap`, but panics with the error's own message. For methods that document a panic.
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T, impl fmt::Display>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
