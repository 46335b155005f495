//! Draws every line and shape side by side.

use gridsight::{
    Bounds, Bresenham, Circle, Dda, Ellipse, IVec2, LineError, Orthogonal, RayCast, Supercover,
    Symmetric, ThickLine, Ties, Walk, WuLine,
};

const PANEL: Bounds = Bounds::from_size(17, 9);

/// A title, and tiles with their coverage.
type Panel = (&'static str, Vec<(IVec2, u8)>);

fn solid(title: &'static str, tiles: impl Iterator<Item = IVec2>) -> Panel {
    (title, tiles.map(|tile| (tile, u8::MAX)).collect())
}

fn panels() -> Result<Vec<Panel>, LineError> {
    let (a, b, centre) = (IVec2::new(14, 7), IVec2::new(2, 1), IVec2::new(8, 4));
    Ok(vec![
        solid("Bresenham", Bresenham::new(a, b)),
        solid("... Ties::Step", Bresenham::with_ties(a, b, Ties::Step)),
        solid("... clipped", Bresenham::new(a, b).clip(Bounds::around(centre, 3))),
        solid("... without ends", Bresenham::new(a, b).without_start().without_end()),
        solid("Symmetric", Symmetric::new(a, b)),
        solid("Supercover", Supercover::new((1, 1), (16, 6))),
        solid("Orthogonal", Orthogonal::new((1, 1), (16, 6))),
        solid("RayCast", RayCast::between((1.9, 1.1), (15.2, 7.8))?.map(|crossing| crossing.tile)),
        solid("Dda", Dda::new((19, 11), (152, 78), 10)),
        ("WuLine", WuLine::new((1, 1), (16, 6)).collect()),
        ("ThickLine", ThickLine::new((2, 2), (14, 6), 2.5)?.collect()),
        solid("Circle", Circle::new(centre, 4)),
        solid("... filled", Circle::new(centre, 4).filled().flatten()),
        solid("Ellipse", Ellipse::new(centre, 8, 3)),
        solid("... filled", Ellipse::new(centre, 8, 3).filled().flatten()),
        solid("... thin", Ellipse::new(centre, 8, 1)),
    ])
}

fn glyph(tiles: &[(IVec2, u8)], at: IVec2) -> char {
    let coverage = tiles.iter().find(|(tile, _)| *tile == at).map(|&(_, coverage)| coverage);
    coverage.map_or('.', |coverage| ['-', '+', '*', '#'][usize::from(coverage / 64)])
}

fn main() -> Result<(), LineError> {
    for row in panels()?.chunks(4) {
        println!(
            "{}",
            row.iter().map(|(title, _)| format!("{title:20}")).collect::<String>().trim_end()
        );
        for y in 0..PANEL.max().y {
            let line = |(_, tiles): &Panel| {
                (0..PANEL.max().x).map(|x| glyph(tiles, IVec2::new(x, y))).collect()
            };
            println!("{}", row.iter().map(line).collect::<Vec<String>>().join("   "));
        }
        println!();
    }
    println!("Coverage rises through - + * to #.");
    Ok(())
}
