//! The fixtures of format version 4. They must open in every release: never rewrite them.

use gridsight::*;
use serde::{Deserialize, Serialize};

use crate::saves_of_version_3::open;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Glyph(char);

impl Terrain for Glyph {
    fn is_opaque(&self) -> bool {
        self.0 == '#'
    }

    fn blocks_shots(&self) -> bool {
        "#=".contains(self.0)
    }
}

/// One of everything that version 4 added outside the plugin.
#[derive(Serialize, Deserialize)]
struct Save {
    grid: TileGrid<Glyph>,
    world: Perception<Glyph>,
    hero: ActorId,
    rat: ActorId,
    delta: FogDelta,
    house: TerrainMap3d,
    indoors: Perception3d,
}

/// At night, a hero with a torch has seen a rat and walked away. The rat has run off since, and a wall has fallen.
fn game() -> Save {
    let mut grid =
        TileGrid::from_text("..=.......#.", '#', |_, symbol| Some(Glyph(symbol))).unwrap();
    grid.set_standing_height(17);
    grid.set_edge_blocks(Edge::between((4, 0), (5, 0)), Blocks::CHASM);
    grid.add_link(Link::new((0, 0), (11, 0)).one_way());
    let mut world = Perception::new();
    let torch = Light::new(Sight::new(2), [200, 90, 0]);
    let hero = world
        .add(Actor::new((8, 0)).with_team(Team(0)).with_sight(Sight::new(9)).with_light(torch));
    let rat = world.add(Actor::new((9, 0)));
    world.set_night([0, 0, 20]);
    world.alliances_mut().share_sight(Team(0), Team(1), true);
    for x in [8, 3] {
        world.move_to(hero, (x, 0));
        world.update_with(&grid, |tile| grid[tile]);
    }
    world.move_to(rat, (11, 0));
    grid.set((10, 0), Glyph('.'));
    world.update_with(&grid, |tile| grid[tile]);

    let mut house = TerrainMap3d::from_storeys(
        [(); 2].map(|()| ".\"=.".parse::<TerrainMap>().unwrap()),
        -1,
        30,
    )
    .unwrap();
    (1..4).for_each(|x| house.set_floor((x, 0, 0), true));
    house.add_link(Link::new((0, 0, -1), (1, 0, 0)).with_length(3));
    let mut indoors = Perception3d::new();
    indoors.add(Actor::new((0, 0, -1)).with_team(Team(2)).with_sight(Sight::new(4)));
    indoors.update(&house);
    Save { delta: world.team(Team(0)).full_delta(), grid, world, hero, rat, house, indoors }
}

#[test]
fn grids_links_and_perceptions_open() {
    let (json, compact) =
        (include_str!("fixtures/save-v4.json"), include_bytes!("fixtures/save-v4.postcard"));
    for Save { grid, mut world, hero, rat, delta, house, indoors } in open(json, compact) {
        assert!(grid == game().grid && house == game().house);
        let mut client = Perception::<()>::new();
        client.apply(Team(0), &delta).unwrap();
        client.update(&grid);
        world.update_with(&grid, |tile| grid[tile]);

        let (team, wall) = (world.team(Team(1)), IVec2::new(10, 0));
        assert!(
            team.visible().map(|tile| tile.x).eq(1..=5)
                && team.explored().map(|tile| tile.x).eq(1..=10)
        );
        assert!(client.team(Team(0)).visible().eq(team.visible()));
        assert!(team.known_map().is_opaque(wall) && team.remembered(wall) == Some(&Glyph('#')));
        assert_eq!(
            (team.last_seen(rat), world.place_of(hero)),
            (Some(IVec2::new(9, 0)), Some(IVec2::new(3, 0)))
        );
        let states =
            [(0, 0, 0), (1, 0, -1), (2, 0, -1)].map(|cell| indoors.team(Team(2)).state(cell));
        assert_eq!(states, [FogState::Visible, FogState::Visible, FogState::Unseen]);
    }
}
