//! How a distance map is stored: in *boards* of 8 by 8 tiles, so that a set of tiles is one word, as on
//! a chess program's bitboard.
//!
//! Only the boards that a search reaches exist. They count from the corner of the map's bounds, so those
//! in the last row and column may be smaller. Each knows its neighbours, which is all that it takes to
//! cross a seam.

mod boards;
mod one_board;
mod table;

pub(super) use boards::{Boards, NOT_REACHED};
pub(super) use one_board::{
    Board, FIRST_COLUMN, FIRST_ROW, NOT_LINKED, SIDE, TILES, TileSlot, link_step, link_towards,
    offset_of,
};
