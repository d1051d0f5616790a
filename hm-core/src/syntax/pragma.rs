//! The `LANGUAGE` pragmas that may start a program.

/// What the pragmas ask for.
#[derive(Clone, Copy, Default)]
pub struct Pragmas {
    pub has_record_dot: bool,
}

/// The extensions that are always on.
const BUILT_IN: [&str; 2] = ["NamedFieldPuns", "DuplicateRecordFields"];
const RECORD_DOT: &str = "OverloadedRecordDot";

impl Pragmas {
    /// If `text` starts with a pragma that names only known extensions, gives its length.
    pub fn read(&mut self, text: &str) -> Option<usize> {
        let (inside, after) = text.strip_prefix("{-#")?.split_once("#-}")?;
        let (keyword, list) = inside.trim_start().split_once(char::is_whitespace)?;
        let mut extensions = list.split(',').map(str::trim);
        let is_known = keyword.eq_ignore_ascii_case("LANGUAGE")
            && extensions.clone().all(|it| it == RECORD_DOT || BUILT_IN.contains(&it));
        self.has_record_dot |= is_known && extensions.any(|it| it == RECORD_DOT);
        is_known.then_some(text.len() - after.len())
    }
}
