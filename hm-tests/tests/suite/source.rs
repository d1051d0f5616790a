//! A rule about our own source that no lint checks.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use hm_tests::command::workspace;

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] })
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .collect()
}

/// Returns the type or trait that a line declares. An indented `type` is an associated one.
fn declared_type(line: &str) -> Option<&str> {
    let mut words = line.split_whitespace().skip_while(|word| word.starts_with("pub"));
    let is_declaration = match words.next()? {
        "struct" | "enum" | "trait" => true,
        "type" => !line.starts_with(' '),
        _ => false,
    };
    words.next().filter(|_| is_declaration)?.split(|c: char| !c.is_alphanumeric()).next()
}

#[test]
fn a_type_name_has_one_meaning_in_its_package() {
    let mut repeated = Vec::new();
    for package in ["hm-cli", "hm-core", "hm-explain", "hm-macros", "hm-native", "hm-run"] {
        let mut files_by_name = BTreeMap::<String, Vec<PathBuf>>::new();
        for file in rust_files(&workspace().join(package).join("src")) {
            for name in fs::read_to_string(&file).unwrap().lines().filter_map(declared_type) {
                files_by_name.entry(name.to_owned()).or_default().push(file.clone());
            }
        }
        repeated.extend(files_by_name.into_iter().filter(|(_, files)| files.len() > 1));
    }
    // `textbook` has its own form of these two, under the names that the papers use.
    let names = Vec::from_iter(repeated.iter().map(|(name, files)| (&**name, files.len())));
    assert_eq!(names, [("Scheme", 2), ("Type", 2)], "{repeated:#?}");
}
