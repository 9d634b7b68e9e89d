//! Runs a Masfix program with no standard library and no allocator, on eight bytes of memory.

#![no_std]

use assemble_macros::masfix;
use assemble_runtime::Stop;
use assemble_runtime::masfix::Machine;

/// The 16-bit CRC of XMODEM.
static CHECKSUM: &[u8] = &masfix! {
    define(POLYNOMIAL = 0x1021),
    :byte
        inc
        blt done            ; the end of the input is negative
        str^r< 8
        mov 1
        str 8               ; the bits to go
    :bit
        mov 0
        ldm> 15
        str< 1
        str^rt %POLYNOMIAL
        mov 1
        strs 1
        bmne bit
        mov 0
        jmp byte
    :done
        ldm
};

/// The checksum of `message`. It calls `idle` after every thousand steps, as firmware would.
pub fn checksum(mut message: &[u8], mut idle: impl FnMut()) -> Option<u16> {
    let mut machine = Machine::new(CHECKSUM, [0; 4]).ok()?;
    loop {
        match machine.run(1000, &mut message, &mut ()) {
            Stop::Halted => return Some(machine.state().r),
            Stop::BudgetSpent => idle(),
            _ => return None,
        }
    }
}

#[test]
fn it_gives_the_standard_check_value() {
    assert_eq!(checksum(b"123456789", || {}), Some(0x31c3));
}

#[test]
fn a_long_message_leaves_time_for_other_work() {
    let mut pauses = 0;
    assert_eq!(checksum(&[0; 100], || pauses += 1), Some(0));
    assert_eq!(pauses, 6);
}
