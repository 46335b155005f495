//! The forms of `Bounds`, `Edge`, `Tiling` and a run of tiles, which have no version of their own. Also the checksums and checks
//! of bounds, tilings and links, which several forms share.

use alloc::string::{String, ToString};

use glam::{IVec2, IVec3};
use serde::{Deserialize, Serialize};

use super::checksum::{Checksum, require};
use super::form::save_as;
use crate::bits::Run;
use crate::map::{Bounds, Edge, HexLayout, OneWay, Tiling, Wrap};

save_as!(Bounds, BoundsForm);
save_as!(Edge, EdgeForm);
save_as!(Tiling, TilingForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Bounds", expecting = "a saved Bounds")]
struct BoundsForm {
    min: IVec2,
    max: IVec2,
}

impl From<&Bounds> for BoundsForm {
    fn from(bounds: &Bounds) -> Self {
        Self { min: bounds.min(), max: bounds.max() }
    }
}

impl BoundsForm {
    fn restore(self) -> Result<Bounds, String> {
        require(self.min.cmple(self.max).all(), "bounds end before they begin")?;
        Ok(Bounds::new(self.min, self.max))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Edge", expecting = "a saved Edge")]
struct EdgeForm(IVec2, IVec2);

impl From<&Edge> for EdgeForm {
    fn from(edge: &Edge) -> Self {
        let [low, high] = edge.tiles();
        Self(low, high)
    }
}

impl EdgeForm {
    fn restore(self) -> Result<Edge, String> {
        // Any two different tiles are neighbours in some tiling.
        require(self.0 != self.1, "an edge's tiles share no side")?;
        Ok(Edge::crossed(self.0, self.1))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Tiling", expecting = "a saved Tiling")]
struct TilingForm {
    hex: Option<HexLayout>,
    wrap: Option<(Bounds, Wrap)>,
}

impl From<&Tiling> for TilingForm {
    fn from(tiling: &Tiling) -> Self {
        Self { hex: tiling.hex_layout(), wrap: tiling.wrap() }
    }
}

impl TilingForm {
    fn restore(self) -> Result<Tiling, String> {
        let tiling = self.hex.map_or(Tiling::SQUARE, Tiling::hex);
        let Some((bounds, wrap)) = self.wrap else { return Ok(tiling) };
        tiling.wrapping(bounds, wrap).map_err(|error| error.to_string())
    }
}

/// Adds a tiling to a checksum. The bounds that it wraps around are left out, since they are the map's, which the save holds too.
pub(super) fn add_tiling(sum: &mut Checksum, tiling: Tiling) {
    let layout = tiling.hex_layout().map_or(-1, |layout| layout as i32);
    sum.add_numbers([layout, tiling.wrap().map_or(-1, |(_, wrap)| wrap as i32)]);
}

pub(super) fn add_bounds(sum: &mut Checksum, bounds: Bounds) {
    sum.add_numbers([bounds.min(), bounds.max()].map(<[i32; 2]>::from).into_iter().flatten());
}

pub(super) fn add_links(sum: &mut Checksum, links: &[OneWay]) {
    for link in links {
        sum.add_numbers([link.from, link.to].into_iter().flat_map(|cell| cell.to_array()));
        sum.add_numbers([link.length]);
    }
}

/// Checks that each link is on its map, and has a length.
pub(super) fn check_links(
    links: &[OneWay],
    is_on_map: impl Fn(IVec3) -> bool,
) -> Result<(), String> {
    require(
        links.iter().all(|link| is_on_map(link.from) && is_on_map(link.to)),
        "a link is outside its map",
    )?;
    require(links.iter().all(|link| link.length > 0), "a link has no length")
}

/// Up to 64 tiles: the x and y of the first, and the low and high half of a bit for each.
pub(super) type RunForm = (i32, i32, u32, u32);

/// The form of a row whose bit 0 is set.
pub(super) fn run_form(row: Run) -> RunForm {
    (row.start.x, row.start.y, row.bits as u32, (row.bits >> 32) as u32)
}

/// The row, and its last tile.
pub(super) fn restore_run((x, y, low, high): RunForm) -> Result<(Run, IVec2), String> {
    let bits = u64::from(low) | u64::from(high) << 32;
    require(bits & 1 != 0, "a run does not start with a tile")?;
    let last_x = x.checked_add_unsigned(bits.ilog2());
    require(last_x.is_some(), "a run ends beyond i32")?;
    Ok((Run::row(IVec2::new(x, y), bits), IVec2::new(last_x.unwrap_or(x), y)))
}
