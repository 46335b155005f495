//! Errors in a game's setup, which would otherwise be logged in every frame.

use core::fmt::Display;
use core::sync::atomic::{AtomicBool, Ordering};

use log::Level;

/// Logs only the first error that it is given. It is no static, so that each app gets its own error.
#[derive(Debug, Default)]
pub(crate) struct ReportOnce {
    has_reported: AtomicBool,
}

impl ReportOnce {
    pub fn report(&self, error: impl Display) {
        self.log(Level::Error, &error);
    }

    /// For what may be a mistake, or only a level that is still loading.
    pub fn warn(&self, warning: impl Display) {
        self.log(Level::Warn, &warning);
    }

    #[cold]
    fn log(&self, level: Level, message: &dyn Display) {
        if !self.has_reported.swap(true, Ordering::Relaxed) {
            log::log!(level, "{message}");
        }
    }
}
