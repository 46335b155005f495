//! The places that some beams pass within a few depths, on each storey that they come to.
//!
//! A band is one block wide, so a line of it is one word. A storey is read only once a beam is in it, and
//! its floors only once a beam meets them.

use alloc::vec::Vec;

use glam::IVec2;

use crate::bits::{low_bits, pack_slice, set_bits};
use crate::fov::{Block, Plane, Scene, read_opaque};
use crate::sight::Sight;
use crate::sight::geometry::Quadrant;
use crate::sight::read::{LocalMap, Raster, RunRequest};
use crate::sight::rule::{RayContext, Rule};
use crate::storeys::by_storey::{ByStorey, Reusable};
use crate::storeys::read::LocalStack;

/// Where a band lies. Its first line is the depth that its beams have already passed.
#[derive(Clone, Copy, Debug)]
pub(super) struct BandArea {
    pub quadrant: Quadrant,
    pub passed: i32,
    pub last_depth: i32,
    pub first_column: i32,
    pub last_column: i32,
}

impl BandArea {
    pub fn raster(&self) -> Raster {
        Raster {
            start: self.quadrant.place(self.passed, self.first_column),
            next_line: self.quadrant.forward(),
            len: (self.last_column - self.first_column + 1) as u32,
        }
    }

    pub fn lines(&self) -> usize {
        (self.last_depth - self.passed + 1) as usize
    }
}

/// One storey of a band.
#[derive(Debug, Default)]
pub(super) struct BandStorey {
    /// All planes but `floors` are only valid once this is set.
    pub is_read: bool,
    pub block: Block,
    /// The places whose elevation is not 0.
    pub uneven: Plane,
    /// The places with so much haze that beams are cut to count it exactly.
    pub thick_haze: Plane,
    pub has_low_haze: bool,
    pub seen: Plane,
    /// The places that are seen unless the haze is too much.
    pub perhaps_seen: Plane,
    floors: Option<Plane>,
}

impl Reusable for BandStorey {
    fn reuse(&mut self) {
        self.is_read = false;
        self.floors = None;
    }
}

#[derive(Debug, Default)]
pub(super) struct BandMemory {
    pub storeys: ByStorey<BandStorey>,
    runs: Vec<RunRequest>,
}

pub(super) struct StackBand<'a> {
    pub rays: &'a LocalStack<'a>,
    pub sight: &'a Sight,
    pub area: BandArea,
    pub memory: &'a mut BandMemory,
}

impl StackBand<'_> {
    #[inline]
    pub fn storey(&mut self, z: i32) -> &mut BandStorey {
        let storey = self.memory.storeys.get_or_default(z);
        if !storey.is_read {
            storey.read(self.rays, self.sight, &self.area, z);
        }
        storey
    }

    /// The floors under one line of the storey `z`.
    #[inline]
    pub fn floors(&mut self, z: i32, line: usize) -> u64 {
        let BandMemory { storeys, runs } = self.memory;
        let read = || {
            let mut floors = Plane::default();
            self.rays.stack.on_floors(z, |map| {
                let terrain = LocalMap { map, frame: self.rays.frame };
                read_opaque(&terrain, self.area.raster(), &mut floors[..self.area.lines()], || {
                    runs
                });
            });
            floors
        };
        storeys.get_or_default(z).floors.get_or_insert_with(read)[line]
    }
}

impl BandStorey {
    #[inline(never)]
    fn read(&mut self, rays: &LocalStack<'_>, sight: &Sight, area: &BandArea, z: i32) {
        let (raster, lines) = (area.raster(), area.lines());
        let places = raster.bounds(lines);
        rays.on_storey(z, |context| {
            // A ray passes up to twice as many cells as tiles, so half the limit says whether haze matters.
            let haze_limit = context.rule.haze_limit / 2;
            let rule = Rule { haze_limit, eye_height: 0, ..context.rule };
            let scene = Scene::new(RayContext { rule, ..*context }, sight);
            self.block.read(&scene, raster, lines, scene.survey(places));
            let terrain = &context.terrain;
            self.has_low_haze = self.block.has_haze
                && !terrain.all_parts(places, |part| !terrain.map.reader.has_area_low_haze(part));
        });
        self.is_read = true;
        (self.seen, self.perhaps_seen, self.uneven, self.thick_haze) = Default::default();

        if !self.block.has_level_ground() {
            let len = raster.len.next_multiple_of(16) as usize;
            for (uneven, line) in self.uneven[..lines].iter_mut().zip(&self.block.elevations) {
                *uneven = pack_slice(&line[..len], |&ground| ground != 0) & low_bits(raster.len);
            }
        }
        for line in (0..lines).filter(|_| self.block.has_haze) {
            let haze_at = |bit: u32| self.block.haze_at(IVec2::new(bit as i32, line as i32));
            let is_thick = |&bit: &u32| u32::from(haze_at(bit)) > rays.rule.haze_limit / 8;
            self.thick_haze[line] = set_bits(self.block.hazy[line])
                .filter(is_thick)
                .fold(0, |bits, bit| bits | 1 << bit);
        }
    }
}
