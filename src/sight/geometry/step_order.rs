use glam::IVec2;

/// How a diagonal step goes round its corner: along x and then y, or along y and then x.
///
/// The tile that it passes on the way is its *side tile*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StepOrder {
    XFirst,
    YFirst,
}

impl StepOrder {
    pub const BOTH: [Self; 2] = [Self::XFirst, Self::YFirst];

    #[inline]
    pub fn other(self) -> Self {
        if self == Self::XFirst { Self::YFirst } else { Self::XFirst }
    }

    #[inline]
    pub fn side_tile(self, from: IVec2, to: IVec2) -> IVec2 {
        if self == Self::XFirst { from.with_x(to.x) } else { from.with_y(to.y) }
    }
}
