//! The pictures in the docs: columns side by side, each under a caption that says how it is drawn.

use std::collections::HashSet;

use gridsight::{
    Bresenham, Circle, Corners, Edge, Ellipse, IVec2, Orthogonal, RangeShape, Sight, Supercover,
    Symmetric, Ties, Vec2,
};

mod drawings;
use crate::storeys::cases::seen;
use crate::support::picture::Picture;

/// The (caption, picture) columns of each `text` block.
fn figures(page: &str) -> Vec<Vec<(&str, String)>> {
    let blocks = page.split("```text").skip(1).map(|rest| rest.split("```").next().unwrap().trim());
    let figure = |block| {
        let mut rows = str::lines(block).map(|line| line.split("   ").map(str::trim));
        let captions = rows.next().unwrap().filter(|cell| !cell.is_empty());
        let cells: Vec<Vec<_>> = rows.map(|row| row.filter(|c| !c.is_empty()).collect()).collect();
        let column = |i: usize| cells.iter().map(|row| row[i]).collect::<Vec<_>>().join("\n");
        captions.enumerate().map(|(i, caption)| (caption, column(i))).collect()
    };
    blocks.map(figure).collect()
}

fn redraw(picture: &str, draw: impl Fn(IVec2, char) -> char) -> String {
    let row = |(y, line): (i32, &str)| -> String {
        (0..).zip(line.chars()).map(|(x, character)| draw(IVec2::new(x, y), character)).collect()
    };
    (0..).zip(picture.lines()).map(row).collect::<Vec<_>>().join("\n")
}

fn draw_sight(map: &str, caption: &str) -> String {
    let (mut picture, sight) = (Picture::new(map), Sight::unlimited());
    let name = caption.trim_end_matches(|c: char| !c.is_alphabetic());
    let numbers: Vec<u32> = caption[name.len()..].trim().split(',').flat_map(str::parse).collect();
    let sight = match (name, &numbers[..]) {
        ("seen", []) => sight,
        ("open", []) => sight.with_corners(Corners::Open),
        ("circle", &[radius]) => Sight::new(radius).with_shape(RangeShape::Circle),
        ("rounded", &[radius]) => Sight::new(radius),
        ("square", &[radius]) => Sight::new(radius).with_shape(RangeShape::Square),
        ("diamond", &[radius]) => Sight::new(radius).with_shape(RangeShape::Diamond),
        ("east", &[degrees]) => sight.with_cone(Vec2::X, degrees as f32).unwrap(),
        ("haze limit", &[limit]) => sight.with_haze_limit(limit),
        ("body", &[width, height]) => sight.with_body(width, height),
        ("thin walls", &[rows]) => {
            for y in 0..rows as i32 {
                picture.map.set_thin_wall(Edge::between((1, y), (2, y)), true);
            }
            sight
        }
        ("shot to", &[x, y]) => {
            let shot = sight.line_of_fire(&picture.map, picture.viewer, (x as i32, y as i32));
            let path: HashSet<_> = shot.path().skip(1).collect();
            return redraw(map, |tile, old| if path.contains(&tile) { '*' } else { old });
        }
        _ => panic!("no picture is called {caption}"),
    };
    picture.seen_by(sight)
}

#[test]
fn the_pictures_of_sight_are_right() {
    let pages = [include_str!("../../docs/sight.md"), include_str!("../../docs/rules.md")];
    let figures = pages.map(figures).concat();
    assert!(!figures.is_empty());
    for columns in figures {
        for (caption, picture) in &columns[1..] {
            assert_eq!(&draw_sight(&columns[0].1, caption), picture, "{caption}");
        }
    }
}

#[test]
fn the_pictures_of_storeys_are_right() {
    let figures = figures(include_str!("../../docs/storeys.md"));
    assert!(!figures.is_empty());
    for columns in figures {
        let [map, expected] = [0, 1].map(|column| columns[column].1.replace('\n', "/"));
        let (storey_height, sight) = match columns[0].0 {
            "voxels" => (1, Sight::unlimited()),
            _ => (30, Sight::unlimited().with_height(17)),
        };
        assert_eq!(seen(&map, storey_height, sight), expected);
    }
}

#[test]
fn the_pictures_of_lines_are_right() {
    let figures = figures(include_str!("../../docs/lines.md")).concat();
    assert!(!figures.is_empty());
    for (caption, picture) in figures {
        let (width, height) = (picture.find('\n').unwrap(), picture.lines().count());
        let (from, to) = (IVec2::ZERO, IVec2::new(width as i32, height as i32) - 1);
        let (centre, [x, y]) = (to / 2, (to / 2).to_array().map(i32::unsigned_abs));
        let tiles: HashSet<IVec2> = match caption {
            "Bresenham" => Bresenham::new(from, to).collect(),
            "Ties::Step" => Bresenham::with_ties(from, to, Ties::Step).collect(),
            "Symmetric" => Symmetric::new(from, to).collect(),
            "Supercover" => Supercover::new(from, to).collect(),
            "Orthogonal" => Orthogonal::new(from, to).collect(),
            "Circle" => Circle::new(centre, x).collect(),
            "Circle filled" => Circle::new(centre, x).filled().flatten().collect(),
            "Ellipse" => Ellipse::new(centre, x, y).collect(),
            _ => panic!("no picture is called {caption}"),
        };
        let drawn = redraw(&picture, |tile, _| if tiles.contains(&tile) { '#' } else { '.' });
        assert_eq!(drawn, picture, "{caption}");
    }
}

#[test]
fn the_guide_builds_exactly_the_starter() {
    let guide = include_str!("../../docs/guide.md").replace('\r', "");
    let blocks = guide.split("```rs\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let starter = include_str!("../../examples/starter.rs").replace('\r', "");
    assert_eq!(Vec::from_iter(blocks).join("\n"), starter.split_once("\n\n").unwrap().1);
}
