//! What imports cost.

use std::path::Path;

use hm_tests::workload::Imports;

use crate::measure::{Job, Measurement, measure, write};

const IMPORTS: [&str; 4] =
    ["", "import Data.List\n", "import Data.Char\n", "import qualified Data.Map\n"];

pub fn compare(hm: &Path, folder: &Path) -> Result<(), String> {
    built_in(hm, folder)?;
    growth(hm, folder)
}

fn built_in(hm: &Path, folder: &Path) -> Result<(), String> {
    let job = |(number, import): (usize, &&str)| {
        Ok(Job::hm(hm, write(folder, &format!("{number}.hm"), &format!("{import}x = 1\n"))?, false))
    };
    let all = finished(&IMPORTS.iter().enumerate().map(job).collect::<Result<Vec<_>, String>>()?)?;
    println!("| One line, after | Time | More than with no import |\n|---|---|---|");
    for (import, it) in IMPORTS.iter().zip(&all).skip(1) {
        let more = (it.seconds - all[0].seconds) * 1000.0;
        println!(
            "| `{}` | {it} | {more:.1} ms, {:.2}× |",
            import.trim(),
            it.seconds / all[0].seconds
        );
    }
    println!();
    Ok(())
}

fn growth(hm: &Path, folder: &Path) -> Result<(), String> {
    println!("| Modules | 1,000 | 10,000 | Time |\n|---|---|---|---|");
    for shape in Imports::ALL {
        let job = |count: usize| {
            let own = folder.join(format!("{shape:?}{count}"));
            std::fs::create_dir(&own).map_err(|error| error.to_string())?;
            let files = shape
                .modules(count)
                .into_iter()
                .map(|(name, text)| write(&own, &(name + ".hm"), &text));
            let last = files.collect::<Result<Vec<_>, _>>()?.pop().unwrap_or_default();
            Ok::<_, String>(Job::hm(hm, last, false))
        };
        let all = finished(&[job(1_000)?, job(10_000)?])?;
        println!(
            "| {shape:?} | {} | {} | {:.1}× |",
            all[0],
            all[1],
            all[1].seconds / all[0].seconds
        );
    }
    println!();
    Ok(())
}

fn finished(jobs: &[Job]) -> Result<Vec<Measurement>, String> {
    measure(jobs)?.into_iter().collect::<Option<_>>().ok_or_else(|| "hm timed out".to_owned())
}
