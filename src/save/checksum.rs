//! Noticing a damaged save: the checksum of the larger forms, and the error for one that breaks a rule.

use alloc::format;
use alloc::string::String;

const FNV_OFFSET_BASIS: u32 = 0x811c_9dc5;
const FNV_PRIME: u32 = 0x0100_0193;

/// 32-bit FNV-1a, which notices any one wrong byte.
pub(super) struct Checksum(u32);

impl Checksum {
    pub fn new() -> Self {
        Self(FNV_OFFSET_BASIS)
    }

    pub fn add_bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u32::from(byte)).wrapping_mul(FNV_PRIME);
        }
    }

    /// Adds each number as 8 bytes, little-endian, whatever its type.
    pub fn add_numbers<N: Into<i128>>(&mut self, numbers: impl IntoIterator<Item = N>) {
        for number in numbers {
            self.add_bytes(&(number.into() as u64).to_le_bytes());
        }
    }

    /// Adds the length of a list, and then its numbers.
    pub fn add_list(&mut self, numbers: &[u32]) {
        self.add_numbers([numbers.len() as u32]);
        self.add_numbers(numbers.iter().copied());
    }

    pub fn value(self) -> u32 {
        self.0
    }

    pub fn verify(self, saved: u32) -> Result<(), String> {
        require(self.0 == saved, "its checksum does not match")
    }
}

/// Refuses the save as [`corrupt`] unless `condition` holds.
pub(super) fn require(condition: bool, fault: &str) -> Result<(), String> {
    if condition { Ok(()) } else { Err(corrupt(fault)) }
}

pub(super) fn corrupt(fault: &str) -> String {
    format!("the save is corrupt: {fault}")
}
