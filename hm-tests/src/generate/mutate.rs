//! Near misses: one small change to a program, which may or may not leave it well typed.

use fastrand::Rng;
use hm::Edition;

use super::forms::{ANNOTATION, HAS_FIELD, MISSPELT_LABEL, UPDATE, is_label, label, name};
use super::tree::{APPLICATION, Level, Node, Sort};

const TERMS: &str = "1 1.5 'c' True () [] Nothing id show minBound undefined return (==) negate";
const PATTERNS: &str = "_ 0 'c' True () [] Nothing Just";
const TYPES: &str = "Int Bool () [] Maybe Either IO (->) String z";
const CLASSES: &str = "Eq Ord Show Read Enum Bounded Num Functor Monad";

/// What a mutation in edition 2 may also put in place of a node of each sort.
const NUMERIC: [(Sort, &str); 4] = [
    (Sort::Term, "2 0.5 (-1) pi div (/) sqrt round fromIntegral length mempty (<>)"),
    (Sort::Pattern, "1 0.5 (-1) (-2.5)"),
    (Sort::Type, "Int Double"),
    (Sort::Class, "Num Real Integral Fractional Floating RealFrac RealFloat Semigroup Monoid"),
];

/// What a mutation changes. Choosing this first gives the few contexts of a program as much
/// attention as its many terms.
const TARGETS: [fn(&Node) -> bool; 18] = [
    |it| it.sort == Sort::Term,
    |it| it.sort == Sort::Term,
    |it| it.sort == Sort::Term,
    |it| it.sort == Sort::Pattern,
    |it| it.sort == Sort::Type,
    |it| it.sort == Sort::Type && it.children.is_empty(),
    |it| it.sort == Sort::Class,
    |it| it.sort == Sort::Fixity,
    |it| it.can_lose_a_child(),
    |it| it.can_lose_a_child() && it.children[0].sort == Sort::Constraint,
    |it| it.can_lose_a_child() && it.sort == Sort::Block,
    |it| it.sort == Sort::Each && it.template.contains("deriving"),
    |it| it.sort == Sort::Label,
    |it| it.sort == Sort::Label,
    |it| it.sort == Sort::Fields && it.can_lose_a_child(),
    |it| it.sort == Sort::Term && it.children.iter().any(|it| it.sort == Sort::Label),
    |it| it.template == HAS_FIELD,
    |it| annotated_record(it).is_some(),
];

pub(super) fn mutate(program: &Node, edition: Edition, rng: &mut Rng) -> Node {
    // An earlier mutation may have removed the only declaration.
    if program.children.is_empty() {
        return program.clone();
    }
    let nodes = program.descendants();
    loop {
        let is_target = TARGETS[rng.usize(..TARGETS.len())];
        let targets: Vec<_> = nodes.iter().filter(|it| is_target(it.1)).collect();
        let Some((path, node)) = rng.choice(targets) else { continue };
        // Types, classes and labels have no local scope, so any other in the program will do.
        let peers = nodes.iter().filter(|it| it.1.sort == node.sort && it.1.children.is_empty());
        let peer = rng.choice(peers.collect::<Vec<_>>()).map(|it| it.1.clone());
        let changed = match NUMERIC.iter().find(|it| it.0 == node.sort) {
            Some(&(sort, words)) if edition >= Edition::Two && rng.u8(..3) == 0 => {
                any_of(sort, words, rng)
            }
            _ => change((*node).clone(), peer, rng),
        };
        if changed != **node {
            let mut mutant = program.clone();
            *mutant.at(path) = changed;
            return mutant;
        }
    }
}

fn change(mut node: Node, peer: Option<Node>, rng: &mut Rng) -> Node {
    if let Some(path) = annotated_record(&node).filter(|_| rng.u8(..4) > 0) {
        let record = node.at(path);
        while record.template == ANNOTATION {
            *record = record.children.remove(0);
        }
        return node;
    }
    let decoy = name(node.decoy.as_deref().unwrap_or("id"));
    match (node.sort, rng.u8(..8), peer) {
        (Sort::Term, 0..3, _) => decoy,
        (Sort::Term, 3, _) => Node::apply(node, vec![decoy]),
        (Sort::Term, 4, _) => Node::apply(decoy, vec![node]),
        (Sort::Term, 5, _) => {
            let template = ["[{}]", "(\\_ -> {})", "({op} :: z)", "({op} :: Num z => z)"];
            Node::term(Level::Atom, template[rng.usize(..template.len())], [node])
        }
        (Sort::Term, ..) => any_of(Sort::Term, TERMS, rng),
        (Sort::Pattern, 0..3, _) => Node::new(Sort::Pattern, Level::Atom, "[{}]", [node]),
        (Sort::Pattern, ..) => any_of(Sort::Pattern, PATTERNS, rng),
        (Sort::Type | Sort::Class, 0..4, Some(peer)) | (Sort::Label, 0..6, Some(peer)) => peer,
        (Sort::Label, ..) => label(MISSPELT_LABEL),
        (Sort::Fields, 0..3, _) => {
            node.children.extend(rng.choice(&node.children).cloned());
            node
        }
        (Sort::Constraint, 0, _) => {
            node.children.swap(0, 2);
            node
        }
        (Sort::Constraint, ..) => {
            node.children[2] = any_of(Sort::Type, TYPES, rng);
            node
        }
        (Sort::Type, 4, _) => Node::apply(node, vec![any_of(Sort::Type, TYPES, rng)]),
        (Sort::Type, 5, _) => Node::new(Sort::Type, Level::Atom, "[{}]", [node]),
        (Sort::Type, ..) => any_of(Sort::Type, TYPES, rng),
        (Sort::Class, ..) => any_of(Sort::Class, CLASSES, rng),
        (Sort::Fixity, ..) => {
            let suffix = ["", "l", "r"][rng.usize(..3)];
            Node::leaf(Sort::Fixity, &format!("infix{suffix} {}", rng.u8(..10)))
        }
        (Sort::Each, ..) if node.template.contains("deriving") => {
            node.children = vec![any_of(Sort::Class, CLASSES, rng)];
            node
        }
        // Arguments, fields and parameters bind nothing for each other, so they can trade places.
        (Sort::Each, 0..3, _) => {
            node.children.reverse();
            node
        }
        _ => {
            node.children.remove(rng.usize(..node.children.len()));
            node
        }
    }
}

/// The way from an update or an applied selector to its record, if that has an annotation.
fn annotated_record(node: &Node) -> Option<&'static [usize]> {
    let (record, path): (_, &[usize]) = match (node.sort, node.template.as_str()) {
        (Sort::Term, UPDATE) => (&node.children[0], &[0]),
        (Sort::Term, APPLICATION) if is_label(&node.children[0].template) => {
            (node.children[1].children.first()?, &[1, 0])
        }
        _ => return None,
    };
    (record.template == ANNOTATION).then_some(path)
}

fn any_of(sort: Sort, words: &str, rng: &mut Rng) -> Node {
    let words: Vec<&str> = words.split(' ').collect();
    Node::leaf(sort, words[rng.usize(..words.len())])
}
