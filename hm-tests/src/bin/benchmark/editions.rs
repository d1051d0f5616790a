//! What checking costs in edition 2, whose numbers are overloaded.

use std::path::Path;

use hm_tests::workload::{Language, SHAPES};

use crate::measure::{Job, measure, write};

pub fn compare(hm: &Path, folder: &Path) -> Result<(), String> {
    println!("| Workload | Edition 1 | Edition 2 | Time |\n|---|---|---|---|");
    for (shape, size) in SHAPES.iter().filter_map(|shape| Some((shape, shape.compared_at?))) {
        let job = |edition: u8| {
            let text =
                format!("{{-# EDITION {edition} #-}}\n{}", shape.program(size, Language::Hm));
            Ok::<_, String>(Job::hm(hm, write(folder, &format!("{edition}.hm"), &text)?, false))
        };
        let [Some(one), Some(two)] = &measure(&[job(1)?, job(2)?])?[..] else {
            return Err("hm timed out".to_owned());
        };
        println!("| {} {size} | {one} | {two} | {:.2}× |", shape.name, two.seconds / one.seconds);
    }
    println!();
    Ok(())
}
