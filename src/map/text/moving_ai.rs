//! The header of a map in the format of the Moving AI benchmarks.

use super::lines::TextLines;
use super::{ParseMapError, ParseMapErrorKind};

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
