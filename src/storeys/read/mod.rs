//! Reading a game's map of storeys. As in 2D, only this is compiled again for each type of map.

mod local_stack;
mod reader;
mod square_stack;

pub(super) use local_stack::LocalStack;
pub(crate) use reader::{DynStack, MapJob, StackReader, StackShape, SyncStack};
pub(super) use square_stack::SquareStack;
