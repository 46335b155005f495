//! The saved forms, as docs/saves.md describes them.
//!
//! Each type goes through a form of plain fields that is checked on the way in, so the layout in
//! memory is free to change. Compact formats know fields and variants only by position: within a
//! version, never reorder a form, and add variants only at the end.

mod fog;
mod map;
mod sight;

use alloc::{format, string::String};

use serde::{Deserialize, Serialize};

/// The first field of a form. It fails before anything else is read, which in a newer save could
/// fail for a less helpful reason.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub(crate) struct Version1;

impl TryFrom<u32> for Version1 {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            1 => Ok(Self),
            _ => Err(format!(
                "the save has version {version}, but this gridsight reads only version 1"
            )),
        }
    }
}

impl From<Version1> for u32 {
    fn from(_: Version1) -> Self {
        1
    }
}

/// 32-bit FNV-1a, which notices any one wrong byte.
struct Checksum(u32);

impl Checksum {
    fn new() -> Self {
        Self(0x811c_9dc5)
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.0 = bytes
            .iter()
            .fold(self.0, |sum, &byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    }

    fn numbers(&mut self, numbers: impl IntoIterator<Item = impl Into<i128>>) {
        numbers.into_iter().for_each(|number| self.bytes(&(number.into() as u64).to_le_bytes()));
    }

    fn verify(self, saved: u32) -> Result<(), String> {
        require(self.0 == saved, "its checksum does not match")
    }
}

fn require(condition: bool, fault: &str) -> Result<(), String> {
    if condition { Ok(()) } else { Err(corrupt(fault)) }
}

fn corrupt(fault: &str) -> String {
    format!("the save is corrupt: {fault}")
}

/// Saves a type as its form: `$form::from(&value)` on the way out, `form.restore()` on the way in.
macro_rules! save_as {
    ($type:ty, $form:ty) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$form>::from(self).serialize(serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <$form>::deserialize(deserializer)?.restore().map_err(serde::de::Error::custom)
            }
        }
    };
}
use save_as;
