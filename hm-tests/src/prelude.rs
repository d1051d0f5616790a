//! Generates `prelude.hm` and `prelude_2.hm`, in `hm-core/src/api`, from the library's source.
//!
//! The generator works on text and never loads the prelude, so it can replace a broken file. Every
//! process parses its output, so neighbours that have the same type share one signature.

use hm_core::library::{self, PRIMITIVES, Prelude, Topic, first_line, paragraphs};

const HEADER: &str = "\
-- This file is generated from hm-core/src/library. Do not edit it. To renew it, run
--   HM_BLESS=1 cargo test --workspace --test suite -- prelude::the_declarations
-- The prelude's names and types never change: a new name could alter what `r.name` means.
";

/// The prelude declares instances for tuples up to this size. The library can define larger ones.
const LARGEST_TUPLE: usize = 7;

/// Instances share a line only while it has at most this many bytes.
const LINE_BYTES: usize = 120;

/// Returns the declarations of what one edition adds to the prelude.
pub fn generate(prelude: &Prelude) -> String {
    let declarations = Vec::from_iter(paragraphs(prelude.declarations).map(str::to_owned));
    let classes = paragraphs(prelude.declarations).flat_map(library::topics).filter_map(|topic| {
        let Topic::Class(class) = topic else { return None };
        Some(class)
    });
    // Messages list types in order of declaration, and the abstract ones belong at the end.
    let first_abstract = declarations.iter().take_while(|text| !text.starts_with("data ")).count();
    let (before, after) = declarations.split_at(first_abstract);
    let sections = [&[HEADER.to_owned()], before, &[deriving_types(prelude)], after].concat();
    let sections = sections.into_iter().chain(classes.map(|class| instances(prelude, class)));
    let sections = sections.chain(prelude.definitions.iter().copied().map(externs));
    Vec::from_iter(sections.filter(|text| !text.is_empty())).join("\n")
}

/// Returns the line that says what each public paragraph defines.
fn first_lines(prelude: &Prelude) -> impl Iterator<Item = &'static str> {
    prelude.definitions.iter().copied().flat_map(paragraphs).map(first_line)
}

/// Declares the types that derive instances, without their `deriving` clauses.
fn deriving_types(prelude: &Prelude) -> String {
    let types = first_lines(prelude).filter_map(|line| Some(line.split_once(" deriving ")?.0));
    // `Bool` is built in, and the library declares it only to derive its instances.
    types.filter(|data| !data.starts_with("data Bool ")).flat_map(|data| [data, "\n"]).collect()
}

/// Declares the instances of a class. Those without a context come first, and share lines.
fn instances(prelude: &Prelude, class: &str) -> String {
    let written = first_lines(prelude).filter_map(|line| written_head(line, class));
    let derived = first_lines(prelude).filter_map(|line| derived_head(line, class));
    let tuples = (2..=LARGEST_TUPLE).filter_map(|size| tuple_head(size, class));
    let (constrained, plain): (Vec<String>, Vec<String>) =
        written.chain(derived).chain(tuples).partition(|head| head.contains(" => "));
    let mut lines: Vec<String> = Vec::new();
    for head in plain {
        match lines.last_mut() {
            Some(line) if line.len() + "; ".len() + head.len() <= LINE_BYTES => {
                line.extend(["; ", &head]);
            }
            _ => lines.push(head),
        }
    }
    lines.into_iter().chain(constrained).map(|line| line + "\n").collect()
}

/// Returns the head on `line`, if that starts an instance of `class` for a type that programs see.
fn written_head(line: &str, class: &str) -> Option<String> {
    let [Topic::Instance(own_class, ty)] = library::topics(line)[..] else { return None };
    let is_hidden =
        paragraphs(PRIMITIVES).any(|primitive| library::topics(primitive) == [Topic::Data(ty)]);
    (own_class == class && !is_hidden).then(|| line.trim_end_matches(" where").to_owned())
}

/// Returns the head of the instance of `class`, if `line` declares a type that derives it. The
/// context puts each parameter of the type in the class.
fn derived_head(line: &str, class: &str) -> Option<String> {
    let (data, classes) = line.strip_prefix("data ")?.split_once(" deriving ")?;
    classes.trim_matches(['(', ')']).split(", ").find(|&derived| derived == class)?;
    let ty = data.split_once(" = ")?.0;
    let context = Vec::from_iter(ty.split(' ').skip(1).map(|name| format!("{class} {name}")));
    Some(match &context[..] {
        [] => format!("instance {class} {ty}"),
        [constraint] => format!("instance {constraint} => {class} ({ty})"),
        _ => format!("instance ({}) => {class} ({ty})", context.join(", ")),
    })
}

/// Returns the head of the instance of `class` for tuples of this size, if the library has one. Its
/// variables `a1`, `a2` and so on become letters, as in the other heads.
fn tuple_head(size: usize, class: &str) -> Option<String> {
    let text = library::paragraph(Topic::Instance(class, &format!("({})", ",".repeat(size - 1))))?;
    // A paragraph of the second edition starts with a pragma, and has been listed as written.
    let head = written_head(first_line(&text), class)?;
    Some((1..=size).zip('a'..).fold(head, |head, (number, letter)| {
        head.replace(&format!("a{number}"), &letter.to_string())
    }))
}

/// Declares the functions of one source, in its order.
fn externs(source: &str) -> String {
    let signatures =
        Vec::from_iter(paragraphs(source).filter_map(|text| first_line(text).split_once(" :: ")));
    let declare = |group: &[(&str, &str)]| {
        let names = Vec::from_iter(group.iter().map(|&(names, _)| names));
        format!("extern {} :: {}\n", names.join(", "), group[0].1)
    };
    signatures.chunk_by(|left, right| left.1 == right.1).map(declare).collect()
}
