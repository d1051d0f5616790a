//! The command line, which chooses rows and columns of a table.

use crate::engines::Engine;

pub struct Options<Row> {
    pub rows: Vec<Row>,
    pub engines: Vec<Engine>,
}

impl<Row: Copy> Options<Row> {
    /// Chooses every row and every engine, unless the arguments name some.
    pub fn parse(
        arguments: &[String],
        rows: &[Row],
        row_name: fn(Row) -> &'static str,
        engines: &[Engine],
    ) -> Result<Options<Row>, String> {
        let (mut named_rows, mut named_engines) = (Vec::new(), Vec::new());
        let mut arguments = arguments.iter().map(String::as_str);
        while let Some(argument) = arguments.next() {
            if argument == "--only" {
                named_engines.extend(arguments.next().ok_or(USAGE)?.split(','));
            } else {
                named_rows.push(argument);
            }
        }
        Ok(Options {
            rows: choose("job", rows, row_name, &named_rows)?,
            engines: choose("engine", engines, Engine::name, &named_engines)?,
        })
    }
}

const USAGE: &str =
    "usage: hm-peers [host | editions] [JOB]... [--only ENGINE,...]\n       hm-peers native";

/// The items keep one order, however they were asked for.
fn choose<T: Copy>(
    kind: &str,
    items: &[T],
    name: fn(T) -> &'static str,
    wanted: &[&str],
) -> Result<Vec<T>, String> {
    let known = Vec::from_iter(items.iter().copied().map(name));
    if let Some(unknown) = wanted.iter().find(|wanted| !known.contains(wanted)) {
        return Err(format!(
            "there is no {kind} `{unknown}`\n{USAGE}\n{kind}s: {}",
            known.join(" ")
        ));
    }
    let is_wanted = |item: &T| wanted.is_empty() || wanted.contains(&name(*item));
    Ok(items.iter().copied().filter(is_wanted).collect())
}
