/// What a team knows of a tile, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum FogState {
    /// Never seen, or forgotten.
    #[default]
    Unseen,
    /// Seen before or revealed, but not seen now.
    Explored,
    /// Seen by a viewer now.
    Visible,
}
