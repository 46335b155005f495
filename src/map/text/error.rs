//! Why a text is refused.

use core::fmt;

use crate::map::Bounds;

/// Why a text is not a map, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseMapError {
    /// The line in the text, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
    /// The cause.
    pub kind: ParseMapErrorKind,
    /// The text looks like another kind of file, so the message lists the formats that are read.
    pub(super) is_foreign: bool,
}

impl ParseMapError {
    pub(super) const EMPTY: Self =
        Self { line: 1, column: 1, kind: ParseMapErrorKind::Empty, is_foreign: false };
}

/// The cause of a [`ParseMapError`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseMapErrorKind {
    /// The text has nothing but white space.
    Empty,
    /// The legend does not know this character.
    UnknownCharacter(char),
    /// A line of a Moving AI header is missing or wrong.
    BadHeader {
        /// What belongs on this line.
        expected: &'static str,
    },
    /// A row is not as wide as the header says.
    WrongWidth {
        /// The header's width.
        declared: usize,
        /// The row's width.
        found: usize,
    },
    /// There are not as many rows as the header says.
    WrongHeight {
        /// The header's height.
        declared: usize,
        /// The number of rows.
        found: usize,
    },
    /// The map has more than [`Bounds::MAX_STORED_TILES`].
    TooLarge {
        /// The longest row.
        width: usize,
        /// The number of rows.
        height: usize,
    },
}

impl fmt::Display for ParseMapError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use ParseMapErrorKind::*;
        write!(f, "line {}, column {}: ", self.line, self.column)?;
        match self.kind {
            Empty => write!(f, "the text is empty"),
            UnknownCharacter(character) if self.is_foreign => write!(
                f,
                "unknown character {character:?}; a map is a picture (# opaque; . @ and space \
                 clear) or a Moving AI map (`type octile`), and any other picture needs a legend"
            ),
            UnknownCharacter(character) => write!(f, "unknown character {character:?}"),
            BadHeader { expected } => write!(f, "the header should have {expected} here"),
            WrongWidth { declared, found } => {
                write!(f, "the header says width {declared}, but this row has {found} tiles")
            }
            WrongHeight { declared, found } => {
                write!(f, "the header says height {declared}, but there are {found} rows")
            }
            TooLarge { width, height } => {
                let limit = Bounds::MAX_STORED_TILES;
                write!(f, "{width} by {height} tiles is above the limit of {limit}")
            }
        }
    }
}

impl core::error::Error for ParseMapError {}
