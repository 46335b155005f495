//! Text pictures: `@` is the viewer, `#` is opaque, `~` has haze 128, a digit is an elevation in tens,
//! and `?` is not seen. Rows end with a line or a `/`.

use gridsight::{IVec2, Sight, TerrainMap};

use super::distinct;

pub struct Picture {
    text: String,
    pub map: TerrainMap,
    /// The first `@`, or else (0, 0).
    pub viewer: IVec2,
}

impl Picture {
    pub fn new(text: &str) -> Self {
        let mut viewer = None;
        let map =
            TerrainMap::from_text_exact(&text.replace('/', "\n"), '#', |map, tile, character| {
                viewer = viewer.or((character == '@').then_some(tile));
                map.set_opaque(tile, character == '#');
                map.set_haze(tile, if character == '~' { 128 } else { 0 });
                map.set_elevation(tile, character.to_digit(10).map_or(0, |tens| 10 * tens as i16));
                true
            });
        Self { text: text.into(), map: map.unwrap(), viewer: viewer.unwrap_or_default() }
    }

    /// The picture with `?` on what is not seen. Checks that all queries agree.
    pub fn seen_by(&self, sight: Sight) -> String {
        let seen = distinct(&sight.fov(&self.map, self.viewer));
        let draw = |x, y, character| {
            let is_seen = seen.contains(&(x, y));
            assert_eq!(sight.can_see(&self.map, self.viewer, (x, y)), is_seen);
            assert_eq!(sight.line_of_fire(&self.map, self.viewer, (x, y)).is_clear(), is_seen);
            assert_eq!(sight.exposure(&self.map, self.viewer, (x, y)) > 0, is_seen);
            if is_seen { character } else { '?' }
        };
        let row = |(y, line): (i32, &str)| {
            (0..).zip(line.chars()).map(|(x, c)| draw(x, y, c)).collect::<String>()
        };
        let row_end = if self.text.contains('/') { "/" } else { "\n" };
        (0..).zip(self.text.trim_end().split(row_end)).map(row).collect::<Vec<_>>().join(row_end)
    }
}
