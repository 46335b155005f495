//! Turning the characters of a text into tiles, by a legend.

use alloc::{collections::BTreeSet, vec::Vec};
use core::str::FromStr;

use glam::IVec2;

use super::ParseMapError;
use super::lines::{TextLines, bounds_of, moving_ai_rows, split_lines, trimmed_lines};
use crate::map::{Blocks, Bounds, OpacityMap, Terrain, TerrainMap, TileGrid};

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
        read_rows(trimmed_lines(text), legend)
    }

    /// Reads a map of the Moving AI benchmarks with your own legend, as [`from_text`](Self::from_text)
    /// reads a picture. For the usual legend, prefer [`str::parse`].
    ///
    /// ```
    /// use gridsight::OpacityMap;
    ///
    /// let text = "type octile\nheight 1\nwidth 3\nmap\n@T.";
    /// assert!(OpacityMap::is_moving_ai(text));
    /// let map = OpacityMap::from_moving_ai(text, |_, character| Some(character == '@'))?;
    /// assert!(map.is_opaque((0, 0)) && !map.is_opaque((1, 0)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// # Errors
    /// As for `from_text`, and if the header is wrong or does not match the rows.
    pub fn from_moving_ai(
        text: &str,
        legend: impl FnMut(IVec2, char) -> Option<bool>,
    ) -> Result<Self, ParseMapError> {
        read_rows(moving_ai_rows(trimmed_lines(text))?, legend)
    }

    /// Whether a text begins as a [Moving AI map](Self::from_moving_ai) does, with the word `type`.
    #[must_use]
    pub fn is_moving_ai(text: &str) -> bool {
        trimmed_lines(text).next().and_then(|line| line.text.split_whitespace().next())
            == Some("type")
    }

    /// Like [`from_text`](Self::from_text), but every line is a row and every character a tile,
    /// white space included. The legend is given `missing` for the tiles that a short row lacks.
    ///
    /// Any line ending and a byte order mark are accepted, and the last row needs no ending. A line
    /// break at the very start makes an empty first row, so strip the one that opens a string literal:
    ///
    /// ```
    /// use gridsight::{Bounds, OpacityMap};
    ///
    /// const PREFAB: &str = "\n     \n ### \n # # \n ### \n     \n";
    /// let rows = PREFAB.strip_prefix('\n').unwrap_or(PREFAB);
    /// let map = OpacityMap::from_text_exact(rows, ' ', |_, c| Some(c == '#'))?;
    /// assert!(map.bounds() == Bounds::from_size(5, 5) && map.is_opaque((1, 1)));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// The legend gets each tile once, row by row. There is one exception, so that a small bad text
    /// is refused at once: if short rows make a map of over four million tiles and over 64 for each
    /// byte of text, the legend is first tried on the first tile of each kind of character.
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

impl<T: Terrain> TileGrid<T> {
    /// Reads a picture with your own legend, which gives the tile for a character, or `None` if it is unknown. The legend
    /// also gets the tile's place, so it can note monsters. It is given `missing` for the tiles that a short row lacks.
    ///
    /// Any line ending, a byte order mark, white space at the end of a row and blank lines around the picture are accepted.
    ///
    /// ```
    /// use gridsight::{Terrain, TileGrid};
    ///
    /// struct Glyph(char);
    /// impl Terrain for Glyph {
    ///     fn is_opaque(&self) -> bool { self.0 == '#' }
    /// }
    ///
    /// let grid = TileGrid::from_text("..#\n.", '#', |_, c| ".#".contains(c).then_some(Glyph(c)))?;
    /// assert_eq!((grid[(1, 0)].0, grid[(1, 1)].0), ('.', '#'));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    ///
    /// # Errors
    /// If the text is empty, too large, or has a character that the legend does not know.
    pub fn from_text(
        text: &str,
        missing: char,
        mut legend: impl FnMut(IVec2, char) -> Option<T>,
    ) -> Result<Self, ParseMapError> {
        let rows = trimmed_lines(text);
        let bounds = bounds_of(rows.clone())?;
        // Short rows can make a map far larger than its text, so the whole text is read before they are filled up.
        let mut written = read_characters(rows.clone(), &mut legend)?.into_iter();
        let mut tiles = Vec::new();
        for (y, row) in (0..).zip(rows) {
            tiles.extend(written.by_ref().take(row.width()));
            for x in row.width() as i32..bounds.max().x {
                tiles.push(
                    legend(IVec2::new(x, y), missing)
                        .ok_or_else(|| row.unknown_character(x, missing))?,
                );
            }
        }
        Ok(Self::from_parts(TerrainMap::new(bounds), tiles))
    }
}

/// Makes a map with `new`, and lets `legend` set each of its tiles.
fn read_exact<M>(
    text: &str,
    missing: char,
    new: impl Fn(Bounds) -> M,
    mut legend: impl FnMut(&mut M, IVec2, char) -> bool,
) -> Result<M, ParseMapError> {
    // A line ending at the very end of the text does not start another row.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let rows = split_lines(text.strip_suffix('\n').unwrap_or(&text));
    let bounds = bounds_of(rows.clone())?;
    if bounds.area() > (1 << 22).max(64 * text.len() as u64) {
        try_each_character(rows.clone(), missing, bounds, |tile, character| {
            // The legend may set a neighbour of its tile too.
            legend(&mut new(Bounds::around(tile, 8).intersection(bounds)), tile, character)
        })?;
    }
    let mut map = new(bounds);
    for (y, row) in (0..).zip(rows) {
        let characters = row.text.chars().chain(core::iter::repeat(missing));
        for (x, character) in (0..bounds.max().x).zip(characters) {
            if !legend(&mut map, IVec2::new(x, y), character) {
                return Err(row.unknown_character(x, character));
            }
        }
    }
    Ok(map)
}

/// Asks `is_known` about the first tile of each kind of character.
fn try_each_character<'a>(
    rows: impl TextLines<'a>,
    missing: char,
    bounds: Bounds,
    mut is_known: impl FnMut(IVec2, char) -> bool,
) -> Result<(), ParseMapError> {
    let mut tried = BTreeSet::new();
    for (y, row) in (0..).zip(rows) {
        for (x, character) in (0..bounds.max().x).zip(row.text.chars().chain([missing])) {
            if tried.insert(character) && !is_known(IVec2::new(x, y), character) {
                return Err(row.unknown_character(x, character));
            }
        }
    }
    Ok(())
}

/// Reads a picture (`#` opaque; `.`, `@` and space clear) as [`OpacityMap::from_text`] does, or
/// a map in the Moving AI format (`@`, `O`, `T` opaque; `.`, `G`, `S`, `W` clear), which is known
/// by its first line, `type octile`.
impl FromStr for OpacityMap {
    type Err = ParseMapError;

    fn from_str(text: &str) -> Result<Self, ParseMapError> {
        let lines = trimmed_lines(text);
        if Self::is_moving_ai(text) {
            read_with_built_in_legend(moving_ai_rows(lines)?, "@OT", ".GSW")
        } else {
            read_with_built_in_legend(lines, "#", ".@ ")
        }
    }
}

/// Reads what an [`OpacityMap`] does. A picture may also have `=` for glass, `"` for a curtain, `:` for a chasm, `+` for a
/// shut door that creatures can open, and `~` for smoke that hides what is behind it. In the Moving AI format, the water `W`
/// blocks steps.
impl FromStr for TerrainMap {
    type Err = ParseMapError;

    fn from_str(text: &str) -> Result<Self, ParseMapError> {
        let lines = trimmed_lines(text);
        if OpacityMap::is_moving_ai(text) {
            read_terrain(moving_ai_rows(lines)?, "@OT", ".GSW")
        } else {
            read_terrain(lines, "#\"+", ".@ =:~")
        }
    }
}

fn read_terrain<'a>(
    rows: impl TextLines<'a>,
    opaque: &str,
    clear: &str,
) -> Result<TerrainMap, ParseMapError> {
    let mut map = TerrainMap::from(read_with_built_in_legend(rows.clone(), opaque, clear)?);
    for (y, row) in (0..).zip(rows) {
        for (x, character) in (0..).zip(row.text.chars()) {
            match character {
                '=' => map.set_blocks((x, y), Blocks::GLASS),
                '"' => map.set_blocks((x, y), Blocks::CURTAIN),
                ':' | 'W' => map.set_blocks((x, y), Blocks::CHASM),
                '+' => map.set_blocks((x, y), Blocks::DOOR),
                '~' => map.set_haze((x, y), u8::MAX),
                _ => {}
            }
        }
    }
    Ok(map)
}

/// What `legend` makes of each character, row by row.
fn read_characters<'a, T>(
    rows: impl TextLines<'a>,
    mut legend: impl FnMut(IVec2, char) -> Option<T>,
) -> Result<Vec<T>, ParseMapError> {
    let mut values = Vec::new();
    for (y, row) in (0..).zip(rows) {
        for (x, character) in (0..).zip(row.text.chars()) {
            values.push(
                legend(IVec2::new(x, y), character)
                    .ok_or_else(|| row.unknown_character(x, character))?,
            );
        }
    }
    Ok(values)
}

/// `opaque` and `clear` list the characters that the legend knows.
fn read_with_built_in_legend<'a>(
    mut rows: impl TextLines<'a>,
    opaque: &str,
    clear: &str,
) -> Result<OpacityMap, ParseMapError> {
    let is_known = |character| opaque.contains(character) || clear.contains(character);
    let legend = |_, character| is_known(character).then(|| opaque.contains(character));
    read_rows(rows.clone(), legend).map_err(|error| {
        // If most of the row is unknown, this is probably another kind of file.
        let Some(row) = rows.find(|row| row.number == error.line) else { return error };
        let unknown = row.text.chars().filter(|&character| !is_known(character)).count();
        ParseMapError { is_foreign: 2 * unknown > row.width(), ..error }
    })
}

/// The tiles that a short row lacks are opaque.
fn read_rows<'a>(
    rows: impl TextLines<'a>,
    legend: impl FnMut(IVec2, char) -> Option<bool>,
) -> Result<OpacityMap, ParseMapError> {
    let bounds = bounds_of(rows.clone())?;

    // Short rows can make a map far larger than its text, so the whole text is checked before
    // the map is allocated.
    let opaque = read_characters(rows.clone(), legend)?;
    let mut map = OpacityMap::filled(bounds, true);
    let tiles = (0..).zip(rows).flat_map(|(y, row)| (0..row.width() as i32).map(move |x| (x, y)));
    for (tile, is_opaque) in tiles.zip(opaque) {
        map.set_opaque(tile, is_opaque);
    }
    Ok(map)
}
