//! The tree of rays, and the kernels that walk it.
//!
//! The borders of an octant's tiles cut it into *wedges*, within which all rays meet the same tiles.
//! Each depth cuts the wedges of the depth before into narrower ones, so they form a tree:
//!
//! ```text
//!   slope     0      1/4     1/2     3/4      1
//!   depth 0   |              eye              |
//!   depth 1   |   column 0    |   column 1    |      2 wedges
//!   depth 2   | col 0 | col 1 | col 1 | col 2 |      4 wedges
//! ```
//!
//! `table` lists that tree, and `walk` goes through it with a *node* for each wedge, which holds what
//! its rays have met. In `haze` a node is a sum of haze, and in `horizon` it is a horizon. Both do
//! the eight octants side by side.

mod haze;
mod horizon;
mod table;
mod walk;

pub(super) use haze::HazeKernel;
pub(super) use horizon::HorizonKernel;
