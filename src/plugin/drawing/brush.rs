//! What all the pages of one picture are painted with.

use core::time::Duration;

use super::edge_filter::EdgeFilter;
use super::palette::Palette;
use super::settings::DrawSettings;
use super::shade::{fade_step, faded_colour};

#[derive(Debug)]
pub(super) struct Brush {
    pub settings: DrawSettings,
    pub scale: i32,
    pub filter: EdgeFilter,
    pub palette: Palette,
    /// How far shades fade in this frame.
    pub step: u8,
    /// Whether the ambient light has changed in this frame.
    pub is_palette_new: bool,
}

impl Brush {
    /// For a picture's first frame, in which nothing fades.
    pub fn new(settings: DrawSettings, scale: i32, ambient: Option<[u8; 3]>) -> Self {
        Self {
            settings,
            scale,
            filter: EdgeFilter::new(&settings, scale),
            palette: Palette::new(&settings.style, ambient),
            step: u8::MAX,
            is_palette_new: false,
        }
    }

    /// Begins a frame that comes `time` after the last, and fades the ambient light towards `ambient`.
    pub fn next_frame(&mut self, time: Duration, ambient: Option<[u8; 3]>) {
        self.step = fade_step(&self.settings.style, time);
        let before = self.palette.ambient;
        let now = before.zip(ambient).map(|(now, target)| faded_colour(now, target, self.step));
        self.is_palette_new = now != before;
        if self.is_palette_new {
            self.palette = Palette::new(&self.settings.style, now);
        }
    }
}
