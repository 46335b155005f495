//! Other crates' fields of view, each in its fastest honest use: buffers are reused, and only the
//! window around the viewer is cleared.

use std::hint::black_box;

use bracket_pathfinding::prelude::{Algorithm2D, BaseMap, FieldOfViewAlg, Point};
use coord_2d::{ICoord, UCoord};
use doryen_fov::{FovAlgorithm, FovRecursiveShadowCasting, FovRestrictive, MapData};
use gridsight::{Bounds, IVec2, TileMap};

use crate::maps::BoolMap;
use crate::measure::{Job, job};

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub map: &'a BoolMap,
    pub viewers: &'a [IVec2],
    pub radius: u32,
}

impl<'a> Case<'a> {
    fn window(self, viewer: IVec2) -> Bounds {
        Bounds::around(viewer, self.radius).intersection(self.map.bounds())
    }

    fn clear_window(self, seen: &mut [bool], viewer: IVec2) {
        let window = self.window(viewer);
        for y in window.min().y..window.max().y {
            seen[self.index(window.min().x, y)..][..window.width() as usize].fill(false);
        }
    }

    pub fn index(self, x: i32, y: i32) -> usize {
        y as usize * self.map.width + x as usize
    }

    /// A job that has `mark` write each viewer's view into a buffer of the map's size.
    pub fn marking(self, mut mark: impl FnMut(IVec2, &mut [bool]) + 'a) -> Job<'a> {
        let mut seen = vec![false; self.map.opaque.len()];
        job(move || {
            for &viewer in self.viewers {
                self.clear_window(&mut seen, viewer);
                mark(viewer, &mut seen);
                black_box(&mut seen);
            }
            0
        })
    }

    pub fn peers(self) -> Vec<(&'static str, Job<'a>)> {
        vec![
            ("doryen recursive", self.doryen(FovRecursiveShadowCasting::new())),
            ("doryen restrictive", self.doryen(FovRestrictive::new())),
            ("shadowcast", self.shadowcast()),
            ("adam_fov_rs", self.adam()),
            ("bracket recursive", self.bracket(FieldOfViewAlg::RecursiveShadowcasting)),
            ("bracket symmetric", self.bracket(FieldOfViewAlg::SymmetricShadowcasting)),
        ]
    }

    fn doryen(self, mut algorithm: impl FovAlgorithm + 'a) -> Job<'a> {
        let mut data = MapData::new(self.map.width, self.map.height);
        data.transparent = self.map.opaque.iter().map(|opaque| !opaque).collect();
        job(move || {
            for &viewer in self.viewers {
                self.clear_window(&mut data.fov, viewer);
                algorithm.compute_fov(
                    &mut data,
                    viewer.x as usize,
                    viewer.y as usize,
                    self.radius as usize,
                    true,
                );
                black_box(&mut data);
            }
            0
        })
    }

    /// It scans to the edge of whatever grid it is given, so it gets only the window.
    fn shadowcast(self) -> Job<'a> {
        let mut context = shadowcast::Context::<u8>::default();
        let range = shadowcast::vision_distance::Circle::new(self.radius);
        self.marking(move |viewer, seen| {
            let window = self.window(viewer);
            let (corner, centre) = (window.min(), viewer - window.min());
            context.for_each_visible(
                ICoord::new(centre.x, centre.y),
                &self,
                &window,
                range,
                255,
                |tile, _, _| {
                    seen[self.index(corner.x + tile.x, corner.y + tile.y)] = true;
                },
            );
        })
    }

    fn adam(self) -> Job<'a> {
        let size = [self.map.width as u32, self.map.height as u32];
        self.marking(move |viewer, seen| {
            let index = |x: i32, y: i32| {
                ((x as u32) < size[0] && (y as u32) < size[1]).then(|| self.index(x, y))
            };
            adam_fov_rs::compute_fov(
                viewer.to_array(),
                self.radius as usize,
                size,
                |tile| index(tile.x, tile.y).is_none_or(|index| self.map.opaque[index]),
                |tile| {
                    if let Some(index) = index(tile.x, tile.y) {
                        seen[index] = true;
                    }
                },
            );
        })
    }

    fn bracket(self, algorithm: FieldOfViewAlg) -> Job<'a> {
        let view = move |viewer: &IVec2| {
            algorithm.field_of_view_set(
                Point::new(viewer.x, viewer.y),
                self.radius as i32,
                self.map,
            )
        };
        job(move || self.viewers.iter().map(|viewer| view(viewer).len() as u64).sum())
    }
}

impl shadowcast::InputGrid for Case<'_> {
    type Grid = Bounds;
    type Opacity = u8;

    fn size(&self, window: &Bounds) -> UCoord {
        UCoord::new(window.width(), window.height())
    }

    fn get_opacity(&self, window: &Bounds, tile: ICoord) -> u8 {
        255 * u8::from(
            self.map.opaque[self.index(window.min().x + tile.x, window.min().y + tile.y)],
        )
    }
}

impl BaseMap for BoolMap {
    fn is_opaque(&self, index: usize) -> bool {
        self.opaque.get(index).is_none_or(|&opaque| opaque)
    }
}

impl Algorithm2D for BoolMap {
    fn dimensions(&self) -> Point {
        Point::new(self.width, self.height)
    }
}
