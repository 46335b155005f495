//! The map, and the meshes that show it. None of them needs a component for the fog.

use bevy::prelude::*;
use bevy_gridsight::{TileYAxis, prelude::*};

/// From the street up. `#` is a wall, `=` a window, `.` a floor, and a space is open air. Stairs lead from `<` to the `>` that is
/// one storey up and two tiles to the east. `x` is a crate, `T` a tree, `,` grass, and `_` and `-` are the road.
const STOREYS: [&str; 3] = [
    "\
,,T,,,,,,,,._-_.,,,,T,,,,,
,####=####,._-_.,,,,,,,T,,
,#.<..#.x#,._-_.,###=####,
,#....#..=,._-_.,#..<...#,
,=.......#,._-_.,=......#,
,#x...#..#,._-_.,#......=,
,##=#.####,._-x........x#,
,,,,,.,,,,,._-_.,##=##=##,
,T,,,.,,,T,._-_.,,,,,,,,,,
............_-_...........
_______x__________________
------------___------x----
_________________xx_______
....x......._-_...........
,,,,,,,,T,,._-_.,,,.,,,,T,
,,###=###,,._-_.,##.#=##,,
,,#x....#,,.x-_.,#.....#,,
,,=........._-_.,=..<..=,,
,,#######,,._-_.,#######,,
T,,,,,,,,,,._-_.,,,,,,,,,T",
    "
 ####=####
 #.  >...#       ###=####
 #.......=       #..  >.#
 =.<.....=       =......#
 #......x#       =......=
 ##=##===#       #.<...x#
                 #=#=##=#







  .......        #=###=#
  .......        #.....#
  .......        =..  >=
  .......        #######",
    "
 .........
 .........       ........
 ......x..       ........
 ..  >....       .....x..
 .........       ........
 .........       ..  >...
                 ........







                 .......
                 .......
                 .......
                 .......",
];

pub const BOUNDS: Bounds = Bounds::from_size(26, 20);
pub const LAYOUT: GridLayout =
    GridLayout::new(Vec2::ONE).with_y_axis(TileYAxis::PosZ).with_storey_height(1.5);

/// In the map's own unit, which here is a decimetre.
const STOREY_HEIGHT: u16 = 30;
const CRATE_HEIGHT: i16 = 11;

/// How thick a floor is in the world.
const SLAB: f32 = 0.12;

fn symbol_at(cell: IVec3) -> char {
    let row = STOREYS[cell.z as usize].lines().nth(cell.y as usize);
    row.and_then(|row| row.chars().nth(cell.x as usize)).unwrap_or(' ')
}

pub fn build(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let (cube, cone) = (meshes.add(Cuboid::default()), meshes.add(Cone::default()));
    let mut paint = |hue, saturation, lightness: f32, alpha| {
        // Two shades of each, so that the tiles can be told apart.
        [0.0, 0.018].map(|lighter| {
            let colour = Color::hsla(hue, saturation, lightness + lighter, alpha);
            materials.add(StandardMaterial { perceptual_roughness: 0.9, ..colour.into() })
        })
    };
    let [grass, leaves, road] = [
        paint(100.0, 0.36, 0.42, 1.0),
        paint(140.0, 0.42, 0.3, 1.0),
        paint(220.0, 0.07, 0.32, 1.0),
    ];
    let [stone, brick, wood] =
        [paint(40.0, 0.12, 0.66, 1.0), paint(14.0, 0.4, 0.52, 1.0), paint(32.0, 0.48, 0.48, 1.0)];
    let [boards, glass] = [paint(36.0, 0.36, 0.64, 1.0), paint(195.0, 0.8, 0.7, 0.45)];

    let mut town = TerrainMap3d::new(BOUNDS, 0..3, STOREY_HEIGHT);
    for cell in town.storeys().flat_map(|z| BOUNDS.tiles().map(move |tile| tile.extend(z))) {
        let (symbol, floor) = (symbol_at(cell), LAYOUT.centre_of_3d(cell));
        let mut part = |mesh: &Handle<Mesh>,
                        shades: &[Handle<StandardMaterial>; 2],
                        base: Vec3,
                        size: Vec3| {
            let place =
                Transform::from_translation(floor + base + Vec3::Y * size.y / 2.0).with_scale(size);
            let shade = shades[(cell.x + cell.y) as usize % 2].clone();
            commands.spawn((Mesh3d(mesh.clone()), MeshMaterial3d(shade), place));
        };
        let ground = match symbol {
            ' ' => None,
            ',' | 'T' => Some(&grass),
            '_' | '-' => Some(&road),
            'x' if matches!(symbol_at(cell - IVec3::X), '_' | '-' | 'x') => Some(&road),
            _ if cell.z == 1 && symbol_at(cell + IVec3::Z) != ' ' => Some(&boards),
            _ => Some(&stone),
        };
        town.set_floor(cell, ground.is_some());
        ground.inspect(|ground| part(&cube, ground, Vec3::Y * -SLAB, vec3(1.0, SLAB, 1.0)));
        let wall_height = LAYOUT.storey_height - SLAB;
        match symbol {
            '#' => {
                town.set_opaque(cell, true);
                part(&cube, &brick, Vec3::ZERO, vec3(1.0, wall_height, 1.0));
            }
            '=' => {
                town.set_blocks(cell, Blocks::GLASS);
                let runs_east = matches!(symbol_at(cell + IVec3::X), '#' | '=');
                part(&cube, &brick, Vec3::ZERO, vec3(1.0, 0.45, 1.0));
                part(
                    &cube,
                    &glass,
                    Vec3::Y * 0.45,
                    if runs_east { vec3(1.0, 0.9, 0.1) } else { vec3(0.1, 0.9, 1.0) },
                );
            }
            'x' => {
                town.storey_mut(cell.z).set_elevation(cell.truncate(), CRATE_HEIGHT);
                part(&cube, &wood, Vec3::ZERO, vec3(0.8, 0.55, 0.8));
            }
            'T' => {
                town.set_opaque(cell, true);
                part(&cube, &wood, Vec3::ZERO, vec3(0.16, 0.4, 0.16));
                part(&cone, &leaves, Vec3::Y * 0.3, vec3(0.95, 1.15, 0.95));
            }
            '-' if (cell.x + cell.y) % 2 == 0 => {
                let runs_east = symbol_at(cell + IVec3::X) == '-';
                part(
                    &cube,
                    &stone,
                    Vec3::ZERO,
                    if runs_east { vec3(0.8, 0.01, 0.1) } else { vec3(0.1, 0.01, 0.8) },
                );
            }
            '<' => {
                town.add_link(Link::new(cell, cell + ivec3(2, 0, 1)).with_length(3));
                town.set_blocks(cell + IVec3::X, Blocks::CHASM);
                for step in 1..=6 {
                    let share = step as f32 / 6.0;
                    part(
                        &cube,
                        &wood,
                        Vec3::X * (1.4 * share),
                        vec3(0.235, share * wall_height, 0.8),
                    );
                }
            }
            _ => {}
        }
    }

    // Both sides know the streets, but not the houses.
    let mut fogs = TeamFogs::default();
    for team in [Team(0), Team(1)] {
        let is_near_street =
            |tile: &IVec2| (9..=17).contains(&tile.x) || (6..=15).contains(&tile.y);
        fogs.reveal_tiles(team, BOUNDS.tiles().filter(is_near_street));
    }
    commands.spawn((SightMap::with_storeys(town), LAYOUT, fogs));
}
