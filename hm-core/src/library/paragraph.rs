//! Splits the library's sources into paragraphs, and finds what each one defines, without parsing
//! them.

/// Something that a paragraph defines, according to its first line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topic<'a> {
    /// A function or a constant.
    Value(&'a str),
    /// The default methods of a class.
    Class(&'a str),
    /// An instance, as the names of its class and its type constructor.
    Instance(&'a str, &'a str),
    /// The derived instances of a type.
    Data(&'a str),
}

/// Returns the runs of lines between blank lines, each without its leading comments.
pub fn paragraphs(source: &str) -> impl Iterator<Item = &str> {
    let (mut offset, mut lines) = (0, source.split_inclusive('\n'));
    std::iter::from_fn(move || {
        let mut start = None;
        for line in lines.by_ref() {
            let line_start = offset;
            offset += line.len();
            match (start, line.trim_ascii_end()) {
                (Some(start), "") => return Some(&source[start..line_start]),
                (None, code) if !code.is_empty() && !code.starts_with("--") => {
                    start = Some(line_start)
                }
                _ => {}
            }
        }
        start.map(|start| &source[start..])
    })
}

/// Returns the line that says what a paragraph defines.
pub fn first_line(paragraph: &str) -> &str {
    paragraph.lines().next().unwrap_or_default()
}

/// Returns what a paragraph defines.
pub fn topics(paragraph: &str) -> Vec<Topic<'_>> {
    let line = first_line(paragraph);
    let (keyword, rest) = line.split_once(' ').unwrap_or_default();
    let head = rest.split_once("=> ").map_or(rest, |parts| parts.1);
    let (name, arguments) = head.split_once(' ').unwrap_or((head, ""));
    match keyword {
        "class" => vec![Topic::Class(name)],
        "data" => vec![Topic::Data(name)],
        "instance" => {
            vec![Topic::Instance(name, constructor(arguments.trim_end_matches(" where")))]
        }
        _ => {
            let names = line.split_once(" ::").unwrap_or_default().0.split(", ");
            names.map(|name| Topic::Value(name.trim_matches(['(', ')']))).collect()
        }
    }
}

/// Returns the name of the type constructor in an instance's type.
fn constructor(ty: &str) -> &str {
    const TUPLES: [&str; 6] = ["(,)", "(,,)", "(,,,)", "(,,,,)", "(,,,,,)", "(,,,,,,)"];
    match (ty, ty.matches(',').count()) {
        ("()", _) => ty,
        (_, 0) if ty.starts_with('[') => "[]",
        (_, 0) => ty.split(['(', ')', ' ']).find(|word| !word.is_empty()).unwrap_or(ty),
        (_, commas) => TUPLES[commas - 1],
    }
}
