//! One instruction.

use assemble_runtime::nfc::Port;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Translator;
use super::bytes::{Address, Byte};
use crate::native::nfc::code::STOPPED;

/// The bits of a target that count.
pub(super) const TARGET: u16 = !7;

/// Where an instruction leads.
pub(super) enum Next {
    To(u16),
    /// To one of two addresses, by whether `test` is zero.
    Fork {
        test: Value,
        if_set: u16,
        if_clear: u16,
    },
    Computed(Value),
    /// The step was not taken: it halts, or writes a frozen byte.
    Interpreter,
}

impl Translator<'_, '_> {
    pub(super) fn step(&mut self, pc: u16) -> Next {
        self.note_translated(pc);
        let [a, b, c, d] = [0, 2, 4, 6]
            .map(|at| Address { high: self.read(pc + at), low: self.read(pc + at + 1) });
        let port = |address: Address| address.known().and_then(Port::at);
        let targets = c.known().zip(d.known()).map(|(c, d)| (c & TARGET, d & TARGET));
        let writes_frozen = port(a).is_none() && a.known().is_some_and(|a| self.plan.is_guarded(a));
        if writes_frozen || targets == Some((pc, pc)) {
            return Next::Interpreter;
        }

        // Every way out comes before the first effect.
        if c.may_be_in(pc, pc + 7) && d.may_be_in(pc, pc + 7) {
            let [c, d] = [c, d].map(|target| {
                let target = self.target(target);
                self.builder.ins().icmp_imm_u(IntCC::Equal, target, i64::from(pc))
            });
            let halts = self.builder.ins().band(c, d);
            self.leave_if(halts, pc);
        }
        let mut either = Byte::Known(0);
        for (operand, is_written) in [(a, true), (b, false)] {
            if operand.known().is_none() {
                self.guard(operand, is_written, pc);
            }
            if port(operand).is_none() {
                let byte = self.read_at(operand);
                either = self.or(either, byte);
            }
        }
        let result = match (port(a), port(b)) {
            (None, None) => either.inverted(),
            (a, b) => self.call_ports(pc, a, b, either),
        };
        self.write_at(a, result);
        self.uncounted += 1;
        self.most_steps += 1;
        match self.fork(result, c, d) {
            Next::Computed(target) if self.plan.stands_straight(pc) => {
                self.dispatch_unless(target, pc + 8);
                Next::To(pc + 8)
            }
            next => next,
        }
    }

    fn fork(&mut self, result: Byte, c: Address, d: Address) -> Next {
        let (c, d) = match result {
            Byte::Known(0) => (d, d),
            Byte::Known(_) => (c, c),
            _ => (c, d),
        };
        match c.known().zip(d.known()).map(|(c, d)| (c & TARGET, d & TARGET)) {
            Some((c, d)) if c == d => Next::To(c),
            Some((if_set, if_clear)) => Next::Fork { test: self.value(result), if_set, if_clear },
            None => {
                let (test, c, d) = (self.value(result), self.target(c), self.target(d));
                Next::Computed(self.builder.ins().select(test, c, d))
            }
        }
    }

    fn target(&mut self, field: Address) -> Value {
        let address = self.address_value(field);
        self.builder.ins().band_imm_u(address, i64::from(TARGET))
    }

    /// The result of a step on ports, whose other operand is `plain`.
    fn call_ports(&mut self, pc: u16, a: Option<Port>, b: Option<Port>, plain: Byte) -> Byte {
        // Values that live across a call have to be spilled, and the RAM is as good a place.
        self.store_all();
        self.cells.retain(|_, cell| matches!(cell.byte, Byte::Known(_)));
        let [at, a, b] = [pc, a.map_or(0, Port::address), b.map_or(0, Port::address)]
            .map(|address| self.builder.ins().iconst(I32, i64::from(address)));
        let arguments = [self.bus, at, a, b, self.widened(plain)];
        let call = self.builder.ins().call_indirect(self.callback.0, self.callback.1, &arguments);
        let result = self.builder.inst_results(call)[0];
        let has_stopped = self.builder.ins().icmp_imm_u(IntCC::Equal, result, i64::from(STOPPED));
        self.leave_if(has_stopped, pc);
        Byte::Plain(self.builder.ins().ireduce(I8, result))
    }
}
