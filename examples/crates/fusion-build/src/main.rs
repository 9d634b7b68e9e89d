//! Embeds a boot ROM that `build.rs` assembled, and prints its strings.

include!(concat!(env!("OUT_DIR"), "/roms.rs"));

fn main() {
    println!("{} bytes, of which {} are code", boot::LEN, boot::labels::banner);
    for text in boot::ROM[boot::labels::banner..boot::labels::end - 1].split(|byte| *byte == 0) {
        println!("\"{}\"", text.escape_ascii());
    }
}
