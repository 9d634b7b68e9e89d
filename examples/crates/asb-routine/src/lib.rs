//! A RISC-V routine, and a Rust test of it.

assemble_macros::asb! {
    /// `gcd` leaves the greatest common divisor of `a0` and `a1` in `a0`.
    pub mod routines;
    .include "risc-v/risc-v.asb"

    gcd:    beqz a1, done
            remu t0, a0, a1
            mv a0, a1
            mv a1, t0
            j gcd
    done:   ret
    caller: &halt
}

#[cfg(test)]
mod tests {
    use assemble_runtime::Stop;
    use assemble_runtime::asb::Machine;

    use super::routines::{BYTES, labels};

    #[test]
    fn gcd_finds_the_greatest_common_divisor() {
        for (a, b, expected) in [(1071, 462, 21), (17, 5, 1), (0, 9, 9), (u32::MAX, 65_535, 65_535)]
        {
            let mut machine = Machine::new(&BYTES, 1 << 20).unwrap();
            machine.set_register("a0", a).unwrap();
            machine.set_register("a1", b).unwrap();
            // A code address in a register is 4 times the number of the invocation.
            machine.set_register("ra", 4 * labels::caller).unwrap();
            machine.set_pc(labels::gcd as u64);

            assert_eq!(machine.run(1000, &mut ()), Stop::Halted);
            assert_eq!(machine.register("a0").unwrap(), expected);
        }
    }
}
