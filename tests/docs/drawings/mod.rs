//! Draws the docs' SVG pictures from the library's results. `GRIDSIGHT_REDRAW=1` writes them.

mod svg;

use std::{env, fs, path::Path};

use gridsight::{Bounds, Corners, HexLayout, IVec2, Sight, TerrainMap, TerrainMap3d, Tiling, Wrap};

use svg::{Panel, sheet};

const SEEN: &str = "#ffe9a8";
const HIDDEN: &str = "#8b93a5";

/// Digits are elevations.
fn parse(text: &str, tiling: Tiling) -> (TerrainMap, IVec2) {
    let mut viewer = IVec2::ZERO;
    let read = |map: &mut TerrainMap, tile, symbol: char| {
        viewer = if symbol == '@' { tile } else { viewer };
        map.set_opaque(tile, symbol == '#');
        map.set_elevation(tile, symbol.to_digit(10).unwrap_or(0) as i16);
        true
    };
    let mut map = TerrainMap::from_text_exact(text, '.', read).unwrap();
    map.set_tiling(tiling).unwrap();
    (map, viewer)
}

fn fill_of(is_opaque: bool, is_seen: bool) -> &'static str {
    match (is_opaque, is_seen) {
        (true, true) => "#8a5a2b",
        (true, false) => "#3a4050",
        (false, true) => SEEN,
        (false, false) => HIDDEN,
    }
}

fn view(
    caption: &str,
    (map, viewer): &(TerrainMap, IVec2),
    sight: Sight,
    label: impl Fn(IVec2) -> String,
) -> Panel {
    let (fov, mut panel) = (sight.fov(map, *viewer), Panel::new(caption, map.tiling()));
    for tile in map.bounds() {
        let fill = fill_of(map.is_opaque(tile), fov.contains(tile));
        panel.tile(tile, fill, &if tile == *viewer { "@".into() } else { label(tile) });
    }
    panel
}

fn shot(caption: &str, scene: &(TerrainMap, IVec2), sight: Sight, target: (i32, i32)) -> Panel {
    let mut panel =
        view(
            caption,
            scene,
            sight,
            |tile| if tile == target.into() { "X".into() } else { String::new() },
        );
    panel.path(sight.line_of_fire(&scene.0, scene.1, target).path());
    panel
}

fn rule() -> String {
    let scene = parse(
        "..........\n....#.....\n.@.......#\n...#...#.#\n.........#\n.#...#...#\n..........",
        Tiling::SQUARE,
    );
    let sight = Sight::new(12);
    sheet([
        shot("What is seen can be shot", &scene, sight, (8, 1)),
        shot("What is not, cannot", &scene, sight, (7, 5)),
        shot("Solid corners", &scene, sight.with_corners(Corners::Solid), (8, 1)),
    ])
}

fn height() -> String {
    let scene = parse(
        "...1221...\n..123321..\n..123321.4\n@..1221..4\n....11...4\n..........\n...2......",
        Tiling::SQUARE,
    );
    let (sight, map) = (Sight::new(12), &scene.0);
    let label = |tile| {
        if map.elevation(tile) > 0 { map.elevation(tile).to_string() } else { String::new() }
    };
    sheet([
        view("with_height(1)", &scene, sight.with_height(1), label),
        view("Eye 5, target 1", &scene, sight.with_height(5).with_target_height(1), label),
        view("with_height(2).by_levels()", &scene, sight.with_height(2).by_levels(), label),
    ])
}

fn cover() -> String {
    let panel = |caption, text| {
        let (scene, sight) = (parse(text, Tiling::SQUARE), Sight::new(12).with_height(10));
        view(caption, &scene, sight, |tile| match sight.exposure(&scene.0, scene.1, tile) {
            _ if scene.0.elevation(tile) > 0 => "■".into(),
            exposure @ 1..=254 if !scene.0.is_opaque(tile) => {
                (u32::from(exposure) * 100).div_ceil(255).to_string()
            }
            _ => String::new(),
        })
    };
    sheet([
        panel(
            "Per cent that shows past a wall",
            "..........\n..........\n...#......\n@.........\n..........\n..........\n..........",
        ),
        panel(
            "Behind crates 6 high, of 10",
            "..........\n..........\n.....6....\n@....6....\n.....6....\n..........\n..........",
        ),
    ])
}

fn tilings() -> String {
    let (hex, bounds) = (Tiling::hex(HexLayout::OddRows), Bounds::from_size(10, 8));
    let text = |row| {
        format!(
            "..........\n......#...\n..#.......\n{row}\n......#...\n.#..#.....\n..........\n.........."
        )
    };
    let wrapped = parse(&text("@........#"), hex.wrapping(bounds, Wrap::X).unwrap());
    sheet([
        shot("OddRows", &parse(&text("...@......"), hex), Sight::new(6), (8, 2)),
        view("The same, wrapping in x", &wrapped, Sight::new(4), |_| String::new()),
    ])
}

/// A house of two storeys, and a shed.
fn storeys() -> String {
    let (house, shed) = (Bounds::new((0, 1), (3, 6)), Bounds::new((6, 1), (8, 3)));
    let mut town = TerrainMap3d::new(Bounds::from_size(11, 7), 0..3, 30);
    for (area, roof) in [(town.bounds(), 0), (house, 2), (shed, 1)] {
        for tile in area {
            (0..roof).for_each(|z| town.set_opaque(tile.extend(z), true));
            town.set_floor(tile.extend(roof), true);
        }
    }
    let (sight, viewer, target) = (Sight::new(12).with_height(17), (1, 3, 2), (10, 5, 0));
    let (fov, shot) = (sight.fov_3d(&town, viewer), sight.line_of_fire_3d(&town, viewer, target));
    sheet(
        town.storeys()
            .zip(["Storey 0: the street", "Storey 1: paler is open air", "Storey 2: the roof"])
            .map(|(z, caption)| {
                let mut panel = Panel::new(caption, Tiling::SQUARE);
                for cell in town.bounds().tiles().map(|tile| tile.extend(z)) {
                    let fill =
                        match (town.has_floor(cell) || town.is_opaque(cell), fov.contains(cell)) {
                            (true, is_seen) => fill_of(town.is_opaque(cell), is_seen),
                            (false, true) => "#fff9e8",
                            (false, false) => "#d3d7df",
                        };
                    let label = [(viewer, "@"), (target, "X")]
                        .into_iter()
                        .find(|unit| cell == unit.0.into());
                    panel.tile(cell.truncate(), fill, label.map_or("", |unit| unit.1));
                }
                panel.path(shot.path().filter(|cell| cell.z == z).map(|cell| cell.truncate()));
                panel
            }),
    )
}

#[test]
fn the_drawings_are_current() {
    for (name, drawing) in [
        ("rule", rule()),
        ("height", height()),
        ("cover", cover()),
        ("tilings", tilings()),
        ("storeys", storeys()),
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/pictures/{name}.svg"));
        if env::var_os("GRIDSIGHT_REDRAW").is_some() {
            fs::write(&path, &drawing).unwrap();
        }
        let is_current = fs::read_to_string(path).unwrap().lines().eq(drawing.lines());
        assert!(is_current, "{name}.svg is out of date; run this test with GRIDSIGHT_REDRAW=1");
    }
}
