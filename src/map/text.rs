//! Maps from text: pictures, and the Moving AI format.

use alloc::vec::Vec;
use core::{fmt, str::FromStr};

use glam::IVec2;

use super::{Bounds, OpacityMap, TerrainMap};

impl OpacityMap {
    /// Reads a picture with your own legend, which says whether a character is opaque, or `None`
    /// if it is unknown. The legend also gets the tile, so it can note doors and monsters.
    ///
    /// Any line ending, a byte order mark, white space at the end of a row and blank lines around
    /// the picture are accepted. Tiles missing from a short row are opaque, and so is white space
    /// at its end, whatever the legend says. So where a space is floor, use
    /// [`from_text_exact`](Self::from_text_exact).
    ///
    /// ```
    /// use gridsight::{IVec2, OpacityMap};
    ///
    /// let mut orcs = Vec::new();
    /// let map = OpacityMap::from_text("T,o\n,,T", |tile, character| {
    ///     orcs.extend((character == 'o').then_some(tile));
    ///     "T,o".contains(character).then_some(character == 'T')
    /// })?;
    /// assert!(map.is_opaque((2, 1)));
    /// assert_eq!(orcs, [IVec2::new(2, 0)]);
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// # Errors
    /// If the text is empty, too large, or has a character that the legend does not know.
    pub fn from_text(
        text: &str,
        legend: impl FnMut(IVec2, char) -> Option<bool>,
    ) -> Result<Self, ParseMapError> {
        read_rows(&lines_of(text)?, legend)
    }

    /// Like [`from_text`](Self::from_text), but every line is a row and every character a tile,
    /// white space included. The legend is given `missing` for the tiles that a short row lacks.
    ///
    /// Any line ending and a byte order mark are accepted, and the last row needs no ending.
    ///
    /// ```
    /// use gridsight::{Bounds, OpacityMap};
    ///
    /// let map = OpacityMap::from_text_exact("\n #\n   ", ' ', |_, c| Some(c == '#'))?;
    /// assert!(map.bounds() == Bounds::from_size(3, 3) && map.is_opaque((1, 1)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// # Errors
    /// If the text has no tile, is too large, or has a character that the legend does not know.
    pub fn from_text_exact(
        text: &str,
        missing: char,
        mut legend: impl FnMut(IVec2, char) -> Option<bool>,
    ) -> Result<Self, ParseMapError> {
        read_exact(text, missing, Self::new, |map, tile, character| {
            legend(tile, character).map(|is_opaque| map.set_opaque(tile, is_opaque)).is_some()
        })
    }
}

impl TerrainMap {
    /// Reads rows as [`OpacityMap::from_text_exact`] does. The legend sets each tile in the map,
    /// which has its full size from the start, and says whether it knows the character.
    ///
    /// ```
    /// use gridsight::TerrainMap;
    ///
    /// let map = TerrainMap::from_text_exact(" #~3", ' ', |map, tile, character| {
    ///     match character {
    ///         ' ' => {}
    ///         '#' => map.set_opaque(tile, true),
    ///         '~' => map.set_haze(tile, 128),
    ///         '0'..='9' => map.set_elevation(tile, 10 * (character as i16 - '0' as i16)),
    ///         _ => return false,
    ///     }
    ///     true
    /// })?;
    /// assert_eq!((map.haze((2, 0)), map.elevation((3, 0))), (128, 30));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// # Errors
    /// If the text has no tile, is too large, or has a character that the legend does not know.
    pub fn from_text_exact(
        text: &str,
        missing: char,
        legend: impl FnMut(&mut Self, IVec2, char) -> bool,
    ) -> Result<Self, ParseMapError> {
        read_exact(text, missing, Self::new, legend)
    }
}

fn read_exact<M>(
    text: &str,
    missing: char,
    new: impl FnOnce(Bounds) -> M,
    mut legend: impl FnMut(&mut M, IVec2, char) -> bool,
) -> Result<M, ParseMapError> {
    // A line ending ends a row, and starts none.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let rows: Vec<_> = split_lines(text.strip_suffix('\n').unwrap_or(&text)).collect();
    let bounds = bounds_of(&rows)?;
    let mut map = new(bounds);
    for (y, row) in (0..).zip(&rows) {
        let characters = row.text.chars().chain(core::iter::repeat(missing));
        for (x, character) in (0..bounds.max().x).zip(characters) {
            if !legend(&mut map, IVec2::new(x, y), character) {
                let kind = ParseMapErrorKind::UnknownCharacter(character);
                return Err(row.error(x as usize + 1, kind));
            }
        }
    }
    Ok(map)
}

/// Reads a picture (`#` opaque; `.`, `@` and space clear) as [`OpacityMap::from_text`] does, or
/// a map in the Moving AI format (`@`, `O`, `T` opaque; `.`, `G`, `S`, `W` clear), which is known
/// by its first line, `type octile`.
impl FromStr for OpacityMap {
    type Err = ParseMapError;

    fn from_str(text: &str) -> Result<Self, ParseMapError> {
        let lines = lines_of(text)?;
        if lines[0].text.split_whitespace().next() == Some("type") {
            read_known(moving_ai_rows(&lines)?, "@OT", ".GSW")
        } else {
            read_known(&lines, "#", ".@ ")
        }
    }
}

/// Reads by a built-in legend. A row that is mostly unknown is taken for a file of another kind.
fn read_known(rows: &[Line<'_>], opaque: &str, clear: &str) -> Result<OpacityMap, ParseMapError> {
    let is_known = |character| opaque.contains(character) || clear.contains(character);
    read_rows(rows, |_, character| is_known(character).then(|| opaque.contains(character))).map_err(
        |error| {
            let row = rows[error.line - rows[0].number];
            let unknown = row.text.chars().filter(|&character| !is_known(character)).count();
            ParseMapError { is_foreign: 2 * unknown > row.width(), ..error }
        },
    )
}

#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl Line<'_> {
    fn width(&self) -> usize {
        self.text.chars().count()
    }

    fn error(&self, column: usize, kind: ParseMapErrorKind) -> ParseMapError {
        ParseMapError { line: self.number, column, kind, is_foreign: false }
    }

    fn following(&self) -> Self {
        Self { number: self.number + 1, text: "" }
    }
}

fn split_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let lines = text.trim_start_matches('\u{feff}').split('\n');
    let lines = lines.flat_map(|line| line.trim_end_matches('\r').split('\r'));
    (1..).zip(lines).map(|(number, text)| Line { number, text })
}

/// The lines from the first to the last that is not blank; at least one.
fn lines_of(text: &str) -> Result<Vec<Line<'_>>, ParseMapError> {
    let lines: Vec<_> = split_lines(text.trim_end())
        .map(|line| Line { text: line.text.trim_end(), ..line })
        .skip_while(|line| line.text.is_empty())
        .collect();
    if lines.is_empty() { Err(ParseMapError::EMPTY) } else { Ok(lines) }
}

fn bounds_of(rows: &[Line<'_>]) -> Result<Bounds, ParseMapError> {
    let (width, height) = (rows.iter().map(Line::width).max().unwrap_or(0), rows.len());
    let side = |tiles| i32::try_from(tiles).unwrap_or(i32::MAX);
    let bounds = Bounds::new((0, 0), (side(width), side(height)));
    match bounds.check_storable() {
        Ok(()) if bounds.is_empty() => Err(ParseMapError::EMPTY),
        Ok(()) => Ok(bounds),
        Err(_) => Err(rows[0].error(1, ParseMapErrorKind::TooLarge { width, height })),
    }
}

/// Checks the header against the rows that follow it, and returns those.
fn moving_ai_rows<'a>(lines: &'a [Line<'a>]) -> Result<&'a [Line<'a>], ParseMapError> {
    let end = lines[lines.len() - 1].following();
    let line = |index: usize| lines.get(index).copied().unwrap_or(end);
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

    let rows = &lines[4..];
    if let Some(row) = rows.iter().take(height).find(|row| row.width() != width) {
        let kind = ParseMapErrorKind::WrongWidth { declared: width, found: row.width() };
        return Err(row.error(row.width().min(width) + 1, kind));
    }
    if rows.len() != height {
        let kind = ParseMapErrorKind::WrongHeight { declared: height, found: rows.len() };
        return Err(rows.get(height).unwrap_or(&end).error(1, kind));
    }
    Ok(rows)
}

fn read_rows(
    rows: &[Line<'_>],
    mut legend: impl FnMut(IVec2, char) -> Option<bool>,
) -> Result<OpacityMap, ParseMapError> {
    let bounds = bounds_of(rows)?;

    // Short rows can make a map far larger than its text, so it is made only once that is read.
    let mut opaque = Vec::new();
    for (y, row) in (0..).zip(rows) {
        for (x, character) in (0..).zip(row.text.chars()) {
            let unknown =
                || row.error(x as usize + 1, ParseMapErrorKind::UnknownCharacter(character));
            opaque.push(legend(IVec2::new(x, y), character).ok_or_else(unknown)?);
        }
    }
    let mut map = OpacityMap::filled(bounds, true);
    let tiles = (0..).zip(rows).flat_map(|(y, row)| (0..row.width() as i32).map(move |x| (x, y)));
    tiles.zip(opaque).for_each(|(tile, is_opaque)| map.set_opaque(tile, is_opaque));
    Ok(map)
}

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
    is_foreign: bool,
}

impl ParseMapError {
    const EMPTY: Self =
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
