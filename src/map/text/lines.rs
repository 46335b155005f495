//! Splitting a text into lines that know their number, for error messages.

use alloc::vec::Vec;

use super::{ParseMapError, ParseMapErrorKind};
use crate::map::Bounds;

#[derive(Clone, Copy)]
pub(super) struct TextLine<'a> {
    /// Counted from 1.
    pub number: usize,
    pub text: &'a str,
}

impl TextLine<'_> {
    pub fn width(&self) -> usize {
        self.text.chars().count()
    }

    pub fn error(&self, column: usize, kind: ParseMapErrorKind) -> ParseMapError {
        ParseMapError { line: self.number, column, kind, is_foreign: false }
    }

    /// The error for a character that the legend does not know, in the tile at `x`.
    pub fn unknown_character(&self, x: i32, character: char) -> ParseMapError {
        self.error(x as usize + 1, ParseMapErrorKind::UnknownCharacter(character))
    }

    /// An empty line after this one, to point at when the text ends too soon.
    pub fn following(&self) -> Self {
        Self { number: self.number + 1, text: "" }
    }
}

/// Splits at any kind of line ending, and drops a byte order mark.
pub(super) fn split_lines(text: &str) -> impl Iterator<Item = TextLine<'_>> {
    let lines = text.trim_start_matches('\u{feff}').split('\n');
    let lines = lines.flat_map(|line| line.trim_end_matches('\r').split('\r'));
    (1..).zip(lines).map(|(number, text)| TextLine { number, text })
}

/// The lines without white space at their ends, and without the blank lines before and after the
/// text. There is at least one.
pub(super) fn trimmed_lines(text: &str) -> Result<Vec<TextLine<'_>>, ParseMapError> {
    let lines: Vec<_> = split_lines(text.trim_end())
        .map(|line| TextLine { text: line.text.trim_end(), ..line })
        .skip_while(|line| line.text.is_empty())
        .collect();
    if lines.is_empty() { Err(ParseMapError::EMPTY) } else { Ok(lines) }
}

/// The bounds of the map that these rows draw, which is as wide as the longest of them.
pub(super) fn bounds_of(rows: &[TextLine<'_>]) -> Result<Bounds, ParseMapError> {
    let width = rows.iter().map(TextLine::width).max().unwrap_or(0);
    let height = rows.len();
    let side = |tiles| i32::try_from(tiles).unwrap_or(i32::MAX);
    let bounds = Bounds::new((0, 0), (side(width), side(height)));
    if bounds.is_empty() {
        return Err(ParseMapError::EMPTY);
    }
    if bounds.check_storable().is_err() {
        return Err(rows[0].error(1, ParseMapErrorKind::TooLarge { width, height }));
    }
    Ok(bounds)
}
