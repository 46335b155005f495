//! The questions about tiles that a `FogOfWar` and the team of a `Perception` both answer.

/// Writes the methods that answer those questions, for a type with a parameter `P` and a method `exploration`.
macro_rules! fog_queries {
    () => {
        /// What the team knows of a place.
        #[inline]
        #[must_use]
        pub fn state(&self, place: impl Into<P>) -> $crate::FogState {
            self.exploration().state(place.into().into_cell())
        }

        /// Writes the states of `area` into `states`, row by row.
        ///
        /// # Panics
        /// If `states` does not have one element for each tile of `area`.
        #[track_caller]
        pub fn read_states(&self, area: P::Area, states: &mut [$crate::FogState]) {
            let region = $crate::space::AreaExt::into_region(area);
            region.area.assert_len(states.len());
            self.exploration().read_states(region, states);
        }

        /// The number of explored places, the visible ones included.
        #[must_use]
        pub fn explored_count(&self) -> u64 {
            self.exploration().explored_count
        }
    };
    // The lists borrow for `$life`, and may capture the other parameters of the type.
    (lists, $life:lifetime, $($capture:ident),*) => {
        /// The visible places. This and the other lists have the same order on every machine.
        pub fn visible(&self) -> impl Iterator<Item = P> + use<$life, $($capture),*> {
            self.exploration().visible().flat_map(|(key, tiles)| tiles.cells(key)).map(P::from_cell)
        }

        /// The explored places, the visible ones included.
        pub fn explored(&self) -> impl Iterator<Item = P> + use<$life, $($capture),*> {
            self.exploration().explored_cells().map(P::from_cell)
        }

        /// The places that came into view in the last update.
        pub fn entered(&self) -> impl Iterator<Item = P> + use<$life, $($capture),*> {
            self.exploration().changes.entered.iter().flat_map(|row| row.cells()).map(P::from_cell)
        }

        /// The places that went out of view in the last update.
        pub fn left(&self) -> impl Iterator<Item = P> + use<$life, $($capture),*> {
            self.exploration().changes.left.iter().flat_map(|row| row.cells()).map(P::from_cell)
        }

        /// The places that stopped being unseen in the last update, or were revealed just before it.
        pub fn discovered(&self) -> impl Iterator<Item = P> + use<$life, $($capture),*> {
            self.exploration().changes.discovered.iter().flat_map(|row| row.cells()).map(P::from_cell)
        }
    };
}
pub(crate) use fog_queries;
