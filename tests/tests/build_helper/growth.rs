//! Many of each kind of setting.

use crate::{ONE, Package, errors};

#[test]
fn of_many_wrong_paths_the_first_hundred_are_reported() {
    let package = Package::new(&[("roms/a.fusion", ONE)]);
    let mut excluding = package.build();
    let mut naming = package.build();
    for index in 0..3_000 {
        excluding.exclude(format!("roms/{index}")).define(format!("IDLE_{}", index / 10), 1);
        naming.program(format!("roms/{index}.fusion"), |it| it);
    }
    let warnings = excluding.try_run().unwrap().warnings;
    let count = |words: &str| warnings.iter().filter(|warning| warning.contains(words)).count();
    assert_eq!([count("is excluded"), count("has no effect")], [100, 100]);
    assert_eq!(errors(&naming).len(), 100);
}
