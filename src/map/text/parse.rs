//! Turning the characters of a text into tiles, by a legend.

use alloc::vec::Vec;
use core::str::FromStr;

use glam::IVec2;

use super::ParseMapError;
use super::lines::{TextLine, bounds_of, split_lines, trimmed_lines};
use super::moving_ai::moving_ai_rows;
use crate::map::{Bounds, OpacityMap, TerrainMap};

impl OpacityMap {
    /// Reads a picture with your own legend, which says whether a character is opaque, or `None`
    /// if it is unknown. The legend also gets the tile, so it can note doors and monsters.
    ///
    /// Any line ending, a byte order mark, white space at the end of a row and blank lines around
    /// the picture are accepted. Tiles missing from a short row are opaque, and so is white space
    /// at its end, whatever the legend says.
    ///
    /// Prefer this for pictures typed by hand. Where a space stands for floor, prefer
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
        read_rows(&trimmed_lines(text)?, legend)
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
            let Some(is_opaque) = legend(tile, character) else { return false };
            map.set_opaque(tile, is_opaque);
            true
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

/// Makes a map with `new`, and lets `legend` set each of its tiles.
fn read_exact<M>(
    text: &str,
    missing: char,
    new: impl FnOnce(Bounds) -> M,
    mut legend: impl FnMut(&mut M, IVec2, char) -> bool,
) -> Result<M, ParseMapError> {
    // A line ending at the very end of the text does not start another row.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let rows: Vec<_> = split_lines(text.strip_suffix('\n').unwrap_or(&text)).collect();
    let bounds = bounds_of(&rows)?;
    let mut map = new(bounds);
    for (y, row) in (0..).zip(&rows) {
        let characters = row.text.chars().chain(core::iter::repeat(missing));
        for (x, character) in (0..bounds.max().x).zip(characters) {
            if !legend(&mut map, IVec2::new(x, y), character) {
                return Err(row.unknown_character(x, character));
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
        let lines = trimmed_lines(text)?;
        if lines[0].text.split_whitespace().next() == Some("type") {
            read_with_built_in_legend(moving_ai_rows(&lines)?, "@OT", ".GSW")
        } else {
            read_with_built_in_legend(&lines, "#", ".@ ")
        }
    }
}

/// `opaque` and `clear` list the characters that the legend knows.
fn read_with_built_in_legend(
    rows: &[TextLine<'_>],
    opaque: &str,
    clear: &str,
) -> Result<OpacityMap, ParseMapError> {
    let is_known = |character| opaque.contains(character) || clear.contains(character);
    let legend = |_, character| is_known(character).then(|| opaque.contains(character));
    read_rows(rows, legend).map_err(|error| {
        // If most of the row is unknown, this is probably another kind of file.
        let row = rows[error.line - rows[0].number];
        let unknown = row.text.chars().filter(|&character| !is_known(character)).count();
        ParseMapError { is_foreign: 2 * unknown > row.width(), ..error }
    })
}

/// The tiles that a short row lacks are opaque.
fn read_rows(
    rows: &[TextLine<'_>],
    mut legend: impl FnMut(IVec2, char) -> Option<bool>,
) -> Result<OpacityMap, ParseMapError> {
    let bounds = bounds_of(rows)?;

    // Short rows can make a map far larger than its text, so the whole text is checked before
    // the map is allocated.
    let mut opaque = Vec::new();
    for (y, row) in (0..).zip(rows) {
        for (x, character) in (0..).zip(row.text.chars()) {
            let Some(is_opaque) = legend(IVec2::new(x, y), character) else {
                return Err(row.unknown_character(x, character));
            };
            opaque.push(is_opaque);
        }
    }
    let mut map = OpacityMap::filled(bounds, true);
    let tiles = (0..).zip(rows).flat_map(|(y, row)| (0..row.width() as i32).map(move |x| (x, y)));
    for (tile, is_opaque) in tiles.zip(opaque) {
        map.set_opaque(tile, is_opaque);
    }
    Ok(map)
}
