//! The machine and its devices as plainly as they can be written, to compare the engines with.

use assemble_runtime::Stop;
use assemble_runtime::nfc::{DebugOutput, Fault, Flash, Keyboard, Lcd, Machine, RAM_BYTES};

use crate::programs::Setup;

pub type Computer<'a> = Machine<'a, Box<[u8; RAM_BYTES]>>;

pub struct Model {
    pub memory: Vec<u8>,
    pub pc: usize,
    pub steps: u64,
    pub halted: bool,
    pub written: Vec<u8>,
    pub keys: Vec<u8>,
    pub flash: Vec<u8>,
    pub cells: [u8; 80],
    write_only: bool,
    cycles: Vec<(usize, u8)>,
    cursor: u8,
    high: u8,
    half: bool,
    four: bool,
}

impl Model {
    pub fn new(setup: &Setup) -> Self {
        let mut memory = setup.rom.clone();
        memory.resize(0x10000, 0);
        memory[0xc001] = setup.debug_in;
        Self {
            memory,
            pc: 0,
            steps: 0,
            halted: false,
            written: Vec::new(),
            keys: setup.keys.clone(),
            flash: flash_content(),
            cells: [0x20; 80],
            write_only: setup.write_only,
            cycles: Vec::new(),
            cursor: 0,
            high: 0,
            half: false,
            four: false,
        }
    }

    pub fn run(&mut self, budget: u64) {
        for _ in 0..budget {
            if self.halted {
                return;
            }
            let field = |index: usize| {
                self.memory[self.pc + 2 * index] as usize * 256
                    + self.memory[self.pc + 2 * index + 1] as usize
            };
            let (a, b, c, d) = (field(0), field(1), field(2) & !7, field(3) & !7);
            let takes_key = (a == 0xc007 || b == 0xc007) && !self.keys.is_empty();
            let key = if takes_key { self.keys.remove(0) } else { 0 };
            let result = !(self.read(a, key) | self.read(b, key));
            self.write(a, result);
            self.steps += 1;
            self.halted = c == self.pc && d == self.pc;
            self.pc = if result != 0 { c } else { d };
        }
    }

    fn flash_address(&self) -> usize {
        let register = |address: usize| self.memory[address] as usize;
        (register(0xc002) & 7) * 65536 + register(0xc003) * 256 + register(0xc004)
    }

    fn read(&self, address: usize, key: u8) -> u8 {
        match address {
            0xc000 if self.write_only => 0,
            0xc002..=0xc005 => 0,
            0xc006 if self.memory[0xc002] & 0x40 != 0 => self.memory[0xc005],
            0xc006 => self.flash[self.flash_address()],
            0xc007 => key,
            _ => self.memory[address],
        }
    }

    pub fn write(&mut self, address: usize, value: u8) {
        if !(0x8000..=0xc007).contains(&address) {
            return;
        }
        let before = std::mem::replace(&mut self.memory[address], value);
        if address == 0xc000 {
            self.written.push(value);
            if before < 0x80 && value >= 0x80 {
                self.lcd(value & 0x40 != 0, value & 15);
            }
        }
        if address == 0xc002 && before >= 0x80 && value < 0x80 {
            self.flash_cycle(self.flash_address(), self.memory[0xc005]);
        }
    }

    fn lcd(&mut self, data: bool, n: u8) {
        let byte = self.high * 16 + n;
        match (data, self.half) {
            (true, false) => (self.high, self.half) = (n, true),
            (true, true) => {
                if self.cursor < 80 {
                    self.cells[self.cursor as usize] = byte;
                }
                (self.half, self.cursor) = (false, self.cursor.wrapping_add(1));
            }
            (false, false) if n == 3 => self.four = false,
            (false, false) if !self.four => self.four = n == 2,
            (false, false) => (self.half, self.high) = (true, if n == 2 { self.high } else { n }),
            (false, true) => {
                self.half = false;
                if byte == 1 {
                    self.cells = [0x20; 80];
                }
                for (first, last, cell) in
                    [(0x80, 0x93, 0), (0xc0, 0xd3, 20), (0x94, 0xa7, 40), (0xd4, 0xff, 60)]
                {
                    if (first..=last).contains(&byte) {
                        self.cursor = byte - first + cell;
                    }
                }
            }
        }
    }

    fn flash_cycle(&mut self, address: usize, data: u8) {
        let (first, second) = ((0x5555, 0xaa), (0x2aaa, 0x55));
        if self.cycles.ends_with(&[first, second, (0x5555, 0xa0)]) {
            self.flash[address] &= data;
            self.cycles.clear();
        } else if self.cycles.ends_with(&[first, second, (0x5555, 0x80), first, second]) {
            if data == 0x30 {
                self.flash[address & !0xfff..][..4096].fill(0xff);
            }
            self.cycles.clear();
        } else {
            self.cycles.push((address, data));
        }
    }

    /// Asserts that a run that ended in `stop` has left everything as the model has it.
    #[track_caller]
    pub fn assert_matches(&self, stop: Stop<Fault>, machine: &Computer, devices: &Devices) {
        assert_eq!(stop, if self.halted { Stop::Halted } else { Stop::BudgetSpent });
        assert_eq!((machine.steps(), machine.pc() as usize), (self.steps, self.pc));
        assert!(machine.ram()[..] == self.memory[0x8000..0xc000], "the RAM differs");
        assert_eq!(machine.state().ports, self.memory[0xc000..0xc008]);
        let (DebugOutput(written), Keyboard(keys), flash, lcd) = devices;
        assert_eq!((written, *keys), (&self.written, &self.keys[..]));
        assert!(*flash.storage() == self.flash, "the flash differs");
        assert!(lcd.as_ref().is_none_or(|lcd| lcd.rows().as_flattened() == self.cells));
    }
}

pub type Devices<'a> = (DebugOutput<Vec<u8>>, Keyboard<&'a [u8]>, Flash<Vec<u8>>, Option<Lcd>);

/// The real machine and devices, in the state that [`Model::new`] gives.
pub fn real(setup: &Setup) -> (Computer<'_>, Devices<'_>) {
    let mut machine = Machine::new(&setup.rom, Box::new([0x55; RAM_BYTES])).unwrap();
    machine.set_debug_in(setup.debug_in);
    let (output, keyboard) = (DebugOutput(Vec::new()), Keyboard(&setup.keys[..]));
    (machine, (output, keyboard, Flash::new(flash_content()), setup.write_only.then(Lcd::new)))
}

fn flash_content() -> Vec<u8> {
    let mut content = (0..251).collect::<Vec<u8>>().repeat(Flash::BYTES / 251 + 1);
    content.truncate(Flash::BYTES);
    content
}
