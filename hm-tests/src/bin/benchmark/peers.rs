//! `hm check` beside the type checkers of OCaml and GHC, if they are installed.

use std::ffi::OsString;
use std::path::Path;

use hm_tests::workload::{Language, SHAPES};

use crate::measure::{Measurement, TIMEOUT, measure, measure_hm, quiet, write};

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

    for (shape, size) in SHAPES.iter().filter_map(|shape| Some((shape, shape.compared_at?))) {
        let ours = measure_hm(hm, folder, &shape.program(size, Language::Hm), false)?;
        let cells = peers.iter().map(|peer| {
            // OCaml's checker needs a deep stack for these programs.
            let shell = ["sh", "-c", "ulimit -s unlimited; exec \"$@\"", "sh"];
            cells(
                &ours,
                peer,
                &shell,
                write(folder, peer.file, &shape.program(size, peer.language))?,
            )
        });
        println!("| {} {size} | {ours} |{}", shape.name, cells.collect::<Result<String, _>>()?);
    }
    let ours = measure_hm(hm, folder, "", false)?;
    let cells = peers.iter().map(|peer| {
        let empty = if peer.language == Language::Haskell { "module Empty where\n" } else { "" };
        cells(&ours, peer, &[], write(folder, peer.file, empty)?)
    });
    println!("| empty file | {ours} |{}\n", cells.collect::<Result<String, _>>()?);
    Ok(())
}

fn cells(
    ours: &Measurement,
    peer: &Peer,
    launcher: &[&str],
    file: OsString,
) -> Result<String, String> {
    let words: Vec<OsString> =
        launcher.iter().chain(peer.words).map(OsString::from).chain([file]).collect();
    Ok(match measure(&words, 0)? {
        Some(theirs) => {
            let memory = theirs
                .megabytes
                .zip(ours.megabytes)
                .map(|(theirs, ours)| format!(", {:.1}×", theirs / ours));
            format!(
                " {theirs} | {:.1}×{} |",
                theirs.seconds / ours.seconds,
                memory.unwrap_or_default()
            )
        }
        None => format!(
            " over {} s | over {:.0}× |",
            TIMEOUT.as_secs(),
            TIMEOUT.as_secs_f64() / ours.seconds
        ),
    })
}
