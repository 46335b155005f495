//! Where a lighting has changed, for fogs that each catch up in their own time.

use alloc::collections::BTreeMap;
use core::ops::Range;

use super::Lighting3d;
use crate::light::Bookmark;
use crate::map::Bounds;

/// One state of one lighting.
#[derive(Clone, Debug, Default)]
pub(in crate::storeys) struct Bookmark3d {
    /// The ambient light and the dark level. `None` where all is lit, and so they do not matter.
    background: Option<([u8; 3], u8)>,
    storeys: BTreeMap<i32, Bookmark>,
}

impl Lighting3d {
    /// Visits areas and storeys that hold every cell for which being lit may have changed since `bookmark`,
    /// which then marks the present.
    pub(in crate::storeys) fn visit_changes_since(
        &self,
        bookmark: &mut Bookmark3d,
        mut visit: impl FnMut(Bounds, Range<i32>),
    ) {
        let background = (!self.is_all_lit()).then(|| (self.ambient(), self.dark_level()));
        let is_another_lighting = bookmark.storeys.keys().any(|z| !self.storeys.contains_key(z));
        if core::mem::replace(&mut bookmark.background, background) != background
            || is_another_lighting
        {
            bookmark.storeys.clear();
            visit(Bounds::ENDLESS, i32::MIN..i32::MAX);
        }
        for (&z, storey) in self.storeys.iter().filter(|_| background.is_some()) {
            let changes = storey.changes_since(bookmark.storeys.entry(z).or_default());
            changes.for_each(|area| visit(area, z..z + 1));
        }
    }

    pub(in crate::storeys) fn is_all_lit(&self) -> bool {
        self.unlit.is_all_lit() && self.storeys.values().all(|storey| storey.is_all_lit())
    }
}
