//! A playground for lines and range shapes, apart from the game.

use gridsight::{Bresenham, Corners, IVec2, OpacityMap, RangeShape, Sight, Supercover, Symmetric};

use crate::scene::{Glyph, Scene};

const MAP: &str = "\
############################################################
#..........................................................#
#..........................#...............................#
#...........................#.......#...........####.......#
#.......#....................#..................#..#.......#
#.............................#.................#..#.......#
#......................#.......#................##.#.......#
#...............................#..........................#
#................................#.........................#
#.......####...............................#...............#
#.......#..................................................#
#.......#..............#...................................#
#..................................#..#..#..#..............#
#..........................................................#
#...........................##.............................#
#..........................................................#
############################################################";

const SHAPES: [RangeShape; 4] =
    [RangeShape::Rounded, RangeShape::Circle, RangeShape::Square, RangeShape::Diamond];

pub struct Lab {
    map: OpacityMap,
    sight: Sight,
    pub viewer: IVec2,
    pub cursor: IVec2,
}

impl Lab {
    pub fn new() -> Self {
        let map = MAP.parse().expect("the lab's map is well formed");
        Self { map, sight: Sight::new(7), viewer: IVec2::new(27, 8), cursor: IVec2::new(15, 5) }
    }

    pub fn next_shape(&mut self) {
        let next = SHAPES.into_iter().skip_while(|&shape| shape != self.sight.shape()).nth(1);
        self.sight = self.sight.with_shape(next.unwrap_or(SHAPES[0]));
    }

    pub fn switch_corners(&mut self) {
        let is_open = self.sight.corners() == Corners::Open;
        self.sight = self.sight.with_corners(if is_open { Corners::Sealed } else { Corners::Open });
    }

    pub fn move_cursor(&mut self, step: IVec2) {
        self.cursor = (self.cursor + step).clamp(IVec2::ZERO, self.map.bounds().max() - 1);
    }

    pub fn status(&self) -> String {
        let verdict = if self.sight.can_see(&self.map, self.viewer, self.cursor) {
            "seen"
        } else {
            "not seen"
        };
        format!(
            "Lab   range: {:?}   corners: {:?}   the cursor is {verdict}",
            self.sight.shape(),
            self.sight.corners()
        )
    }

    pub fn scene(&self) -> Scene {
        let (from, to, fov) = (self.viewer, self.cursor, self.sight.fov(&self.map, self.viewer));
        let mut scene = Scene::new(self.map.bounds(), to);
        for tile in self.map.bounds() {
            scene.glyphs[tile] = match (self.map.is_opaque(tile), fov.contains(tile)) {
                (true, true) => Glyph::new('#', [240, 220, 160]),
                (false, true) => Glyph::new('.', [240, 220, 160]),
                (true, false) => Glyph::remembered('#'),
                (false, false) => Glyph::default(),
            };
        }
        Supercover::new(from, to)
            .for_each(|tile| scene.glyphs[tile] = Glyph::new('+', [110, 170, 255]));
        Bresenham::new(from, to)
            .for_each(|tile| scene.glyphs[tile] = Glyph::new('b', [255, 120, 100]));
        for tile in Symmetric::new(from, to) {
            let is_shared = scene.glyphs[tile].symbol == 'b';
            scene.glyphs[tile] = if is_shared {
                Glyph::new('*', [255; 3])
            } else {
                Glyph::new('s', [120, 240, 120])
            };
        }
        scene.glyphs[from] = Glyph::new('@', [255; 3]);
        scene.glyphs[to].is_cursor = true;
        scene
    }
}
