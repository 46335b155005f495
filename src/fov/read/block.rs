//! A block of the map, with all that can end rays there.

use alloc::vec::Vec;

use glam::IVec2;

use super::edge_walls::EdgeWalls;
use super::opacity::read_opaque;
use super::steps::{Cliffs, Obstacles, ShutSteps, StepKind};
use super::survey::Survey;
use crate::bits::{low_bits, pack_slice, set_bits, visit_set_bits_or_first};
use crate::fov::scene::Scene;
use crate::fov::view::{MAX_LINES, Plane};
use crate::map::{Bounds, Edge};
use crate::sight::read::{LocalMap, Raster, RunRequest, TileContents};
use crate::sight::rule::{Corners, ObstacleHeight, Passing, RayContext, RayTerrain};

/// Up to 64 by 33 places. It has coordinates of its own, in which x is the bit and y the line, so
/// that the kernels need not care whether its lines are rows or columns.
///
/// Most planes are empty most of the time. So each has a flag that says whether it is in use, and is cleared only then.
#[derive(Debug, Default)]
pub(crate) struct Block {
    raster: Raster,
    lines: usize,
    /// Where the eye is, which may be outside the block.
    eye: IVec2,
    is_hex: bool,

    pub opaque: Plane,
    /// The places that end all rays and are not seen: by levels, the tiles above the eye.
    pub hidden: Plane,
    pub has_hidden: bool,
    pub hazy: Plane,
    pub has_haze: bool,
    /// Only valid where `hazy` has a bit.
    haze: Vec<[u8; 64]>,
    /// `None` if `elevations` has the ground of each place.
    level_ground: Option<i16>,
    pub elevations: Vec<[i16; 64]>,
    /// The walls on three kinds of edge: after each bit, after each line, and on hexagons on the diagonal step into
    /// each place.
    walls: [EdgeWalls; 3],
    has_low_walls: bool,
    cliffs: Cliffs,
    /// Whether a step that is shut to some rays may be open to higher ones.
    do_steps_have_heights: bool,
    pub steps: ShutSteps,

    lists: ReadLists,
}

/// Working memory for hexagons and seams, where the map is asked about lists of tiles.
#[derive(Debug, Default)]
struct ReadLists {
    runs: Vec<RunRequest>,
    tiles: Vec<Option<IVec2>>,
    contents: Vec<TileContents>,
    edges: Vec<Option<Edge>>,
    walls: Vec<ObstacleHeight>,
}

const AFTER_BIT: usize = 0;
const AFTER_LINE: usize = 1;
const HEX_DIAGONAL: usize = 2;

impl Block {
    /// Reads `lines` lines of a raster of places, and finds the shut steps. `survey` says what those places hold.
    pub fn read(&mut self, scene: &Scene<'_>, raster: Raster, lines: usize, survey: Survey) {
        self.read_planes(scene, raster, lines, survey);
        self.find_steps(scene.context.rule.corners, survey);
    }

    /// The same without the steps.
    pub fn read_planes(&mut self, scene: &Scene<'_>, raster: Raster, lines: usize, survey: Survey) {
        self.read_some(scene, raster, lines, survey, scene.can_haze_end_rays());
        if self.has_haze && scene.viewport.skips_low_haze {
            self.drop_low_haze(&scene.context.terrain);
        }
    }

    /// The same for rays that do not count their haze. Raises each of `most_haze` to the most haze in
    /// its line, from the second line on.
    pub fn read_most_haze(
        &mut self,
        scene: &Scene<'_>,
        raster: Raster,
        survey: Survey,
        most_haze: &mut [u8],
    ) {
        let terrain = &scene.context.terrain;
        let is_direct = terrain.frame.is_direct();
        self.read_some(scene, raster, most_haze.len() + 1, survey, !is_direct);
        if !is_direct {
            (1..).zip(most_haze).for_each(|(line, most)| *most = self.most_haze(line).max(*most));
            self.clear_haze();
        } else if survey != Survey::Plain {
            let raster = raster.moved(terrain.frame.eye + raster.next_line);
            terrain.map.reader.raise_to_most_haze(raster, most_haze);
        }
    }

    fn clear_haze(&mut self) {
        if core::mem::take(&mut self.has_haze) {
            self.hazy = Plane::default();
        }
    }

    fn drop_low_haze(&mut self, terrain: &LocalMap<'_>) {
        let has_none = |part| !terrain.map.reader.has_area_low_haze(part);
        if terrain.all_parts(self.raster.bounds(self.lines), has_none) {
            return;
        }
        for line in 0..self.lines {
            for bit in set_bits(self.hazy[line]) {
                let is_low = !terrain.passing(self.raster.tile(bit, line)).has_endless_haze();
                self.hazy[line] ^= u64::from(is_low) << bit;
            }
        }
    }

    fn read_some(
        &mut self,
        scene: &Scene<'_>,
        raster: Raster,
        lines: usize,
        survey: Survey,
        reads_haze: bool,
    ) {
        let (context, terrain) = (&scene.context, &scene.context.terrain);
        self.raster = raster;
        self.lines = lines;
        self.eye =
            -IVec2::new(raster.start.dot(raster.next_bit()), raster.start.dot(raster.next_line));
        self.is_hex = terrain.is_hex();
        self.level_ground = Some(context.eye_ground());
        self.has_low_walls = false;
        if core::mem::take(&mut self.has_hidden) {
            self.hidden = Plane::default();
        }
        self.clear_haze();
        self.walls.iter_mut().for_each(EdgeWalls::clear);
        self.cliffs.clear();
        self.steps.clear();

        read_opaque(terrain, raster, &mut self.opaque[..lines], || &mut self.lists.runs);
        if survey != Survey::Plain {
            self.read_details(scene, survey, reads_haze);
        }
    }

    /// Lends working memory to callers that read only opacity, and so need no block of their own.
    pub fn spare_runs(&mut self) -> &mut Vec<RunRequest> {
        &mut self.lists.runs
    }

    fn read_details(&mut self, scene: &Scene<'_>, survey: Survey, reads_haze: bool) {
        let (context, terrain) = (&scene.context, &scene.context.terrain);
        if reads_haze {
            self.haze.resize(MAX_LINES, [0; 64]);
            self.has_haze = true;
        }
        if survey != Survey::Flat {
            self.level_ground = None;
            self.elevations.resize(MAX_LINES, [0; 64]);
        }
        if terrain.frame.is_direct() {
            self.read_rectangle(terrain, reads_haze, scene.packed.has_no_thin_walls());
        } else {
            self.read_listed_tiles(terrain, reads_haze);
            let has_no_walls = |part| !terrain.map.reader.has_area_edge_walls(part);
            if !terrain.all_parts(self.raster.bounds(self.lines), has_no_walls) {
                self.read_listed_edges(terrain, survey != Survey::Flat);
            }
        }
        self.has_haze = reads_haze && self.hazy.has_any(self.lines);
        if survey == Survey::Terraces {
            self.compare_with_level(context.eye_level);
        }
    }

    fn read_rectangle(
        &mut self,
        terrain: &LocalMap<'_>,
        reads_haze: bool,
        has_no_thin_walls: bool,
    ) {
        let (reader, lines) = (terrain.map.reader, self.lines);
        let raster = self.raster.moved(terrain.frame.eye);
        if reads_haze {
            reader.read_haze(raster, &mut self.hazy[..lines], &mut self.haze);
        }
        if self.level_ground.is_none() {
            reader.read_elevations(raster, &mut self.elevations[..lines]);
            self.has_low_walls = reader.has_area_low_walls(raster.bounds(lines));
        }
        if has_no_thin_walls && !self.has_low_walls {
            return;
        }
        // The edges after the last bit and after the last line lead out of the block.
        let narrower = Raster { len: raster.len - 1, ..raster };
        self.walls[AFTER_BIT].read(reader, narrower, lines, raster.next_bit(), self.has_low_walls);
        self.walls[AFTER_LINE].read(
            reader,
            raster,
            lines - 1,
            raster.next_line,
            self.has_low_walls,
        );
    }

    fn read_listed_tiles(&mut self, terrain: &LocalMap<'_>, reads_haze: bool) {
        let ReadLists { tiles, contents, .. } = &mut self.lists;
        tiles.clear();
        for line in 0..self.lines {
            tiles.extend((0..self.raster.len).map(|bit| terrain.tile(self.raster.tile(bit, line))));
        }
        contents.resize(tiles.len(), TileContents::default());
        terrain.map.reader.read_tiles(tiles, contents);
        for (line, contents) in contents.chunks(self.raster.len as usize).enumerate() {
            for (bit, tile) in contents.iter().enumerate() {
                if self.level_ground.is_none() {
                    self.elevations[line][bit] = tile.elevation;
                }
                if reads_haze {
                    self.haze[line][bit] = tile.haze;
                    self.hazy[line] |= u64::from(tile.haze != 0) << bit;
                }
            }
        }
    }

    /// Reads the walls between the tiles that [`read_listed_tiles`](Self::read_listed_tiles) has listed.
    fn read_listed_edges(&mut self, terrain: &LocalMap<'_>, keeps_low_walls: bool) {
        let block = Bounds::new(IVec2::ZERO, self.size());
        let ReadLists { tiles, edges, walls, .. } = &mut self.lists;
        for kind in AFTER_BIT..=if self.is_hex { HEX_DIAGONAL } else { AFTER_LINE } {
            let edge_at = |(at, &tile): (IVec2, &Option<IVec2>)| {
                let outward = (at - self.eye).signum();
                let other = match kind {
                    AFTER_BIT => at + IVec2::X,
                    AFTER_LINE => at + IVec2::Y,
                    _ if outward.x != 0 && outward.y != 0 => at - outward,
                    _ => return None,
                };
                let other_tile = block.contains(other).then(|| tiles[block.index_inside(other)])?;
                LocalMap::edge_between(tile, other_tile)
            };
            edges.clear();
            edges.extend(block.tiles().zip(tiles.iter()).map(edge_at));
            walls.resize(edges.len(), ObstacleHeight::NONE);
            terrain.map.reader.read_edges(edges, walls);
            for (at, &wall) in block.tiles().zip(walls.iter()) {
                if wall == ObstacleHeight::ENDLESS
                    || (keeps_low_walls && wall != ObstacleHeight::NONE)
                {
                    self.walls[kind].set(at.x as usize, at.y as usize, wall);
                    self.has_low_walls |= wall != ObstacleHeight::ENDLESS;
                }
            }
        }
    }

    /// Turns all heights into what they are to a level ray: a wall, or nothing.
    fn compare_with_level(&mut self, level: i32) {
        let highest_ground = level.min(i16::MAX.into()) as i16;
        // Whole vectors are quicker to compare than the exact number of tiles.
        let len = self.raster.len.next_multiple_of(16) as usize;
        for (too_high, line) in self.hidden[..self.lines].iter_mut().zip(&self.elevations) {
            *too_high = pack_slice(&line[..len], |&ground| ground > highest_ground)
                & low_bits(self.raster.len);
        }
        self.has_hidden = self.hidden.has_any(self.lines);
        if core::mem::take(&mut self.has_low_walls) {
            self.walls.iter_mut().for_each(|walls| walls.keep_above(level, self.lines));
        }
    }

    pub fn has_edge_walls(&self) -> bool {
        self.walls.iter().any(|walls| walls.has_any)
    }

    /// Finds the shut steps, once the planes are read.
    pub fn find_steps(&mut self, corners: Corners, survey: Survey) {
        let (has_edge_walls, size) = (self.has_edge_walls(), self.size());
        if corners == Corners::Open && !has_edge_walls {
            return;
        }
        self.do_steps_have_heights = survey == Survey::Hills;
        if survey == Survey::Hills && !self.is_hex {
            self.cliffs.find(&self.elevations, size, self.eye);
        } else if self.has_hidden {
            self.cliffs.find_above_level(&self.hidden, size, self.eye);
        }
        let obstacles = Obstacles {
            opaque: &self.opaque,
            cliffs: &self.cliffs,
            after_bit: &self.walls[AFTER_BIT].any,
            after_line: &self.walls[AFTER_LINE].any,
            hex_diagonals: self.is_hex.then_some(&self.walls[HEX_DIAGONAL].any),
            has_edge_walls,
        };
        self.steps.find(&obstacles, corners, size, self.eye);
    }

    /// The size, in bits and lines.
    pub fn size(&self) -> IVec2 {
        IVec2::new(self.raster.len as i32, self.lines as i32)
    }

    /// Whether all its ground is as high as the eye's, so that `elevations` is not in use.
    pub fn has_level_ground(&self) -> bool {
        self.level_ground.is_some()
    }

    /// How many of the `most` places from `at` towards greater bits lie on the same ground without a break.
    #[inline]
    pub fn level_run(&self, at: IVec2, most: usize) -> usize {
        if self.level_ground.is_some() {
            return most;
        }
        let line = &self.elevations[at.y as usize][at.x as usize..][..most];
        line.iter().take_while(|&&ground| ground == line[0]).count()
    }

    /// The place at some of its own coordinates.
    #[inline]
    pub fn place_of(&self, at: IVec2) -> IVec2 {
        self.raster.tile(at.x as u32, at.y as usize)
    }

    #[inline]
    pub fn haze_at(&self, at: IVec2) -> u8 {
        if self.hazy.contains(at) { self.haze[at.y as usize][at.x as usize] } else { 0 }
    }

    /// Visits each place that has haze, and some that have none, by its bit and line.
    #[inline]
    pub fn visit_haze(&self, mut visit: impl FnMut(usize, usize, u8)) {
        let lines = if self.has_haze { self.lines } else { 0 };
        for (line, (&hazy, haze)) in self.hazy[..lines].iter().zip(&self.haze).enumerate() {
            let haze_of = |bit: u32| if hazy == 0 { 0 } else { haze[bit as usize % 64] };
            visit_set_bits_or_first(hazy, |bit| visit(bit as usize, line, haze_of(bit)));
        }
    }

    /// Visits the walls after each bit (kind 0), after each line (1), or on the diagonal steps of hexagons
    /// (2), by their bit and line.
    #[inline]
    pub fn visit_walls(&self, kind: usize, mut visit: impl FnMut(usize, usize, ObstacleHeight)) {
        let walls = &self.walls[kind];
        for (line, &bits) in walls.any[..self.lines].iter().enumerate() {
            for bit in set_bits(bits) {
                visit(bit as usize, line, walls.height_at(IVec2::new(bit as i32, line as i32)));
            }
        }
    }

    /// The highest ground in a line.
    pub fn highest_ground(&self, line: usize) -> i16 {
        let highest = || {
            self.elevations[line][..self.raster.len as usize]
                .iter()
                .copied()
                .fold(i16::MIN, i16::max)
        };
        self.level_ground.unwrap_or_else(highest)
    }

    /// The most haze of any place in a line.
    fn most_haze(&self, line: usize) -> u8 {
        set_bits(self.hazy[line]).map(|bit| self.haze[line][bit as usize]).fold(0, u8::max)
    }

    /// What stands in one of the steps that lead away from the eye into `to`.
    #[inline]
    pub fn step_height<T>(
        &self,
        context: &RayContext<T>,
        to: IVec2,
        kind: StepKind,
    ) -> ObstacleHeight {
        let may_be_shut = self.steps.of_kind(kind).contains(to);
        if !may_be_shut || !self.do_steps_have_heights {
            return ObstacleHeight::endless_if(may_be_shut);
        }
        let from = to - kind.direction(to - self.eye);
        context.over(self).step(from, to, || kind.order())
    }
}

/// In the block's own coordinates.
impl RayTerrain for &Block {
    #[inline]
    fn is_hex(&self) -> bool {
        self.is_hex
    }

    #[inline]
    fn is_opaque(&self, at: IVec2) -> bool {
        self.opaque.contains(at)
    }

    #[inline]
    fn elevation(&self, at: IVec2) -> i16 {
        self.level_ground.unwrap_or_else(|| self.elevations[at.y as usize][at.x as usize])
    }

    #[inline]
    fn passing(&self, at: IVec2) -> Passing {
        if self.is_opaque(at) {
            return Passing::OPAQUE;
        }
        Passing::clear(self.elevation(at), self.haze_at(at))
    }

    /// A diagonal edge must be given from the side of the eye.
    #[inline]
    fn edge_wall(&self, a: IVec2, b: IVec2) -> ObstacleHeight {
        if a.y == b.y {
            self.walls[AFTER_BIT].height_at(a.min(b))
        } else if a.x == b.x {
            self.walls[AFTER_LINE].height_at(a.min(b))
        } else {
            self.walls[HEX_DIAGONAL].height_at(b)
        }
    }
}
