//! Ways between places that need not be neighbours: stairs, ladders, lifts and portals.

use alloc::collections::BTreeMap;
use core::{fmt, marker::PhantomData};

use glam::{IVec2, IVec3};

use super::Bounds;
use crate::space::Place;

/// A way from one place to another, for [movement](crate::Movement) alone. Sight and shots do not follow it.
///
/// ```
/// use gridsight::{Diagonals, Link, Movement, TerrainMap};
///
/// let mut map: TerrainMap = "..#..".parse()?;
/// map.add_link(Link::new((0, 0), (4, 0)).one_way());
/// let walker = Movement::new(Diagonals::Never);
/// assert_eq!(walker.find_path(&map, (1, 0), (3, 0))?.cost(), 3);
/// assert!(walker.find_path(&map, (3, 0), (1, 0)).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
#[doc(alias = "stairs", alias = "ladder", alias = "portal", alias = "teleporter")]
pub struct Link<P = IVec2> {
    ends: [P; 2],
    length: u32,
    is_one_way: bool,
}

impl<P: Place> Link<P> {
    /// A link that can be taken both ways, and costs as much as one straight step.
    pub fn new(from: impl Into<P>, to: impl Into<P>) -> Self {
        Self { ends: [from.into(), to.into()], length: 1, is_one_way: false }
    }

    /// The same link, only from its first place to its second.
    pub fn one_way(self) -> Self {
        Self { is_one_way: true, ..self }
    }

    /// The same link, at the cost of so many straight steps into the place where it ends.
    ///
    /// # Panics
    /// If `steps` is 0.
    #[track_caller]
    pub fn with_length(self, steps: u32) -> Self {
        assert!(steps > 0, "a link must be at least 1 step long");
        Self { length: steps, ..self }
    }

    /// Where it starts, and where it ends.
    #[must_use]
    pub fn ends(&self) -> [P; 2] {
        self.ends
    }

    /// Its length in straight steps.
    #[must_use]
    pub fn length(&self) -> u32 {
        self.length
    }
}

/// The links of a map. The stored maps keep theirs by themselves. A map of your own holds one of these, and returns it from
/// [`TileMap::links`](super::TileMap::links). A link with an end off the map is never taken.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Links<P = IVec2> {
    pub(crate) table: LinkTable,
    place: PhantomData<P>,
}

impl<P: Place> Links<P> {
    /// No links.
    #[must_use]
    pub fn new() -> Self {
        Self { table: LinkTable::default(), place: PhantomData }
    }

    /// Adds a link, in place of any that leads the same way between the same places.
    pub fn add(&mut self, link: Link<P>) {
        let [from, to] = link.ends.map(P::into_cell);
        self.table.insert(OneWay { from, to, length: link.length });
        if !link.is_one_way {
            self.table.insert(OneWay { from: to, to: from, length: link.length });
        }
    }

    /// Removes the link between two places, in both directions. Returns whether there was one.
    pub fn remove(&mut self, a: impl Into<P>, b: impl Into<P>) -> bool {
        let (a, b) = (a.into().into_cell(), b.into().into_cell());
        self.table.remove(a, b) | self.table.remove(b, a)
    }

    /// Each direction of each link, as a link that goes one way.
    pub fn iter(&self) -> impl Iterator<Item = Link<P>> {
        self.table.iter().map(|OneWay { from, to, length }| Link {
            ends: [from, to].map(P::from_cell),
            length,
            is_one_way: true,
        })
    }
}

impl<P: Place> Default for Links<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Place> fmt::Debug for Links<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// One direction of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename = "Link"))]
pub(crate) struct OneWay {
    pub from: IVec3,
    pub to: IVec3,
    pub length: u32,
}

/// Links between cells, which can be found by either end.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LinkTable {
    /// The length of each, by its start and then its end.
    leaving: BTreeMap<[CellKey; 2], u32>,
    /// The same by its end and then its start.
    arriving: BTreeMap<[CellKey; 2], u32>,
}

/// `[z, y, x]`, so that the cells of a row lie side by side.
type CellKey = [i32; 3];

fn key_of(cell: IVec3) -> CellKey {
    [cell.z, cell.y, cell.x]
}

fn cell_of([z, y, x]: CellKey) -> IVec3 {
    IVec3::new(x, y, z)
}

impl LinkTable {
    pub fn is_empty(&self) -> bool {
        self.leaving.is_empty()
    }

    pub fn insert(&mut self, OneWay { from, to, length }: OneWay) {
        if from != to {
            self.leaving.insert([from, to].map(key_of), length);
            self.arriving.insert([to, from].map(key_of), length);
        }
    }

    pub fn remove(&mut self, from: IVec3, to: IVec3) -> bool {
        self.arriving.remove(&[to, from].map(key_of));
        self.leaving.remove(&[from, to].map(key_of)).is_some()
    }

    pub fn iter(&self) -> impl Iterator<Item = OneWay> {
        self.leaving.iter().map(|(&[from, to], &length)| OneWay {
            from: cell_of(from),
            to: cell_of(to),
            length,
        })
    }

    pub fn length(&self, from: IVec3, to: IVec3) -> Option<u32> {
        self.leaving.get(&[from, to].map(key_of)).copied()
    }

    /// The links that start in a small area of a storey. If `is_reversed`, the links that end there, turned round.
    pub fn starting_in(
        &self,
        area: Bounds,
        z: i32,
        is_reversed: bool,
    ) -> impl Iterator<Item = OneWay> {
        let links = if is_reversed { &self.arriving } else { &self.leaving };
        let rows = if links.is_empty() { 0..0 } else { area.min().y..area.max().y };
        let in_row = move |y| {
            links
                .range([[z, y, area.min().x], [i32::MIN; 3]]..[[z, y, area.max().x], [i32::MIN; 3]])
        };
        rows.flat_map(in_row).map(|(&[from, to], &length)| OneWay {
            from: cell_of(from),
            to: cell_of(to),
            length,
        })
    }
}
