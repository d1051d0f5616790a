//! `hm check` beside the type checkers of OCaml and GHC, if they are installed.

use std::ffi::OsString;
use std::path::Path;

use hm_tests::workload::{Language, SHAPES};

use crate::measure::{Job, Measurement, TIMEOUT, measure, quiet, write};

struct Peer {
    name: &'static str,
    language: Language,
    file: &'static str,
    /// The command that only checks types, and the flag that asks for its version.
    words: &'static [&'static str],
    version: &'static str,
}

const PEERS: [Peer; 2] = [
    Peer {
        name: "OCaml",
        language: Language::OCaml,
        file: "program.ml",
        words: &["ocamlc.opt", "-stop-after", "typing", "-c"],
        version: "-version",
    },
    Peer {
        name: "GHC",
        language: Language::Haskell,
        file: "Main.hs",
        words: &["ghc", "-fno-code"],
        version: "--version",
    },
];

pub fn compare(hm: &Path, folder: &Path) -> Result<(), String> {
    let is_installed = |peer: &&Peer| {
        quiet(peer.words[0]).arg(peer.version).status().is_ok_and(|status| status.success())
    };
    let peers: Vec<&Peer> = PEERS.iter().filter(is_installed).collect();
    let headings: String =
        peers.iter().map(|peer| format!(" {0} | {0} ÷ hm |", peer.name)).collect();
    println!("| Workload | hm |{headings}\n|---|---|{}", "---|---|".repeat(peers.len()));

    // OCaml's checker needs a deep stack for these programs.
    let shell = ["sh", "-c", "ulimit -s unlimited; exec \"$@\"", "sh"];
    let row = |title: &str, launcher: &[&str], program: &dyn Fn(Language) -> String| {
        let mut jobs =
            vec![Job::hm(hm, write(folder, "program.hm", &program(Language::Hm))?, false)];
        for peer in &peers {
            let file = write(folder, peer.file, &program(peer.language))?;
            jobs.push(Job {
                words: launcher
                    .iter()
                    .chain(peer.words)
                    .map(OsString::from)
                    .chain([file])
                    .collect(),
                status: 0,
            });
        }
        let [Some(ours), theirs @ ..] = &measure(&jobs)?[..] else {
            return Err("hm timed out".to_owned());
        };
        println!(
            "| {title} | {ours} |{}",
            theirs.iter().map(|it| cells(ours, it.as_ref())).collect::<String>()
        );
        Ok(())
    };
    for (shape, size) in SHAPES.iter().filter_map(|shape| Some((shape, shape.compared_at?))) {
        row(&format!("{} {size}", shape.name), &shell, &|language| shape.program(size, language))?;
    }
    row("empty file", &[], &|language| {
        if language == Language::Haskell { "module Empty where\n" } else { "" }.to_owned()
    })?;
    println!();
    Ok(())
}

fn cells(ours: &Measurement, theirs: Option<&Measurement>) -> String {
    let Some(theirs) = theirs else {
        return format!(
            " over {} s | over {:.0}× |",
            TIMEOUT.as_secs(),
            TIMEOUT.as_secs_f64() / ours.seconds
        );
    };
    let memory = theirs
        .megabytes
        .zip(ours.megabytes)
        .map(|(theirs, ours)| format!(", {:.1}×", theirs / ours));
    format!(" {theirs} | {:.1}×{} |", theirs.seconds / ours.seconds, memory.unwrap_or_default())
}
