//! Embeds a boot ROM with `fusion!`, and prints it.

assemble_macros::fusion! {
    /// The power-on self-test, for a board with eight pages of RAM.
    #[align(256)]
    pub mod boot;
    define(RAM_PAGES = 8),
    file = "../../programs/fusion/boot.fusion"
}

// A ROM that outgrows its chip fails the build.
const _: () = assert!(boot::LEN <= 512);

fn main() {
    println!("{} bytes; the CRC routine is at {:#06x}", boot::LEN, boot::labels::crc);
    for row in boot::ROM.chunks(16) {
        println!("{row:02x?}");
    }
}
