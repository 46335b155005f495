//! Opens a map of the Tiled editor, and shows a view on it.
//!
//! `cargo run -p gridsight-interop --example tiled -- MAP.tmx LAYER X Y`, where every tile of the named
//! layer is a wall. Without arguments it opens the small map beside this file.

use std::{env, error::Error, process::ExitCode};

use gridsight::{Bounds, HexLayout, IVec2, Sight, TerrainMap, Tiling};
use tiled::{Layer, LayerType, Orientation, StaggerAxis, StaggerIndex, TileLayer};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let result = match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        [] => show(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/keep.tmx"), "Walls", "4", "3"),
        [file, layer, x, y] => show(file, layer, x, y),
        _ => Err("expected MAP.tmx LAYER X Y".into()),
    };
    result
        .inspect_err(|error| eprintln!("tiled: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn tiling_of(map: &tiled::Map) -> Result<Tiling> {
    let layout = match (map.orientation, map.stagger_axis, map.stagger_index) {
        (Orientation::Orthogonal | Orientation::Isometric, ..) => return Ok(Tiling::SQUARE),
        (Orientation::Hexagonal, StaggerAxis::Y, StaggerIndex::Odd) => HexLayout::OddRows,
        (Orientation::Hexagonal, StaggerAxis::Y, StaggerIndex::Even) => HexLayout::EvenRows,
        (Orientation::Hexagonal, StaggerAxis::X, StaggerIndex::Odd) => HexLayout::OddColumns,
        (Orientation::Hexagonal, StaggerAxis::X, StaggerIndex::Even) => HexLayout::EvenColumns,
        _ => return Err("the map is neither orthogonal, isometric nor hexagonal".into()),
    };
    Ok(Tiling::hex(layout))
}

/// Layers may lie in groups.
fn tile_layers<'a>(layers: impl Iterator<Item = Layer<'a>>) -> Vec<(String, TileLayer<'a>)> {
    let within = |layer: Layer<'a>| match layer.layer_type() {
        LayerType::Tiles(tiles) => vec![(layer.name.clone(), tiles)],
        LayerType::Group(group) => tile_layers(group.layers()),
        _ => Vec::new(),
    };
    layers.flat_map(within).collect()
}

fn open(file: &str, name: &str) -> Result<TerrainMap> {
    let source = tiled::Loader::new().load_tmx_map(file)?;
    let layers = tile_layers(source.layers());
    let Some((_, walls)) = layers.iter().find(|layer| layer.0 == name) else {
        let names = Vec::from_iter(layers.iter().map(|layer| &layer.0));
        return Err(format!("there is no tile layer '{name}', only {names:?}").into());
    };
    let bounds = match walls {
        TileLayer::Finite(_) => Bounds::from_size(source.width, source.height),
        TileLayer::Infinite(layer) => {
            let size = IVec2::new(tiled::ChunkData::WIDTH as i32, tiled::ChunkData::HEIGHT as i32);
            let chunks = || layer.chunks().map(|(chunk, _)| IVec2::from(chunk) * size);
            let [min, max] =
                [IVec2::min, IVec2::max].map(|pick| chunks().reduce(pick).unwrap_or_default());
            Bounds::new(min, max + size)
        }
    };
    let mut map = TerrainMap::from_map(&gridsight::FnMap::new(bounds, |tile: IVec2| {
        walls.get_tile(tile.x, tile.y).is_some()
    }))?;
    map.set_tiling(tiling_of(&source)?)?;
    Ok(map)
}

fn show(file: &str, layer: &str, x: &str, y: &str) -> Result<()> {
    let (map, viewer) = (open(file, layer)?, IVec2::new(x.parse()?, y.parse()?));
    if !map.bounds().contains(viewer) {
        return Err(format!("{viewer} is off the map").into());
    }
    let (fov, window) =
        (Sight::new(12).fov(&map, viewer), Bounds::around(viewer, 13).intersection(map.bounds()));
    for tile in window {
        let is_shifted = tile.x == window.min().x
            && map.tiling().centre(tile).x > map.tiling().centre(tile + IVec2::Y).x;
        let glyph = match (fov.contains(tile), map.is_opaque(tile)) {
            _ if tile == viewer => '@',
            (true, true) => '#',
            (true, false) => '.',
            (false, true) => '%',
            (false, false) => ' ',
        };
        print!(
            "{}{glyph}{}",
            if is_shifted { " " } else { "" },
            if tile.x + 1 == window.max().x { '\n' } else { ' ' }
        );
    }
    println!("@ sees {} tiles. Seen: # wall, . floor. Not seen: % wall, blank floor.", fov.len());
    Ok(())
}
