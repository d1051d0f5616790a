//! One mistake at a known place, of the kinds that people make.

use std::ops::Range;

use fastrand::Rng;

use super::forms::{is_number, name};
use super::print::{MARK, Style, print};
use super::scope::Declared;
use super::tree::{APPLICATION, Level, Node, Sort};
use super::{Program, prelude};

/// A program with fewer numeric literals is passed over.
const FEWEST_NUMBERS: usize = 8;

/// A change to a node, or `None` if it does not apply there.
type Change = fn(&Node, &mut Rng) -> Option<Node>;

const KINDS: [(&str, Change); 9] = [
    ("no number for a number", |node, rng| {
        is_number(node).then(|| leaf(node, &["'c'", "True", "\"1\"", "[]"], rng))
    }),
    ("a number for no number", |node, rng| {
        let is_constant = node.template.starts_with(['\'', '"']) || node.template == "True";
        (is_constant || node.template == "False").then(|| leaf(node, &["0", "1", "2.5"], rng))
    }),
    ("a fraction for a whole number", |node, rng| {
        node.template.parse::<u8>().is_ok().then(|| leaf(node, &["0.5", "2.0"], rng))
    }),
    ("a wrong variable", |node, _| {
        let is_variable = node.children.is_empty() && node.template.starts_with(['x', 'v']);
        node.decoy.as_deref().filter(|_| is_variable).map(name)
    }),
    ("a wrong operator", |node, rng| {
        let is_infix = node.sort == Sort::Term && matches!(node.level, Level::Infix(_));
        let operator = rng.choice(["+", "*", "/", "++", ":", "==", "&&"])?;
        let template = format!("({{app}} {operator} {{app}})");
        (is_infix && node.children.len() == 2)
            .then(|| Node::term(Level::Atom, &template, node.children.clone()))
    }),
    ("a missing argument", |node, rng| {
        with_arguments(node, |arguments| drop(arguments.remove(rng.usize(..arguments.len()))))
    }),
    ("an extra argument", |node, rng| {
        let variable = node.decoy.as_deref().filter(|_| rng.bool());
        let extra = variable.map_or(Node::leaf(Sort::Term, "1"), name);
        with_arguments(node, |arguments| arguments.insert(rng.usize(..=arguments.len()), extra))
    }),
    ("swapped arguments", |node, _| with_arguments(node, |arguments| arguments.reverse())),
    ("a list for its element", |node, _| {
        let is_small = node.sort == Sort::Term && node.children.is_empty();
        is_small.then(|| Node::term(Level::Atom, "[{}]", [node.clone()]))
    }),
];

/// A program that was meant to be well typed in every edition, with one change.
pub struct Mistake {
    /// What was changed, in a few words.
    pub kind: &'static str,
    /// The program before the change.
    pub original: String,
    /// The program after it.
    pub source: String,
    /// The changed term or pattern in `source`. For an argument or an operator, it is the whole
    /// call.
    pub place: Range<usize>,
}

impl Mistake {
    /// One mistake of each kind that has a place in the seed's program.
    pub fn all_from_seed(seed: u64) -> Vec<Mistake> {
        let mut rng = Rng::with_seed(seed);
        let declared = Declared { favours_numbers: true, ..prelude::declared(hm::Edition::One) };
        let mut programs = std::iter::repeat_with(|| Program::over(&declared, &mut rng));
        let program = programs.find(has_plenty_of_numbers).expect("the search has no end");
        let nodes = program.declarations.descendants();
        let mistakes = KINDS.into_iter().filter_map(|(kind, change)| {
            let changes = nodes.iter().filter_map(|(path, node)| {
                Some((
                    path,
                    change(node, &mut rng).filter(|new| {
                        new.template != node.template || new.children != node.children
                    })?,
                ))
            });
            let changes = Vec::from_iter(changes);
            let (path, changed) = rng.choice(changes)?;
            let mut mutant = program.declarations.clone();
            let template = format!("{MARK}{{}}{MARK}");
            *mutant.at(path) = Node::new(changed.sort, changed.level, &template, [changed]);
            let marked = print(&mutant, Style::Layout);
            let place = marked.find(MARK)?..marked.rfind(MARK)? - MARK.len_utf8();
            Some(Mistake {
                kind,
                original: program.source(),
                source: marked.replace(MARK, ""),
                place,
            })
        });
        mistakes.collect()
    }
}

/// A program's own instance of `Num` would make it unclear what is no number.
fn has_plenty_of_numbers(program: &Program) -> bool {
    let mut numbers = 0;
    program.declarations.visit(&mut |node| numbers += usize::from(is_number(node)));
    let is_instance_of_num = |item: &Node| {
        item.template.starts_with("instance") && item.children[1].children[0].template == "Num"
    };
    numbers >= FEWEST_NUMBERS && !program.declarations.children.iter().any(is_instance_of_num)
}

/// One of the texts, as a node of the same sort.
fn leaf(node: &Node, texts: &[&str], rng: &mut Rng) -> Node {
    Node::leaf(node.sort, texts[rng.usize(..texts.len())])
}

fn with_arguments(node: &Node, change: impl FnOnce(&mut Vec<Node>)) -> Option<Node> {
    (node.sort == Sort::Term && node.template == APPLICATION).then(|| {
        let mut call = node.clone();
        change(&mut call.children[1].children);
        call
    })
}
