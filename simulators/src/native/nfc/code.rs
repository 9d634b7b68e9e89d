//! A translated program, and the calls into it and back out of it.

use std::any::Any;
use std::borrow::BorrowMut;
use std::ffi::c_void;
use std::mem;
use std::panic::{self, AssertUnwindSafe};

use assemble_runtime::Stop;
use assemble_runtime::nfc::{
    Fault, Instruction, Machine, Ports, RAM_BYTES, ROM_BYTES, access_ports,
};
use cranelift_codegen::ir::types::{I32, I64};

use super::plan::{Plan, Tables};
use super::profile::{Profile, ram_offset, slot};
use super::translate::translate;
use crate::native::{Jit, Unavailable};

/// Runs from `pc`, takes its steps off `left`, and returns the address of the first step not taken.
type Function = unsafe extern "C" fn(
    ram: *mut u8,
    tables: *const Tables,
    left: *mut u64,
    callback: Callback,
    bus: *mut c_void,
    pc: u32,
) -> u32;

/// Gives the result of a step that names a port, or [`STOPPED`].
type Callback = unsafe extern "C" fn(bus: *mut c_void, pc: u32, a: u32, b: u32, plain: u32) -> u32;

pub(super) const STOPPED: u32 = 0x100;

pub(super) struct Code {
    function: Function,
    tables: Box<Tables>,
    frozen: Vec<Frozen>,
    /// Owns `function`.
    _jit: Jit,
}

/// The frozen bytes of one instruction in RAM.
struct Frozen {
    offset: usize,
    mask: u64,
    bytes: u64,
}

impl Frozen {
    fn differences(&self, ram: &[u8; RAM_BYTES]) -> u64 {
        let now = u64::from_le_bytes(ram.as_chunks().0[self.offset / Instruction::BYTES]);
        (now ^ self.bytes) & self.mask
    }
}

impl Code {
    pub fn new(profile: &Profile, rom: &[u8], ram: &[u8; RAM_BYTES]) -> Result<Self, Unavailable> {
        let plan = Plan::new(profile, rom, ram);
        let mut jit = Jit::new()?;
        let callback = jit.signature(&[I64, I32, I32, I32, I32], &[I32]);
        let signature = jit.signature(&[I64, I64, I64, I64, I64, I32], &[I32]);
        let mut starts = Vec::new();
        let address =
            jit.compile(signature, |builder| starts = translate(builder, &plan, callback))?;
        // SAFETY: the function was compiled with the signature of `Function`.
        let function = unsafe { mem::transmute::<*const u8, Function>(address) };

        let mut tables = plan.tables;
        for (number, pc) in (1..).zip(starts) {
            tables.entries[slot(pc)] = number;
        }
        let freeze = |offset: usize| {
            let slot = (ROM_BYTES + offset) / Instruction::BYTES;
            let mask =
                tables.guarded.as_chunks().0[slot].map(|frozen| if frozen { 0xff } else { 0 });
            let bytes = tables.image.as_chunks().0[slot];
            Frozen { offset, mask: u64::from_le_bytes(mask), bytes: u64::from_le_bytes(bytes) }
        };
        let frozen = profile.addresses().filter_map(ram_offset).map(freeze).collect();
        Ok(Self { function, tables, frozen, _jit: jit })
    }

    pub fn has_entry(&self, pc: u16) -> bool {
        self.tables.entries[slot(pc)] != 0
    }

    /// Whether every frozen byte is as it was translated. Only then is [`Self::run`] right.
    pub fn is_current(&self, ram: &[u8; RAM_BYTES]) -> bool {
        self.frozen.iter().all(|frozen| frozen.differences(ram) == 0)
    }

    /// What [`Self::is_current`] costs, in steps of the interpreter.
    pub fn check_cost(&self) -> u64 {
        self.frozen.len() as u64 / 2
    }

    /// The offsets of the frozen bytes that have changed.
    pub fn changed_bytes(&self, ram: &[u8; RAM_BYTES]) -> impl Iterator<Item = usize> {
        self.frozen.iter().flat_map(|frozen| {
            let differences = (frozen.offset..).zip(frozen.differences(ram).to_le_bytes());
            differences.filter(|(_, bits)| *bits != 0).map(|(offset, _)| offset)
        })
    }

    /// Takes at most `budget` steps. [`Stop::BudgetSpent`] also means that the code ends here.
    pub fn run<R: BorrowMut<[u8; RAM_BYTES]>, P: Ports + ?Sized>(
        &self,
        machine: &mut Machine<'_, R>,
        budget: u64,
        ports: &mut P,
    ) -> Stop<Fault> {
        let (pc, mut left) = (machine.pc().into(), budget);
        let mut bus = Bus { stored: machine.state().ports, ports, outcome: Ok(Stop::BudgetSpent) };
        let (ram, context) = (machine.ram_mut().as_mut_ptr(), (&raw mut bus).cast());
        // SAFETY: the code reads `tables` and accesses `ram` within their bounds for any content of
        // the RAM, and hands `context` only to the callback, which is for that type of bus.
        let pc =
            unsafe { (self.function)(ram, &*self.tables, &mut left, on_port::<P>, context, pc) };
        let state = machine.state_mut();
        (state.pc, state.ports) = (pc as u16, bus.stored);
        state.steps = state.steps.wrapping_add(budget - left);
        bus.outcome.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }
}

struct Bus<'p, P: ?Sized> {
    stored: [u8; 8],
    ports: &'p mut P,
    /// A device's panic cannot unwind through native code, so it is carried over that.
    outcome: Result<Stop<Fault>, Box<dyn Any + Send>>,
}

unsafe extern "C" fn on_port<P: Ports + ?Sized>(
    bus: *mut c_void,
    pc: u32,
    a: u32,
    b: u32,
    plain: u32,
) -> u32 {
    // SAFETY: `Code::run` passes its own bus, and does not touch that until the code returns.
    let bus = unsafe { &mut *bus.cast::<Bus<'_, P>>() };
    let step =
        || access_ports(&mut bus.stored, pc as u16, a as u16, b as u16, plain as u8, bus.ports);
    bus.outcome = match panic::catch_unwind(AssertUnwindSafe(step)) {
        Ok(Ok(result)) => return result.into(),
        Ok(Err(stop)) => Ok(stop),
        Err(payload) => Err(payload),
    };
    STOPPED
}
