//! Finding the rows of a map in a text, with the numbers of their lines for error messages.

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

/// Lines that can be gone through several times. They are never collected, since a list of them
/// could take far more memory than the text does.
pub(super) trait TextLines<'a>: Iterator<Item = TextLine<'a>> + Clone {}

impl<'a, I: Iterator<Item = TextLine<'a>> + Clone> TextLines<'a> for I {}

/// Splits at any kind of line ending, and drops a byte order mark.
pub(super) fn split_lines(text: &str) -> impl TextLines<'_> {
    let lines = text.trim_start_matches('\u{feff}').split('\n');
    let lines = lines.flat_map(|line| line.trim_end_matches('\r').split('\r'));
    (1..).zip(lines).map(|(number, text)| TextLine { number, text })
}

/// The lines without white space at their ends, and without the blank lines before and after the text.
pub(super) fn trimmed_lines(text: &str) -> impl TextLines<'_> {
    split_lines(text.trim_end())
        .map(|line| TextLine { text: line.text.trim_end(), ..line })
        .skip_while(|line| line.text.is_empty())
}

/// The bounds of the map that these rows draw, which is as wide as the longest of them.
pub(super) fn bounds_of<'a>(mut rows: impl TextLines<'a>) -> Result<Bounds, ParseMapError> {
    let width = rows.clone().map(|row| row.width()).max().unwrap_or(0);
    let height = rows.clone().count();
    let side = |tiles| i32::try_from(tiles).unwrap_or(i32::MAX);
    let bounds = Bounds::new((0, 0), (side(width), side(height)));
    let Some(first) = rows.next().filter(|_| !bounds.is_empty()) else {
        return Err(ParseMapError::EMPTY);
    };
    if bounds.check_storable().is_err() {
        return Err(first.error(1, ParseMapErrorKind::TooLarge { width, height }));
    }
    Ok(bounds)
}

/// Checks the header against the rows that follow it, and returns those rows.
pub(super) fn moving_ai_rows<'a>(
    lines: impl TextLines<'a>,
) -> Result<impl TextLines<'a>, ParseMapError> {
    let end = lines.clone().last().ok_or(ParseMapError::EMPTY)?.following();
    let line = |index: usize| lines.clone().nth(index).unwrap_or(end);
    let bad_header =
        |index, expected| line(index).error(1, ParseMapErrorKind::BadHeader { expected });
    let has_words = |index, words: &str| line(index).text.split_whitespace().eq(words.split(' '));
    let size = |index, key| {
        let value = line(index).text.trim_start().strip_prefix(key)?;
        value.trim_start().parse::<usize>().ok().filter(|&size| size > 0)
    };

    if !has_words(0, "type octile") {
        return Err(bad_header(0, "`type octile`"));
    }
    let height = size(1, "height").ok_or(bad_header(1, "`height` and a number above 0"))?;
    let width = size(2, "width").ok_or(bad_header(2, "`width` and a number above 0"))?;
    if !has_words(3, "map") {
        return Err(bad_header(3, "`map`"));
    }

    let rows = lines.clone().skip(4);
    if let Some(row) = rows.clone().take(height).find(|row| row.width() != width) {
        let kind = ParseMapErrorKind::WrongWidth { declared: width, found: row.width() };
        return Err(row.error(row.width().min(width) + 1, kind));
    }
    let found = rows.clone().count();
    if found != height {
        let kind = ParseMapErrorKind::WrongHeight { declared: height, found };
        return Err(rows.clone().nth(height).unwrap_or(end).error(1, kind));
    }
    Ok(rows)
}
