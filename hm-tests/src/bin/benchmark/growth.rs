//! How time and memory grow with the size of a program.

use std::path::Path;

use hm_tests::workload::{Language, SHAPES};

use crate::measure::{Job, measure, write};

pub fn compare(hm: &Path, folder: &Path) -> Result<(), String> {
    println!("| Shape | Small | Large | Time | Memory |\n|---|---|---|---|---|");
    for shape in &SHAPES {
        // Each step of `doubling` doubles its graph, so three steps are eight times the size.
        let sizes = if shape.name == "doubling" { [15, 18] } else { [10_000, 100_000] };
        let job = |size: usize| {
            let file = write(folder, &format!("{size}.hm"), &shape.program(size, Language::Hm))?;
            Ok::<_, String>(Job::hm(hm, file, shape.mistakes > 0))
        };
        let [Some(small), Some(large)] = &measure(&[job(sizes[0])?, job(sizes[1])?])?[..] else {
            return Err("hm timed out".to_owned());
        };
        let memory = large
            .megabytes
            .zip(small.megabytes)
            .map(|(large, small)| format!("{:.1}×", large / small));
        println!(
            "| {} {} → {} | {small} | {large} | {:.1}× | {} |",
            shape.name,
            sizes[0],
            sizes[1],
            large.seconds / small.seconds,
            memory.unwrap_or_default()
        );
    }
    println!();
    Ok(())
}
