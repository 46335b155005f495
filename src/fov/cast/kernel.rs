//! Which kernel casts the rays around the eye.

/// What reading the map around the eye has found.
#[derive(Clone, Copy, Debug)]
pub(super) enum Findings {
    /// In the near square no height matters, beyond whether it ends a level ray.
    Flat {
        has_haze: bool,
        has_shut_steps: bool,
        /// Whether some corner lets rays pass on one side but not on the other.
        corners_matter: bool,
    },
    Hills {
        has_haze: bool,
        /// Whether the whole view was read into a window, and `f32` is exact there.
        fits_window: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kernel {
    /// One bit for each wedge of the near square. Beams take the lit wedges farther.
    Wedges,
    /// The same, where shut steps put wedges out too.
    WedgesWithSteps,
    /// A sum of haze for each wedge of the near square, and then beams.
    HazeSums,
    /// A horizon for each wedge of the whole view.
    Horizons,
    /// Beams all the way from the eye. They take anything, but are the slowest.
    Beams,
}

/// The fastest kernel that is exact.
#[inline]
pub(super) fn choose_kernel(findings: Findings) -> Kernel {
    match findings {
        Findings::Flat { has_haze: true, .. } | Findings::Flat { corners_matter: true, .. } => {
            Kernel::HazeSums
        }
        Findings::Flat { has_shut_steps: true, .. } => Kernel::WedgesWithSteps,
        Findings::Flat { .. } => Kernel::Wedges,
        Findings::Hills { has_haze: false, fits_window: true } => Kernel::Horizons,
        Findings::Hills { .. } => Kernel::Beams,
    }
}
