//! Warnings about a game's setup, which would otherwise be logged in every frame.

use core::fmt::Display;

/// Logs only the first warning that it is given.
///
/// A system keeps it in a `Local` and not in a static, so that each app gets its own warning.
#[derive(Debug, Default)]
pub(crate) struct WarnOnce {
    has_warned: bool,
}

impl WarnOnce {
    #[cold]
    pub fn warn(&mut self, message: impl Display) {
        if !self.has_warned {
            self.has_warned = true;
            log::warn!("{message}");
        }
    }
}
