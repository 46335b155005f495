//! The small resources in which tracking leaves its results for the later steps.

use alloc::{collections::BTreeSet, vec::Vec};

use bevy_ecs::prelude::*;

use super::tracked::TeamViewer;
use crate::light::Lighting;
use crate::map::Bounds;

/// The light of every `LightSource`. All teams share it.
#[derive(Resource, Clone, Debug, Default)]
pub(crate) struct SharedLighting(pub Lighting);

/// The viewers that are a `Detector`.
#[derive(Resource, Clone, Debug, Default)]
pub(crate) struct Detectors {
    pub viewers: BTreeSet<TeamViewer>,
    /// Whether a detector has come or gone since entities were last spotted.
    pub has_changed: bool,
}

impl Detectors {
    /// Follows one entity, which was the detector `before` and is now the detector `after`.
    #[inline]
    pub(super) fn replace(&mut self, before: Option<TeamViewer>, after: Option<TeamViewer>) {
        if before == after {
            return;
        }
        if let Some(before) = before {
            self.viewers.remove(&before);
        }
        self.viewers.extend(after);
        self.has_changed = true;
    }
}

/// Where blockers or the map have changed since the light and the fogs were last updated.
#[derive(Resource, Debug, Default)]
pub(super) struct ChangedAreas(pub Vec<Bounds>);

/// The spottable entities that may have moved or changed in the last run of tracking, and all the
/// entities that it stopped tracking. An entity may be listed twice.
#[derive(Resource, Debug, Default)]
pub(crate) struct MovedSpottables(pub Vec<Entity>);
