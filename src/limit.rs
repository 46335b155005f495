use core::fmt;

/// A size or radius lies above the limit that the library states for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitError {
    quantity: &'static str,
    value: u64,
    limit: u64,
}

impl LimitError {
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

/// Unwraps for the constructors that document a panic, with the error's own message.
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T, impl fmt::Display>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
