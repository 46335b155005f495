//! A small town with its storeys side by side: what a sniper sees, his shot, a grenade in reply, and the way up to him.

use gridsight::{
    Diagonals, Fov3d, Goal, IVec3, Link, Movement, Obstacle, ShotOutcome, Sight, TerrainMap,
    TerrainMap3d,
};

/// From the street up. `#` is a wall, `=` a window with a sill, `.` a floor, and a space is open air. A ladder
/// joins two `H` that lie above each other. `@` is the sniper, and the digits are his foes.
const STOREYS: [&str; 3] = [
    "\
......................
.######.......#####...
.#....#.......#..H#...
.#H...#...1...=.2.#...
.#............#...#...
.######.......##.##...
........3.............
...................4..",
    "
 ######       #####
 #...H#       #..H#
 #H. .=.......=.5.#
 #....#       #...#
 ######       #####",
    "
 ......       .....
 ....H@       .....
 ......       .....
 ......       .....
 ......       .....",
];

/// In decimetres: a storey is 30 high, and a sill 10.
const STOREY_HEIGHT: u16 = 30;
const EYES: Sight = Sight::new(20).with_height(17);

fn symbol_at(cell: IVec3) -> char {
    let row = STOREYS[cell.z as usize].lines().nth(cell.y as usize);
    row.and_then(|row| row.chars().nth(cell.x as usize)).unwrap_or(' ')
}

fn cells(town: &TerrainMap3d) -> impl Iterator<Item = IVec3> + use<> {
    let bounds = town.bounds();
    town.storeys().flat_map(move |z| bounds.tiles().map(move |tile| tile.extend(z)))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let street = TerrainMap::from_text_exact(STOREYS[0], '.', |_, _, _| true)?;
    let mut town = TerrainMap3d::new(street.bounds(), 0..3, STOREY_HEIGHT);
    for cell in cells(&town) {
        town.set_floor(cell, symbol_at(cell) != ' ');
        town.set_opaque(cell, symbol_at(cell) == '#');
        town.storey_mut(cell.z)
            .set_elevation(cell.truncate(), if symbol_at(cell) == '=' { 10 } else { 0 });
    }
    for cell in cells(&town)
        .filter(|&cell| cell.z > 0 && [cell, cell - IVec3::Z].map(symbol_at) == ['H'; 2])
    {
        town.add_link(Link::new(cell - IVec3::Z, cell).with_length(3));
    }
    let find =
        |symbol| cells(&town).find(|&cell| symbol_at(cell) == symbol).ok_or("a unit is missing");
    let sniper = find('@')?;

    println!("The town:");
    print_storeys(&town, symbol_at);

    let view = EYES.fov_3d(&town, sniper);
    let shot = EYES.line_of_fire_3d(&town, sniper, find('3')?);
    println!("What @ sees (? is hidden), and his shot at 3 (*):");
    print_storeys(&town, |cell| draw(cell, Some(&view), shot.path()));

    for foe in '1'..='5' {
        let aim = EYES.aim_3d(&town, [sniper], [find(foe)?]);
        let verdict = match aim.shot().map(|shot| shot.outcome()) {
            Some(ShotOutcome::Clear) => {
                format!("{}% of him shows", (u32::from(aim.exposure()) * 100).div_ceil(255))
            }
            Some(ShotOutcome::Blocked(Obstacle::Floor(cell))) => {
                format!("the floor under {cell} is in the way")
            }
            _ => "a wall is in the way".into(),
        };
        println!("@ at {foe}: {verdict}");
    }

    let aim = EYES.with_target_height(0).aim_3d(&town, [find('4')?], [sniper]).arcing_up_to(100);
    let throw = aim.shot().ok_or("there is nobody to throw")?;
    let top = throw.heights().fold(0.0, f32::max) / 10.0;
    println!("\n4 throws a grenade at the sniper's feet. It flies {top:.1} m high (*):");
    print_storeys(&town, |cell| draw(cell, None, throw.path()));

    let soldier =
        Movement::new(Diagonals::IfBothSidesFree).with_step_costs(2, 3).with_max_climb(10);
    let path = soldier.find_path_3d(&town, find('4')?, Goal::new(sniper).within(1))?;
    println!(
        "Then he runs to the roof, through the house and by its ladders (*). That costs {}:",
        path.cost()
    );
    print_storeys(&town, |cell| draw(cell, None, path.tiles().iter().copied()));
    Ok(())
}

fn draw(cell: IVec3, view: Option<&Fov3d>, mut way: impl Iterator<Item = IVec3>) -> char {
    let symbol = symbol_at(cell);
    if matches!(symbol, ' ' | '.') && way.any(|passed| passed == cell) {
        return '*';
    }
    if symbol != ' ' && view.is_some_and(|view| !view.contains(cell)) { '?' } else { symbol }
}

fn print_storeys(town: &TerrainMap3d, draw: impl Fn(IVec3) -> char) {
    let (width, height) = (town.bounds().width() as i32, town.bounds().height() as i32);
    let print_row = |row_of: &dyn Fn(i32) -> String| {
        let columns = town.storeys().map(|z| format!("{:1$}", row_of(z), width as usize));
        println!("{}", Vec::from_iter(columns).join(" | ").trim_end());
    };
    print_row(&|z| format!("storey {z}"));
    for y in 0..height {
        print_row(&|z| (0..width).map(|x| draw(IVec3::new(x, y, z))).collect());
    }
    println!();
}
