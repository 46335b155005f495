//! Text pictures: `@` is the viewer, `#` is opaque, `~` has haze 128, and `?` is not seen.

use gridsight::{IVec2, OpacityMap, Sight, TerrainMap};

use super::distinct;

pub struct Picture {
    text: String,
    pub map: TerrainMap,
    /// The first `@`.
    pub viewer: IVec2,
}

impl Picture {
    pub fn new(text: &str) -> Self {
        let (mut viewer, mut smoke) = (None, Vec::new());
        let opacity = OpacityMap::from_text(text, |tile, character| {
            viewer = viewer.or((character == '@').then_some(tile));
            smoke.extend((character == '~').then_some(tile));
            Some(character == '#')
        });
        let mut map = TerrainMap::from(opacity.unwrap());
        for tile in smoke {
            map.set_haze(tile, 128);
        }
        Self { text: text.into(), map, viewer: viewer.expect("a picture has a viewer") }
    }

    /// The picture with `?` on what is not seen. Checks that all queries agree.
    pub fn seen_by(&self, sight: Sight) -> String {
        let seen = distinct(&sight.fov(&self.map, self.viewer));
        let draw = |x, y, character| {
            let is_seen = seen.contains(&(x, y));
            assert_eq!(sight.can_see(&self.map, self.viewer, (x, y)), is_seen);
            assert_eq!(sight.line_of_fire(&self.map, self.viewer, (x, y)).is_clear(), is_seen);
            if is_seen { character } else { '?' }
        };
        let row = |(y, line): (i32, &str)| {
            (0..).zip(line.chars()).map(|(x, c)| draw(x, y, c)).collect::<String>()
        };
        (0..).zip(self.text.lines()).map(row).collect::<Vec<_>>().join("\n")
    }
}
