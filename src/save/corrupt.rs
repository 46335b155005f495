//! The error for a save that breaks a rule of its form.

use alloc::{format, string::String};

/// Refuses the save as [`corrupt`] unless `condition` holds.
pub(super) fn require(condition: bool, fault: &str) -> Result<(), String> {
    if condition { Ok(()) } else { Err(corrupt(fault)) }
}

pub(super) fn corrupt(fault: &str) -> String {
    format!("the save is corrupt: {fault}")
}
