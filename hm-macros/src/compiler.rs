//! What can be learnt of the compilation from the process that the macros run in.

use std::path::PathBuf;

/// The values that rustc was given for an option. In an editor there are none.
pub fn option_values(option: &str) -> Vec<String> {
    let arguments: Vec<String> =
        std::env::args_os().map(|it| it.to_string_lossy().into_owned()).collect();
    let value = |pair: &[String]| {
        let joined = pair[1].strip_prefix(option).and_then(|it| it.strip_prefix('='));
        joined.or((pair[0] == option).then_some(&pair[1])).map(str::to_owned)
    };
    arguments.windows(2).filter_map(value).collect()
}

/// With no option it is 2015, which is also the answer in an editor.
pub fn edition() -> u32 {
    option_values("--edition").last().and_then(|edition| edition.parse().ok()).unwrap_or(2015)
}

/// The folder of the package being compiled.
pub fn package() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into()
}

/// The name that the crate being compiled knows `hm-infer` by. A derive has no `$crate` to ask.
#[cfg(feature = "run")]
pub fn name_of_hm() -> Option<String> {
    let is_ours = |path: &str| {
        let file = std::path::Path::new(path).file_stem().and_then(|it| it.to_str());
        file.is_some_and(|it| it.split('-').next() == Some("libhm"))
    };
    let name = |it: String| {
        let (name, _) = it.split_once('=').filter(|it| is_ours(it.1))?;
        Some(name.rsplit(':').next()?.to_owned())
    };
    option_values("--extern").into_iter().find_map(name)
}
