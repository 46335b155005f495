//! Glass, curtains and chasms: sight, shots and steps each have their own walls.

mod cases;
mod laws;
mod mixed;
mod storeys;
mod tile_grid;
