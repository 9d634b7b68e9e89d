//! The ways between native code and Rust: in, out, and to the input and output.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I16, I32, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, JumpTableData, MemFlagsData, Value};

use super::words::Word;
use super::{Path, Translator};
use crate::native::masfix::code::{Frame, STOPPED};

impl Translator<'_, '_> {
    /// Writes the start of the function, the way to any entry, and the end.
    pub(super) fn write_boundary(&mut self, table: usize) {
        let fields = [
            (I16, offset_of!(Frame<'_>, h)),
            (I16, offset_of!(Frame<'_>, r)),
            (I64, offset_of!(Frame<'_>, fuel)),
            (I32, offset_of!(Frame<'_>, p)),
        ];
        let flags = MemFlagsData::trusted();
        let state = fields
            .map(|(kind, at)| self.builder.ins().load(kind, flags, self.frame, at as i32).into());
        self.builder.ins().jump(self.dispatch, &state);

        self.builder.switch_to_block(self.dispatch);
        let state = self.builder.block_params(self.dispatch).to_vec();
        let arguments: Vec<BlockArg> = state.iter().copied().map(BlockArg::from).collect();
        let address = self.builder.ins().ireduce(I16, state[3]);
        let index = self.builder.ins().uextend(I64, address);
        let offset = self.builder.ins().ishl_imm_u(index, 2);
        let pointer = self.builder.ins().iadd_imm_u(offset, table as i64);
        let number = self.builder.ins().load(I32, flags, pointer, 0);
        let miss = self.builder.func.dfg.block_call(self.leave, &arguments);
        let mut calls = vec![self.builder.func.dfg.block_call(self.leave, &arguments)];
        for entry in self.region.entries() {
            let block = self.join(entry);
            calls.push(self.builder.func.dfg.block_call(block, &arguments[..3]));
        }
        let calls = self.builder.create_jump_table(JumpTableData::new(miss, &calls));
        self.builder.ins().br_table(number, calls);

        self.builder.switch_to_block(self.leave);
        self.builder.set_cold_block(self.leave);
        for (value, (_, at)) in
            self.builder.block_params(self.leave).to_vec().into_iter().zip(fields)
        {
            self.builder.ins().store(flags, value, self.frame, at as i32);
        }
        self.builder.ins().return_(&[]);
    }

    pub(super) fn communicate(&mut self, path: &Path, address: usize, operand: Word) -> Word {
        let (signature, function) = self.callback;
        let function = self.builder.ins().iconst(I64, function as i64);
        let operand = operand.value(self.builder);
        let arguments = [
            self.frame,
            self.builder.ins().iconst(I32, address as i64),
            self.builder.ins().uextend(I32, operand),
        ];
        let call = self.builder.ins().call_indirect(signature, function, &arguments);
        let result = self.builder.inst_results(call)[0];
        let has_stopped = self.builder.ins().icmp_imm_u(IntCC::Equal, result, i64::from(STOPPED));
        self.leave_if(has_stopped, path, address);
        Word::of(self.builder.ins().ireduce(I16, result))
    }

    pub(super) fn leave_if(&mut self, flag: Value, path: &Path, address: usize) {
        let (out, on) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(flag, out, &[], on, &[]);
        self.builder.switch_to_block(out);
        self.builder.set_cold_block(out);
        self.leave_at(path, address);
        self.builder.switch_to_block(on);
    }

    pub(super) fn leave_at(&mut self, path: &Path, address: usize) {
        let [h, r, fuel] = self.arguments(path);
        let address = self.builder.ins().iconst(I32, address as i64);
        self.builder.ins().jump(self.leave, &[h, r, fuel, address.into()]);
    }
}
