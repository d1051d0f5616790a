//! The command line.

use crate::engines::Engine;
use crate::jobs::Job;

pub struct Options {
    pub jobs: Vec<Job>,
    pub engines: Vec<Engine>,
}

impl Options {
    /// Every job and every engine, unless some are named.
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Options, String> {
        let (mut jobs, mut engines) = (Vec::new(), Engine::ALL.to_vec());
        while let Some(argument) = arguments.next() {
            if argument == "--only" {
                engines = parse_engines(&arguments.next().ok_or_else(usage)?)?;
            } else {
                jobs.push(Job::named(&argument).ok_or_else(|| unknown("job", &argument))?);
            }
        }
        Ok(Options { jobs: if jobs.is_empty() { Job::ALL.to_vec() } else { jobs }, engines })
    }
}

fn parse_engines(names: &str) -> Result<Vec<Engine>, String> {
    let parse = |name| Engine::named(name).ok_or_else(|| unknown("engine", name));
    let chosen: Vec<Engine> = names.split(',').map(parse).collect::<Result<_, _>>()?;
    // The columns keep one order, however they were asked for.
    Ok(Engine::ALL.into_iter().filter(|engine| chosen.contains(engine)).collect())
}

fn unknown(kind: &str, name: &str) -> String {
    format!("there is no {kind} `{name}`\n{}", usage())
}

fn usage() -> String {
    format!(
        "usage: hm-peers [JOB]... [--only ENGINE,...]\n       hm-peers host|native\njobs: {}\nengines: {}",
        Job::ALL.map(Job::name).join(" "),
        Engine::ALL.map(Engine::name).join(" ")
    )
}
