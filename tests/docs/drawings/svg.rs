//! Tiles as SVG.

use gridsight::{IVec2, Tiling, Vec2};

const TILE: f32 = 24.0;

pub struct Panel {
    tiling: Tiling,
    shapes: String,
    size: Vec2,
}

impl Panel {
    pub fn new(caption: &str, tiling: Tiling) -> Self {
        let shapes = format!("<text y='-8' font-size='13' text-anchor='start'>{caption}</text>\n");
        Self { tiling, shapes, size: Vec2::ZERO }
    }

    fn centre(&self, tile: IVec2) -> Vec2 {
        self.tiling.centre(tile) * TILE
    }

    /// Hexagons lie in rows.
    pub fn tile(&mut self, tile: IVec2, fill: &str, label: &str) {
        let centre @ Vec2 { x, y } = self.centre(tile);
        let outline = match self.tiling.hex_layout() {
            Some(_) => "m0-13.9l12 7v13.8l-12 7l-12-7v-13.8z",
            None => "m-12-12h24v24h-24z",
        };
        self.shapes +=
            &format!("<path d='M{x:.0} {y:.1}{outline}' fill='{fill}' stroke='#fff'/>\n");
        if !label.is_empty() {
            self.shapes += &format!("<text x='{x:.0}' y='{:.0}'>{label}</text>\n", y + 4.0);
        }
        self.size = self.size.max(centre + TILE / 2.0);
    }

    pub fn path(&mut self, tiles: impl Iterator<Item = IVec2>) {
        let points =
            tiles.map(|tile| self.centre(tile)).map(|Vec2 { x, y }| format!("{x:.0},{y:.0} "));
        let style = "fill='none' stroke='#d22' stroke-width='3' opacity='.6'";
        self.shapes += &format!("<polyline points='{}' {style}/>\n", String::from_iter(points));
    }
}

/// The panels side by side.
pub fn sheet(panels: impl IntoIterator<Item = Panel>) -> String {
    let (mut body, mut width, mut height) = (String::new(), 10.0, 0.0_f32);
    for Panel { shapes, size, .. } in panels {
        body += &format!("<g transform='translate({width:.0} 26)'>\n{shapes}</g>\n");
        (width, height) = (width + size.x + 14.0, height.max(size.y + 36.0));
    }
    let style = "font-family='sans-serif' font-size='11' text-anchor='middle'";
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width:.0}' height='{height:.0}' {style}>\n\
         <rect width='100%' height='100%' fill='#fff'/>\n{body}</svg>\n"
    )
}
