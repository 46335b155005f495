//! How a search is stored: in *boards* of 8 by 8 tiles of one storey, so that a set of tiles is one word, as on
//! a chess program's bitboard.
//!
//! Only the boards that a search reaches exist. They count from the corner of the map's bounds, so those
//! in the last row and column may be smaller. Each knows the boards beside it, which is all that it takes to
//! cross a seam.

mod boards;
mod one_board;

pub(super) use boards::{Boards, MAX_BOARDS, NOT_REACHED, Passage, too_many_boards};
pub(super) use one_board::{
    Board, FIRST_COLUMN, FIRST_ROW, NOT_JOINED, SIDE, TILES, TileSlot, offset_of, side_step,
    side_towards,
};
