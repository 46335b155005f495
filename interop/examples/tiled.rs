//! Opens a map of the Tiled editor, and shows a view on it.

use std::{error::Error, process::ExitCode};

use gridsight::{Bounds, FnMap, HexLayout, IVec2, MapLayers, Sight, TileMap, Tiling};
use lexopt::prelude::*;
use tiled::{
    Layer, LayerTile, LayerType, Orientation, PropertyValue, StaggerAxis, StaggerIndex, TileLayer,
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const HELP: &str = "\
Usage: tiled [MAP.tmx LAYER X Y] [OPTIONS]

Shows the view from the tile X, Y. Every tile of LAYER is a wall, unless an option chooses some.
Without a map it opens the small one beside this example.

  --ids N,N,...    tiles with these ids are walls; Tiled shows a tile's id in its tileset
  --tileset NAME   the tileset of those ids, if the map has several
  --property NAME  tiles whose custom property NAME is true are walls";

/// Which tiles of the layer are walls. If neither field chooses any, all are.
#[derive(Default)]
struct Walls {
    ids: Vec<u32>,
    /// Each tileset counts its ids from 0.
    tileset: Option<String>,
    property: Option<String>,
}

impl Walls {
    fn contain(&self, tile: LayerTile<'_>) -> bool {
        let has_property = |name: &String| {
            tile.get_tile().is_some_and(|tile| {
                tile.properties.get(name) == Some(&PropertyValue::BoolValue(true))
            })
        };
        let is_in_tileset =
            self.tileset.as_ref().is_none_or(|name| *name == tile.get_tileset().name);
        (self.ids.is_empty() && self.property.is_none())
            || (is_in_tileset && self.ids.contains(&tile.id()))
            || self.property.as_ref().is_some_and(has_property)
    }

    /// A misspelt name would otherwise give a map without walls.
    fn check(&self, map: &tiled::Map) -> Result<()> {
        let names = Vec::from_iter(map.tilesets().iter().map(|tileset| &tileset.name));
        let chosen =
            names.iter().filter(|&&name| self.tileset.as_ref().is_none_or(|own| own == name));
        if !self.ids.is_empty() && chosen.count() != 1 {
            return Err(
                format!("use --tileset to say which one of {names:?} the ids belong to").into()
            );
        }
        let Some(name) = &self.property else { return Ok(()) };
        let mut tiles = map.tilesets().iter().flat_map(|tileset| tileset.tiles());
        if tiles
            .any(|(_, tile)| matches!(tile.properties.get(name), Some(PropertyValue::BoolValue(_))))
        {
            return Ok(());
        }
        Err(format!("no tile has a property '{name}' of the type bool").into())
    }
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("tiled: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run() -> Result<()> {
    let (mut values, mut walls) = (Vec::new(), Walls::default());
    let mut arguments = lexopt::Parser::from_env();
    loop {
        // On an endless map a coordinate may be negative, and then it looks like an option.
        if let Some(number) = arguments
            .raw_args()?
            .next_if(|text| text.to_str().is_some_and(|text| text.parse::<i32>().is_ok()))
        {
            values.push(number.string()?);
            continue;
        }
        match arguments.next()? {
            None => break,
            Some(Long("help") | Short('h')) => {
                println!("{HELP}");
                return Ok(());
            }
            Some(Long("ids")) => {
                walls.ids = arguments
                    .value()?
                    .parse_with(|ids| ids.split(',').map(|id| id.trim().parse()).collect())?
            }
            Some(Long("tileset")) => walls.tileset = Some(arguments.value()?.string()?),
            Some(Long("property")) => walls.property = Some(arguments.value()?.string()?),
            Some(Value(value)) => values.push(value.string()?),
            Some(other) => return Err(format!("{}; see --help", other.unexpected()).into()),
        }
    }
    let (file, layer, viewer) = match &values[..] {
        [] => {
            (concat!(env!("CARGO_MANIFEST_DIR"), "/examples/keep.tmx"), "Walls", IVec2::new(4, 3))
        }
        [file, layer, x, y] => (file.as_str(), layer.as_str(), IVec2::new(x.parse()?, y.parse()?)),
        _ => return Err("expected MAP.tmx LAYER X Y; see --help".into()),
    };
    let source = tiled::Loader::new().load_tmx_map(file)?;
    show(&sight_map(&source, layer, &walls)?, viewer)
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

/// It reads the layer in place, so an endless map stays endless.
fn sight_map(source: &tiled::Map, name: &str, walls: &Walls) -> Result<impl TileMap> {
    walls.check(source)?;
    let layers = tile_layers(source.layers());
    let names = Vec::from_iter(layers.iter().map(|layer| layer.0.clone()));
    let Some((_, layer)) = layers.into_iter().find(|layer| layer.0 == name) else {
        return Err(format!("there is no tile layer '{name}', only {names:?}").into());
    };
    let bounds = match layer {
        TileLayer::Finite(_) => Bounds::from_size(source.width, source.height),
        TileLayer::Infinite(_) => Bounds::ENDLESS,
    };
    let is_wall =
        move |at: IVec2| layer.get_tile(at.x, at.y).is_some_and(|tile| walls.contain(tile));
    Ok(FnMap::new(bounds, is_wall).with_tiling(tiling_of(source)?)?)
}

fn show(map: &impl TileMap, viewer: IVec2) -> Result<()> {
    if !map.bounds().contains(viewer) {
        return Err(format!("{viewer} is off the map").into());
    }
    let fov = Sight::new(12).fov(map, viewer);
    let window = Bounds::around(viewer, 13).intersection(map.bounds());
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

#[test]
fn walls_are_chosen_by_id_or_property_on_an_endless_map() {
    let source = tiled::Loader::new().load_tmx_map("examples/endless.tmx").unwrap();
    let walls_in_row = |walls: Walls| {
        let map = sight_map(&source, "Ground", &walls).unwrap();
        assert!(Sight::new(3).can_see(&map, (-500, 40), (-502, 40)));
        Vec::from_iter((0..16).filter(|&x| map.is_opaque(IVec2::new(x, 0))))
    };
    assert_eq!(walls_in_row(Walls::default()), [0, 1, 2]);
    assert_eq!(walls_in_row(Walls { ids: vec![0, 2], ..Walls::default() }), [0, 2]);
    assert_eq!(walls_in_row(Walls { property: Some("opaque".into()), ..Walls::default() }), [1]);
    let misspelt = Walls { property: Some("opake".into()), ..Walls::default() };
    assert!(sight_map(&source, "Ground", &misspelt).is_err());
}

#[test]
fn ids_are_those_of_one_tileset() {
    let source = tiled::Loader::new().load_tmx_map("examples/two_tilesets.tmx").unwrap();
    let walls_in = |tileset: Option<&str>| {
        let walls = Walls { ids: vec![1], tileset: tileset.map(Into::into), property: None };
        let map = sight_map(&source, "Ground", &walls).ok()?;
        Some(Vec::from_iter((0..4).filter(|&x| map.is_opaque(IVec2::new(x, 0)))))
    };
    let found = [Some("stone"), Some("plants"), Some("stones"), None].map(walls_in);
    assert_eq!(found, [Some(vec![1]), Some(vec![3]), None, None]);
}
