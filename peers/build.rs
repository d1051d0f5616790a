//! Wraps each program in `jobs/` in a call of `function!`, which takes its snippet only as a literal.

use std::path::Path;
use std::{env, fs, io};

/// `function!` refuses the prelude's endless `iterate`, so a job that uses it gets this one, which is
/// just long enough.
const BOUNDED_ITERATE: &str = "iterate next start = scanl (\\x _ -> next x) start [1 .. 100000]\n";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=jobs");
    let mut arms = String::new();
    for entry in fs::read_dir("jobs")? {
        let path = entry?.path();
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let Some(name) = file.strip_suffix(".hm") else { continue };
        let mut source = fs::read_to_string(&path)?;
        if source.contains("iterate") {
            let last_line = source.trim_end().rfind('\n').map_or(0, |newline| newline + 1);
            source.insert_str(last_line, BOUNDED_ITERATE);
        }
        arms += &format!("{name:?} => {{ hm::function!(fn job = r#\"{source}\"#); shown(job) }}\n");
    }
    let directory = env::var_os("OUT_DIR").expect("Cargo names a directory for the output");
    let choice =
        format!("match name {{ {arms} _ => Err(format!(\"there is no `{{name}}.hm`\")) }}");
    fs::write(Path::new(&directory).join("jobs.rs"), choice)
}
