//! Loads and stores. A page that was used lately is found in line, and any other by calling back.

use std::mem::offset_of;

use assemble_runtime::asb::internal::{Geometry, Kind, Op, Recent, SPREAD};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};

use super::Translator;
use super::words::narrow_type;
use crate::native::asb::frame::{self, Frame};

/// Cells need no alignment.
fn unaligned() -> MemFlagsData {
    MemFlagsData::new().with_notrap()
}

/// Whether `count` bytes, from `skip` bytes into a cell, lie within it or are whole cells. Only then
/// does the check of the address keep them within the page.
fn keeps_to_its_cells(skip: usize, count: usize, cell_bytes: usize) -> bool {
    let is_within_one = skip + count <= cell_bytes;
    let are_whole = skip == 0 && count.is_multiple_of(cell_bytes);
    (1..=size_of::<u64>()).contains(&count) && (is_within_one || are_whole)
}

impl Translator<'_, '_> {
    pub(super) fn load(&mut self, at: u32, op: &Op) {
        let (address, slow, done) =
            (self.get(op.a), self.builder.create_block(), self.builder.create_block());
        let result = self.builder.append_block_param(done, I64);
        let pointer = self.pointer_to(address, op, slow);
        let narrow = narrow_type(op.x * 8);
        let value =
            self.builder.ins().load(narrow.unwrap_or(I64), unaligned(), pointer, op.c as i32);
        let value = match narrow {
            Some(_) => self.builder.ins().uextend(I64, value),
            None => self.low(value, op.x * 8),
        };
        self.builder.ins().jump(done, &[value.into()]);

        self.begin_slow(slow);
        let value = self.call_back(frame::load, at, [address; 2]);
        self.builder.ins().jump(done, &[value.into()]);
        self.builder.seal_block(done);
        self.builder.switch_to_block(done);
        self.set(op.d, result);
    }

    pub(super) fn store(&mut self, at: u32, op: &Op) {
        let (address, value, done) = (self.get(op.a), self.get(op.b), self.builder.create_block());
        if op.x.is_power_of_two() {
            let slow = self.builder.create_block();
            let pointer = self.pointer_to(address, op, slow);
            let value = narrow_type(op.x * 8)
                .map_or(value, |narrow| self.builder.ins().ireduce(narrow, value));
            self.builder.ins().store(unaligned(), value, pointer, op.d as i32);
            self.builder.ins().jump(done, &[]);
            self.begin_slow(slow);
        }
        let is_stored = self.call_back(frame::store, at, [address, value]);
        let has_failed = self.builder.ins().icmp_imm_u(IntCC::Equal, is_stored, 0);
        self.rarely(has_failed, |this| this.hand_over(at, op));
        self.builder.ins().jump(done, &[]);
        self.builder.seal_block(done);
        self.builder.switch_to_block(done);
    }

    /// Where the cell lies. It goes to `slow` if the page is not at hand, or the access leaves it.
    fn pointer_to(&mut self, address: Value, op: &Op, slow: Block) -> Value {
        let is_store = op.kind == Kind::Store;
        let Geometry { cell_bytes, page_shift, .. } =
            self.layout.geometry.expect("only a program with memory uses it");
        let skip = if is_store { op.d } else { op.c };
        assert!(keeps_to_its_cells(skip as usize, op.x.into(), cell_bytes), "{op:?}");
        let [shift, spread, size, cell] =
            [page_shift.into(), SPREAD, size_of::<Recent>() as u64, cell_bytes as u64]
                .map(|it| self.number(it));
        let page = self.builder.ins().ushr(address, shift);
        let (cache, cache_shift) = (
            self.field(offset_of!(Frame, tables.cache)),
            self.field(offset_of!(Frame, tables.cache_shift)),
        );
        let hash = self.builder.ins().imul(page, spread);
        let index = self.builder.ins().ushr(hash, cache_shift);
        let offset = self.builder.ins().imul(index, size);
        let recent = self.builder.ins().iadd(cache, offset);
        let [found, start] = [offset_of!(Recent, page), offset_of!(Recent, start)].map(|field| {
            self.builder.ins().load(I64, MemFlagsData::trusted(), recent, field as i32)
        });
        let is_other = self.builder.ins().icmp(IntCC::NotEqual, found, page);
        self.unless(is_other, slow);
        if is_store {
            let is_absent = self.builder.ins().icmp_imm_u(IntCC::Equal, start, 0);
            self.unless(is_absent, slow);
        }
        let within = self.low(address, page_shift as u8);
        if let cells @ 2.. = usize::from(op.x) / cell_bytes {
            let last = (1 << page_shift) - cells as i64;
            let crosses = self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, within, last);
            self.unless(crosses, slow);
        }
        let (within, bytes) =
            (self.builder.ins().imul(within, cell), self.field(offset_of!(Frame, tables.bytes)));
        let first = self.builder.ins().iadd(bytes, within);
        self.builder.ins().iadd(first, start)
    }

    fn unless(&mut self, condition: Value, slow: Block) {
        let on = self.builder.create_block();
        self.builder.ins().brif(condition, slow, &[], on, &[]);
        self.builder.seal_block(on);
        self.builder.switch_to_block(on);
    }

    fn begin_slow(&mut self, slow: Block) {
        self.builder.seal_block(slow);
        self.builder.set_cold_block(slow);
        self.builder.switch_to_block(slow);
    }
}
