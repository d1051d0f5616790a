//! hm, in this process.

/// The shown value of a snippet.
pub fn run(_source: &str) -> Result<String, String> {
    Err("hm cannot run programs yet".to_owned())
}
