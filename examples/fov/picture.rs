//! Reading a map that is drawn as text.

use gridsight::{IVec2, OpacityMap};

use crate::Result;

/// The map, and the tile of its first `@`. Without `walls` it has the library's legend.
pub fn read(text: &str, walls: Option<&str>) -> Result<(OpacityMap, Option<IVec2>)> {
    // This first reading only notes the characters. A tab has no one width, so it cannot be a tile.
    let mut characters = Vec::new();
    let trimmed = OpacityMap::from_text(text, |tile, character| {
        characters.push((tile, character));
        (!character.is_control()).then_some(false)
    })?;
    let viewer_among = |characters: &[(IVec2, char)]| {
        let is_viewer =
            |character| character == '@' && !walls.is_some_and(|walls| walls.contains('@'));
        characters.iter().find(|&&(_, character)| is_viewer(character)).map(|&(tile, _)| tile)
    };
    let Some(walls) = walls else {
        let map =
            text.parse().map_err(|error| format!("{error}; --walls gives a legend of your own"))?;
        return Ok((map, viewer_among(&characters)));
    };
    refuse_separated_values(text)?;

    // Where spaces draw the floor, those at the ends of rows and in blank rows are tiles too. Anywhere
    // else an editor has left them there.
    let is_wall = |character| walls.contains(character);
    let has_inner_space = characters.iter().any(|&(_, character)| character == ' ');
    let has_other_floor =
        characters.iter().any(|&(_, character)| character != '@' && !is_wall(character));
    if has_inner_space || !has_other_floor {
        characters.clear();
        let map = OpacityMap::from_text_exact(text, ' ', |tile, character| {
            characters.extend((character == '@').then_some((tile, character)));
            (!character.is_control()).then(|| is_wall(character))
        })?;
        let blank_rows = map.bounds().height() - trimmed.bounds().height();
        if blank_rows > 0 {
            eprintln!(
                "fov: note: spaces draw the floor, so {blank_rows} blank lines around the picture count as rows"
            );
        }
        return Ok((map, viewer_among(&characters)));
    }
    let mut map = OpacityMap::from_fn(trimmed.bounds(), |_| is_wall(' '));
    characters.iter().for_each(|&(tile, character)| map.set_opaque(tile, is_wall(character)));
    Ok((map, viewer_among(&characters)))
}

/// A legend accepts every character, so without this the commas of `1,0,1` would become floor.
fn refuse_separated_values(text: &str) -> Result<()> {
    let rows: Vec<_> = text
        .split(['\n', '\r'])
        .map(|row| row.trim_matches(['\u{feff}', ' ']))
        .filter(|row| !row.is_empty())
        .collect();
    for (separator, name) in [(',', "commas"), (';', "semicolons"), (' ', "spaces")] {
        let is_value = |value: &str| {
            let value = value.trim().trim_matches('"');
            value.parse::<i64>().is_ok() || (separator != ' ' && value.chars().count() == 1)
        };
        let is_separated = |row: &str| {
            let values = row.strip_suffix(separator).unwrap_or(row);
            values.contains(separator) && values.split(separator).all(is_value)
        };
        // Most rows are enough, since a spreadsheet may add a title or a header.
        if 2 * rows.iter().filter(|row| is_separated(row)).count() > rows.len() {
            return Err(format!("the tiles are separated by {name}; remove those, so that each tile is one character").into());
        }
    }
    Ok(())
}
