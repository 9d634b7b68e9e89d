//! The module form.

use assemble_macros::fusion;

fusion! {
    /// The boot ROM.
    #[align(256)]
    #[allow(unsafe_code)]
    #[cfg_attr(target_os = "linux", unsafe(link_section = ".rom"), doc = "On Linux, in `.rom`.")]
    pub mod boot;
    include_dir = "roms/lib",
    file = "roms/boot.fusion"
}

const _: () = assert!(boot::LEN == 4 && boot::labels::reset == 0 && boot::labels::r#loop == 2);

#[test]
fn a_module_has_the_bytes_in_three_ways() {
    static PLACED: &[u8] = &boot::ROM.0;
    let placed: &'static [u8; boot::LEN] = &boot::ROM;
    assert_eq!(boot::BYTES, [0xd3, 12, 0xc3, 2]);
    assert_eq!(*placed, boot::BYTES);
    assert!(std::ptr::eq(PLACED, placed));
    assert_eq!(align_of_val(&boot::ROM), 256);
    assert_eq!(placed.as_ptr().addr() % 256, 0);
}

#[test]
fn cells_have_the_width_of_the_program() {
    fusion! { mod narrow; cells, macro main { 1 2 } }
    fusion! { pub(super) mod wide; cells, binary 16 macro main { 0x1234 end: end } }
    fusion! { mod widest; cells, binary 32 macro main { (-2) } }
    assert_eq!(narrow::CELLS, [1_u8, 2]);
    assert_eq!(wide::CELLS, [0x1234_u16, 1]);
    assert_eq!((wide::LEN, wide::labels::end), (4, 1));
    assert_eq!(widest::CELLS, [0xffff_fffe_u32]);
}

#[test]
fn any_label_is_a_rust_name() {
    fusion! {
        mod labels;
        "macro main { usize: 0 u8: 0 core: 0 self: 0 Self: 0 _: 0 gen: 0 LEN: 0 None: 0 }"
    }
    use labels::labels::{__, LEN, None, Self_, core, r#gen, self_, u8, usize};
    assert_eq!([usize, u8, core, self_, Self_, __, r#gen, LEN, None], [0, 1, 2, 3, 4, 5, 6, 7, 8]);
}

#[test]
fn an_empty_program_is_a_module_too() {
    fusion! { #[align(4)] mod r#ref; cells, binary 16 macro main {} }
    assert_eq!((r#ref::LEN, r#ref::ROM.len(), r#ref::CELLS), (0, 0, [0_u16; 0]));
}

#[test]
fn attributes_can_be_conditional() {
    fusion! {
        #[cfg_attr(false, align(4096))]
        #[cfg_attr(true, cfg_attr(test, align(32)), used)]
        mod kept;
        macro main { 1 }
    }
    fusion! { #[cfg(false)] mod kept; this is not a program }
    assert_eq!(align_of::<kept::Rom>(), 32);
}

#[test]
#[allow(unsafe_code)]
fn the_rom_can_be_exported() {
    fusion! {
        #[used]
        #[unsafe(export_name = "assemble_test_rom")]
        #[cfg_attr(target_os = "linux", unsafe(link_section = "assemble_test"))]
        mod exported;
        macro main { 5 6 }
    }
    unsafe extern "C" {
        safe static assemble_test_rom: [u8; 2];
    }
    assert_eq!(assemble_test_rom, [5, 6]);
}

#[cfg(target_os = "linux")]
#[test]
#[allow(unsafe_code)]
fn a_placed_rom_is_kept_though_nothing_uses_it() {
    fusion! { #[unsafe(link_section = "assemble_unread")] mod unread; macro main { 7 8 9 } }
    unsafe extern "C" {
        safe static __start_assemble_unread: [u8; 3];
    }
    assert_eq!(__start_assemble_unread, [7, 8, 9]);
}

#[forbid(unsafe_code, missing_docs, missing_debug_implementations, unused_qualifications)]
#[no_implicit_prelude]
pub mod strict {
    //! The generated code needs nothing from its surroundings.
    ::assemble_macros::fusion! { pub mod undocumented; cells, binary 16 macro main { here: 1 } }
}
