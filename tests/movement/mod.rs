//! Steps, distance maps and paths.

mod cases;
mod cost;
mod exploring;
mod laws;
mod oracle;
mod paths;
mod walk;

use gridsight::{Bounds, FnMap, IVec2, OpacityMap, TileMap};

fn parsed(text: &str) -> OpacityMap {
    text.replace('/', "\n").parse().unwrap()
}

fn endless() -> impl TileMap {
    FnMap::new(Bounds::ENDLESS, |_: IVec2| false)
}
