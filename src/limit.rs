//! The error for a value that is too large.

use core::fmt;

/// A size or radius lies above the limit that the library states for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitError {
    quantity: &'static str,
    /// `None` if the work was given up before the value was known.
    value: Option<u64>,
    limit: u64,
}

impl LimitError {
    /// Refuses a `value` above `limit`. `quantity` names it in the message, as in "the radius".
    pub(crate) fn check(quantity: &'static str, value: u64, limit: u64) -> Result<(), Self> {
        if value > limit {
            return Err(Self { quantity, value: Some(value), limit });
        }
        Ok(())
    }

    /// For a quantity that is only known to be above `limit`.
    pub(crate) const fn beyond(quantity: &'static str, limit: u64) -> Self {
        Self { quantity, value: None, limit }
    }
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { quantity, value, limit } = self;
        match value {
            Some(value) => write!(f, "{quantity} is {value}, above the limit of {limit}"),
            None => write!(f, "{quantity} is above the limit of {limit}"),
        }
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
