//! Reading the output of `-ddump-types`.

use std::collections::BTreeMap;

use super::answer::{Answer, bare};
use super::declarations::Declarations;
use crate::generate::types::Scheme;

/// The answer for an accepted program.
pub(super) fn read(dump: &str, declarations: &Declarations) -> Answer {
    let mut schemes = BTreeMap::new();
    for entry in signatures(dump) {
        let Some((name, text)) = entry.split_once(" :: ") else {
            return Answer::Broken(format!("cannot read `{entry}`"));
        };
        let scheme = Scheme::read(text).map(|it| declarations.normalize(&it));
        match scheme.and_then(|it| it.to_string().parse().ok()) {
            Some(scheme) => schemes.insert(bare(name), scheme),
            None => return Answer::Broken(format!("cannot read `{entry}`")),
        };
    }
    schemes.retain(|name, _| !declarations.methods.contains(name));
    Answer::Accepted(schemes)
}

/// The entries under `TYPE SIGNATURES`, each on one line.
fn signatures(dump: &str) -> Vec<String> {
    let section = dump.lines().skip_while(|&it| it != "TYPE SIGNATURES").skip(1);
    let mut entries: Vec<String> = Vec::new();
    for line in section.take_while(|it| it.starts_with(' ')) {
        match entries.last_mut() {
            Some(entry) if line.starts_with("   ") => *entry += &format!(" {}", line.trim()),
            _ => entries.push(line.trim().to_owned()),
        }
    }
    entries
}
