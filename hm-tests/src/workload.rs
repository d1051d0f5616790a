//! Benchmark programs. Each stresses one thing, and is the same work in every language.

pub mod long_names;
mod modules;
pub mod untrusted;

pub use modules::Imports;

/// A language that the programs can be written in.
#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    /// This project's.
    Hm,
    /// The same text under a module header.
    Haskell,
    /// OCaml.
    OCaml,
}

/// A family of programs, one for each size.
pub struct Shape {
    /// Its name in tables.
    pub name: &'static str,
    /// The size at which it is compared with other checkers, if it is.
    pub compared_at: Option<usize>,
    /// How many mistakes the program has, whatever its size.
    pub mistakes: usize,
    write: fn(usize, &Spelling) -> String,
}

/// Where the languages differ in the simple shapes.
struct Spelling {
    is_ocaml: bool,
    /// What starts a top-level definition.
    define: &'static str,
}

/// Every shape.
pub const SHAPES: [Shape; 17] = [
    Shape { name: "library", compared_at: Some(6000), mistakes: 0, write: library },
    Shape { name: "let-chain", compared_at: Some(10_000), mistakes: 0, write: let_chain },
    Shape { name: "wide-scope", compared_at: Some(10_000), mistakes: 0, write: wide_scope },
    Shape { name: "long-list", compared_at: Some(10_000), mistakes: 0, write: long_list },
    Shape { name: "rec-group", compared_at: Some(10_000), mistakes: 0, write: rec_group },
    Shape { name: "big-match", compared_at: Some(2000), mistakes: 0, write: big_match },
    Shape { name: "deep-type", compared_at: Some(1000), mistakes: 0, write: deep_type },
    Shape { name: "id-spine", compared_at: Some(1000), mistakes: 0, write: id_spine },
    Shape { name: "doubling", compared_at: Some(5), mistakes: 0, write: doubling },
    Shape { name: "many-instances", compared_at: None, mistakes: 0, write: many_instances },
    Shape { name: "long-context", compared_at: None, mistakes: 0, write: long_context },
    Shape { name: "deriving-ring", compared_at: None, mistakes: 0, write: deriving_ring },
    Shape { name: "wide-record", compared_at: None, mistakes: 0, write: wide_record },
    Shape { name: "dot-chain", compared_at: None, mistakes: 0, write: dot_chain },
    Shape { name: "waiting-fields", compared_at: None, mistakes: 0, write: waiting_fields },
    Shape { name: "few-errors", compared_at: None, mistakes: 5, write: few_errors },
    Shape { name: "odd-item", compared_at: None, mistakes: 1, write: odd_item },
];

impl Shape {
    /// The shape of this name.
    pub fn named(name: &str) -> Option<&'static Shape> {
        SHAPES.iter().find(|shape| shape.name == name)
    }

    /// The program of this size. It defines `result`, an `Int`.
    pub fn program(&self, size: usize, language: Language) -> String {
        let is_ocaml = language == Language::OCaml;
        let body =
            (self.write)(size, &Spelling { is_ocaml, define: if is_ocaml { "let " } else { "" } });
        if language == Language::Haskell {
            format!("module Main (result, main) where\nmain :: IO ()\nmain = return ()\n{body}")
        } else {
            body
        }
    }
}

fn each(
    range: impl Iterator<Item = usize>,
    separator: &str,
    item: impl Fn(usize) -> String,
) -> String {
    range.map(item).collect::<Vec<_>>().join(separator)
}

/// `size` lines of everyday list and tree code, in units of six. `#` is the unit's number, and `@`
/// that of the one before.
fn library(size: usize, &Spelling { is_ocaml, define }: &Spelling) -> String {
    let unit =
        if is_ocaml { include_str!("workload/unit.ml") } else { include_str!("workload/unit.hm") };
    let units = each(1..=size / 6, "", |n| {
        unit.replace('#', &n.to_string()).replace('@', &(n - 1).to_string())
    });
    format!("{define}use0 n = n + 1\n{units}{define}result = use{} 1\n", size / 6)
}

fn twice_the_last(size: usize) -> String {
    each(1..=size, "", |n| format!(" let f{n} x = f{0} (f{0} x) in\n", n - 1))
}

/// Polymorphic `let`s, each using the one before.
fn let_chain(size: usize, Spelling { define, .. }: &Spelling) -> String {
    format!("{define}result =\n let f0 x = x in\n{} f{size} 1\n", twice_the_last(size))
}

/// Quadratic for a checker that scans the scope to generalise.
fn wide_scope(size: usize, Spelling { define, .. }: &Spelling) -> String {
    let (parameters, margin) = (each(0..size, " ", |n| format!("p{n}")), " ".repeat(16));
    let lets = each(0..size, "", |n| format!("{margin}let g{n} y = (p{n}, y) in\n"));
    format!("{define}result = let f {parameters} =\n{lets}{margin}1 in 1\n")
}

fn long_list(size: usize, &Spelling { is_ocaml, define }: &Spelling) -> String {
    let (length, separator) = if is_ocaml { ("List.length", ";\n ") } else { ("length", ",\n ") };
    format!("{define}result = {length} [{}]\n", each(0..size, separator, |n| format!("({n}, [])")))
}

/// One ring of mutually recursive functions.
fn rec_group(size: usize, &Spelling { is_ocaml, define }: &Spelling) -> String {
    let (start, separator) = if is_ocaml { ("let rec ", "and ") } else { ("", "") };
    let ring = each(0..size, separator, |n| {
        format!("f{n} x k = if k < 1 then x else f{} x (k - 1)\n", (n + 1) % size)
    });
    format!("{start}{ring}{define}result = f0 1 1\n")
}

fn big_match(size: usize, &Spelling { is_ocaml, define }: &Spelling) -> String {
    let (data, case, bar) =
        if is_ocaml { ("type t", "match t with", "| ") } else { ("data T", "case t of", "") };
    let (constructors, arms) = (
        each(0..size, " | ", |n| format!("C{n}")),
        each(0..size, "", |n| format!(" {bar}C{n} -> {n}\n")),
    );
    format!("{data} = {constructors}\n{define}f t = {case}\n{arms}{define}result = f C0\n")
}

/// Quadratic for a checker that walks the whole type at each step.
fn deep_type(size: usize, Spelling { define, .. }: &Spelling) -> String {
    let lets = each(1..=size, "", |n| format!("    let x{n} = w x{} in\n", n - 1));
    format!("{define}w x = [x]\n{define}f x0 =\n{lets}    1\n{define}result = f 1\n")
}

/// Types that are exponential as trees and linear as graphs.
fn id_spine(size: usize, Spelling { define, .. }: &Spelling) -> String {
    format!("{define}i x = x\n{define}result = {}1\n", "i ".repeat(size))
}

/// Types that are doubly exponential as trees and exponential as graphs.
fn doubling(size: usize, Spelling { define, .. }: &Spelling) -> String {
    format!(
        "{define}result =\n let f0 x = (x, x) in\n{} snd (f{size} 1, 1)\n",
        twice_the_last(size)
    )
}

/// `size` lines: a type, an instance for it and a use of that, over and over.
fn many_instances(size: usize, _: &Spelling) -> String {
    let unit = |n| {
        format!(
            "data T{n} a = T{n} a deriving (Eq, Show)\ninstance Size a => Size (T{n} a) where size (T{n} x) = 1 + size x\nuse{n} x = size (T{n} (T0 x))\n"
        )
    };
    format!(
        "class Size a where size :: a -> Int\ninstance Size Int where size _ = 1\n{}result = use0 1\n",
        each(0..size / 3, "", unit)
    )
}

/// A function with two constraints on each of `size` variables, inferred and then checked.
fn long_context(size: usize, _: &Spelling) -> String {
    let parameters = each(0..size, " ", |n| format!("p{n}"));
    let uses = each(0..size, ",\n ", |n| format!("show (p{n} == p{n}, max p{n} p{n})"));
    let (context, arrows) = (
        each(0..size, ", ", |n| format!("Ord a{n}, Show a{n}")),
        each(0..size, "", |n| format!("a{n} -> ")),
    );
    format!(
        "inferred {parameters} = [{uses}]\ndeclared :: ({context}) => {arrows}[String]\ndeclared = inferred\nresult = length (declared {})\n",
        "1 ".repeat(size)
    )
}

/// Mutually recursive types whose derived contexts must spread round the whole ring.
fn deriving_ring(size: usize, _: &Spelling) -> String {
    let ring =
        each(0..size - 1, "", |n| format!("data T{n} a = T{n} (T{} a) deriving Eq\n", n + 1));
    format!(
        "{ring}data T{} a = Stop a | Again (T0 a) deriving Eq\nsame x = T0 x == T0 x\nresult = 1\n",
        size - 1
    )
}

/// A record of `size` fields, each of which is given, read, selected, matched and updated.
fn wide_record(size: usize, _: &Spelling) -> String {
    let (declared, given) = (
        each(0..size, ",\n ", |n| format!("x{n} :: a")),
        each(0..size, ",\n ", |n| format!("x{n} = {n}")),
    );
    let uses = each(0..size, "", |n| {
        format!("use{n} r@R {{ x{n} = v }} = r {{ x{n} = r.x{n} + v + wide.x{n} }}\n")
    });
    let selectors = each(0..size, ",\n ", |n| format!("x{n}"));
    format!(
        "data R a = R {{ {declared} }} deriving (Eq, Show)\nwide = R {{ {given} }}\n{uses}result = sum (map ($ wide) [{selectors}])\n"
    )
}

/// `size` dots in a row, on a record that is known and on one that is known only at a later use.
fn dot_chain(size: usize, _: &Spelling) -> String {
    let dots = ".next".repeat(size);
    format!(
        "data Node = Node {{ next :: Node, value :: Int }}\nring = Node ring 1\nfar r = r{dots}.value\nresult = far ring + ring{dots}.value\n"
    )
}

/// `size` field constraints that wait in one definition. A use then solves them, and each record is
/// known only from the constraint that comes after its own.
fn waiting_fields(size: usize, _: &Spelling) -> String {
    let (parameters, links) = (
        each(0..size, " ", |n| format!("p{n}")),
        each(0..size, ",\n ", |n| format!("length [p{n}, p{}.next]", n + 1)),
    );
    format!(
        "data Node = Node {{ next :: Node }}\nring = Node ring\nlinked {parameters} p{size} = sum [{links}]\nresult = linked {}ring\n",
        "undefined ".repeat(size)
    )
}

/// The library, with mistakes of different kinds spread through it.
fn few_errors(size: usize, spelling: &Spelling) -> String {
    let mistakes = [
        "bad1 = not 1",
        "bad2 = lenght []",
        "bad3 = 1 + * 2",
        "bad4 = map [1] even",
        "bad5 x = x x",
    ];
    let mut lines: Vec<String> =
        library(size, spelling).lines().map(|line| format!("{line}\n")).collect();
    for (index, mistake) in mistakes.iter().enumerate() {
        lines.insert(size / mistakes.len() * index, format!("{mistake}\n"));
    }
    lines.concat()
}

/// One huge definition, whose first item disagrees with all the others.
fn odd_item(size: usize, _: &Spelling) -> String {
    format!("result = length [True, {}]\n", each(0..size, ",\n ", |n| n.to_string()))
}
