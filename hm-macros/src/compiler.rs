//! Reads the settings of the compilation from the arguments and environment of the process that the
//! macros run in.

use std::path::PathBuf;

/// Returns the values that rustc was given for an option. In an editor there are none.
pub fn option_values(option: &str) -> Vec<String> {
    let arguments: Vec<String> =
        std::env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect();
    let value = |pair: &[String]| {
        let joined = pair[1].strip_prefix(option).and_then(|rest| rest.strip_prefix('='));
        joined.or((pair[0] == option).then_some(&pair[1])).map(str::to_owned)
    };
    arguments.windows(2).filter_map(value).collect()
}

/// Returns the edition of the crate being compiled. Without the option, as in an editor, it is
/// 2015.
pub fn edition() -> u32 {
    option_values("--edition").last().and_then(|edition| edition.parse().ok()).unwrap_or(2015)
}

/// Returns the folder of the package being compiled.
pub fn package() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into()
}

/// Returns the name under which the crate being compiled depends on `hm-infer`. A derive macro has
/// no `$crate` to tell it.
#[cfg(feature = "run")]
pub fn name_of_hm() -> Option<String> {
    let is_ours = |path: &str| {
        let file = std::path::Path::new(path).file_stem().and_then(|stem| stem.to_str());
        file.is_some_and(|stem| stem.split('-').next() == Some("libhm"))
    };
    let name = |value: String| {
        let (name, _) = value.split_once('=').filter(|pair| is_ours(pair.1))?;
        Some(name.rsplit(':').next()?.to_owned())
    };
    option_values("--extern").into_iter().find_map(name)
}
