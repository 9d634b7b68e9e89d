//! Reads and writes of memory, which stay in values for as long as they can.

use std::mem::offset_of;

use assemble_runtime::nfc::{Port, RAM_BYTES, ROM_BYTES};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

use super::Translator;
use super::bytes::{Address, Byte};
use crate::native::nfc::plan::Tables;
use crate::native::nfc::profile::ram_offset;

const FIRST_RAM: u16 = ROM_BYTES as u16;
const LAST_RAM: u16 = (ROM_BYTES + RAM_BYTES - 1) as u16;

/// A byte of RAM that is not frozen.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub byte: Byte,
    /// Whether the RAM itself has the byte.
    pub is_stored: bool,
}

impl Translator<'_, '_> {
    /// The byte at an address that is not a port.
    pub(super) fn read(&mut self, address: u16) -> Byte {
        if let Some(byte) = self.plan.constant_byte(address) {
            return Byte::Known(byte);
        }
        let load = || {
            let offset = i32::from(address - FIRST_RAM);
            let value = self.builder.ins().load(I8, MemFlagsData::trusted(), self.ram, offset);
            Cell { byte: Byte::Plain(value), is_stored: true }
        };
        self.cells.entry(address).or_insert_with(load).byte
    }

    /// Writes to an address that is not frozen. Outside the RAM that does nothing.
    pub(super) fn write(&mut self, address: u16, byte: Byte) {
        if ram_offset(address).is_some()
            && self.cells.get(&address).is_none_or(|cell| cell.byte != byte)
        {
            self.cells.insert(address, Cell { byte, is_stored: false });
        }
    }

    /// Leaves the step at `pc` to the interpreter if `address`, which is not known, is a port, or is
    /// frozen and to be written.
    pub(super) fn guard(&mut self, address: Address, is_written: bool, pc: u16) {
        let (first, last) = address.bounds();
        if is_written && (first..=last).any(|address| self.plan.is_guarded(address)) {
            let offset = self.offset(address);
            let flag = self.builder.ins().iadd(self.tables, offset);
            let guarded = offset_of!(Tables, guarded) as i32;
            let is_guarded = self.builder.ins().load(I8, MemFlagsData::trusted(), flag, guarded);
            self.leave_if(is_guarded, pc);
        } else if address.may_be_in(Port::DebugOut.address(), Port::Keyboard.address()) {
            let address = self.address_value(address);
            let index =
                self.builder.ins().iadd_imm_s(address, -i64::from(Port::DebugOut.address()));
            let is_port = self.builder.ins().icmp_imm_u(
                IntCC::UnsignedLessThanOrEqual,
                index,
                Port::Keyboard as i64,
            );
            self.leave_if(is_port, pc);
        }
    }

    /// As [`Self::read`], at an address that may be computed.
    pub(super) fn read_at(&mut self, address: Address) -> Byte {
        if let Some(address) = address.known() {
            return self.read(address);
        }
        let (first, last) = address.bounds();
        self.store_range(first, last);
        let offset = self.offset(address);
        let image = self.builder.ins().iadd_imm_u(self.tables, offset_of!(Tables, image) as i64);
        let mut pointer = self.builder.ins().iadd(image, offset);
        if address.may_be_in(FIRST_RAM, LAST_RAM) {
            pointer = self.in_ram_or(address, pointer);
        }
        Byte::Plain(self.builder.ins().load(I8, MemFlagsData::trusted(), pointer, 0))
    }

    /// As [`Self::write`], at an address that may be computed.
    pub(super) fn write_at(&mut self, address: Address, byte: Byte) {
        if let Some(address) = address.known() {
            return self.write(address, byte);
        }
        if address.may_be_in(FIRST_RAM, LAST_RAM) {
            let (first, last) = address.bounds();
            self.store_range(first, last);
            self.cells.retain(|address, _| !(first..=last).contains(address));
            // A write that is ignored goes to the budget's place, which is not read again.
            let (pointer, value) = (self.in_ram_or(address, self.left_pointer), self.value(byte));
            self.builder.ins().store(MemFlagsData::trusted(), value, pointer, 0);
        }
    }

    pub(super) fn store_all(&mut self) {
        self.store_range(FIRST_RAM, LAST_RAM);
    }

    fn store_range(&mut self, first: u16, last: u16) {
        let mut cells = std::mem::take(&mut self.cells);
        for (address, cell) in cells.range_mut(first..=last).filter(|(_, cell)| !cell.is_stored) {
            let (value, offset) = (self.value(cell.byte), i32::from(address - FIRST_RAM));
            self.builder.ins().store(MemFlagsData::trusted(), value, self.ram, offset);
            cell.is_stored = true;
        }
        self.cells = cells;
    }

    /// A pointer to `address` if that is in the RAM, or else `other`.
    fn in_ram_or(&mut self, address: Address, other: Value) -> Value {
        let offset = self.offset(address);
        let offset = self.builder.ins().iadd_imm_s(offset, -i64::from(FIRST_RAM));
        let pointer = self.builder.ins().iadd(self.ram, offset);
        let (first, last) = address.bounds();
        if first >= FIRST_RAM && last <= LAST_RAM {
            return pointer;
        }
        let is_in_ram =
            self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, offset, RAM_BYTES as i64);
        self.builder.ins().select(is_in_ram, pointer, other)
    }

    fn offset(&mut self, address: Address) -> Value {
        let address = self.address_value(address);
        self.builder.ins().uextend(I64, address)
    }
}
