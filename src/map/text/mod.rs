//! Maps from text: pictures, and the Moving AI format.

mod error;
mod lines;
mod parse;

pub use error::{ParseMapError, ParseMapErrorKind};
