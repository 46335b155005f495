//! Movement and distance maps.

mod cases;
mod cost;
mod laws;
mod oracle;
