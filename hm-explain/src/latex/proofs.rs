//! Draws the derivation as `bussproofs` trees. A premise that does not fit on the page is replaced
//! by a name, such as D₁, and gets a tree of its own further down.

use std::collections::VecDeque;

use super::escape::{escape, width};
use crate::derivation::{Derivation, Judgement};
use crate::quote;

/// The most judgements that are drawn. Later ones are left out.
pub const MAX_JUDGEMENTS: usize = 1000;
/// The widest tree, in typewriter characters. The page holds about 145, and the preamble shrinks a
/// tree that is wider than the page.
const MAX_WIDTH: usize = 165;
/// The tallest tree, in rules. It also caps the recursion of `Writer::rule`.
const MAX_HEIGHT: usize = 12;
/// The most characters of a type in a judgement.
const MAX_TYPE_CHARS: usize = 100;
/// The width that `Γ₁ ⊢` and `:` add to a judgement.
const JUDGEMENT_MARGIN: usize = 7;
/// The width that a label and a gap add to a rule.
const RULE_MARGIN: usize = 6;
/// The size of a name such as D₁.
const NAME_SIZE: Size = Size { width: 10, height: 1 };
/// The commands that draw a rule, for one to five premises. The package has none for more.
const RULES: [&str; 5] =
    ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];

#[derive(Clone, Copy, Default)]
struct Size {
    width: usize,
    height: usize,
}

struct Writer<'a> {
    judgements: &'a [Judgement<'a>],
    source: &'a str,
    failed: Option<usize>,
    /// For each judgement, whether its parent shows only its name, and it has a tree of its own.
    is_apart: Vec<bool>,
    /// The trees that are still to be written, each as its root and the number in its name.
    waiting: VecDeque<(usize, usize)>,
    names_given: usize,
    output: String,
}

/// Writes a `derivation` environment for each root and each named premise, and marks the rule of
/// the judgement `failed`.
pub fn proofs(tree: &Derivation<'_>, failed: Option<usize>, source: &str) -> String {
    let judgements = &tree.judgements[..tree.judgements.len().min(MAX_JUDGEMENTS)];
    let mut writer = Writer {
        judgements,
        source,
        failed,
        is_apart: vec![false; judgements.len()],
        waiting: VecDeque::new(),
        names_given: 0,
        output: String::new(),
    };
    writer.choose_what_stands_apart();
    for &root in tree.roots.iter().take_while(|&&root| root < judgements.len()) {
        writer.tree(root, "");
        while let Some((id, number)) = writer.waiting.pop_front() {
            writer.tree(id, &format!("${} =$", name(number)));
        }
    }
    writer.output
}

impl<'a> Writer<'a> {
    /// Sizes each rule after its premises, and gives the widest premises trees of their own until
    /// the others fit.
    fn choose_what_stands_apart(&mut self) {
        let mut sizes = vec![Size::default(); self.judgements.len()];
        for id in (0..sizes.len()).rev() {
            let (placed, others) = self.premises(id);
            let mut above = placed.iter().map(|&premise| sizes[premise].width).sum::<usize>()
                + if others.is_empty() { 0 } else { NAME_SIZE.width };
            let mut widest_first = placed.to_vec();
            widest_first.sort_by_key(|&premise| std::cmp::Reverse(sizes[premise].width));
            for premise in widest_first {
                if above > MAX_WIDTH || sizes[premise].height >= MAX_HEIGHT {
                    above = above + NAME_SIZE.width - sizes[premise].width;
                    (self.is_apart[premise], sizes[premise]) = (true, NAME_SIZE);
                }
            }
            let (code, ty) = self.conclusion(id);
            sizes[id] = Size {
                width: above.max(width(&code) + width(&ty) + JUDGEMENT_MARGIN) + RULE_MARGIN,
                height: 1 + placed.iter().map(|&premise| sizes[premise].height).max().unwrap_or(0),
            };
        }
    }

    /// Splits the premises into those that have a place of their own above the line, and those that
    /// share the last place.
    fn premises(&self, id: usize) -> (&'a [usize], &'a [usize]) {
        let all = &self.judgements[id].premises;
        let shown = &all[..all.partition_point(|&premise| premise < self.judgements.len())];
        let places = if all.len() > RULES.len() { RULES.len() - 1 } else { RULES.len() };
        shown.split_at(places.min(shown.len()))
    }

    fn conclusion(&self, id: usize) -> (String, String) {
        let Judgement { range, answer, .. } = &self.judgements[id];
        let ty = answer.map_or("?", |answer| answer.final_ty);
        (quote::excerpt(self.source, range), quote::clip(ty, MAX_TYPE_CHARS))
    }

    fn tree(&mut self, root: usize, name: &str) {
        self.output += &format!("\\begin{{derivation}}{{{name}}}\n");
        self.rule(root);
        self.output += "\\end{derivation}\n";
    }

    fn rule(&mut self, id: usize) {
        let (judgement, (placed, others)) = (&self.judgements[id], self.premises(id));
        for &premise in placed {
            if self.is_apart[premise] {
                let name = self.set_apart(&[premise]);
                self.output += &format!("\\AxiomC{{${name}$}}\n");
            } else {
                self.rule(premise);
            }
        }
        let mut rest = self.set_apart(others);
        if placed.len() + others.len() < judgement.premises.len() {
            rest += r"\;\cdots";
        }
        if !rest.is_empty() {
            self.output += &format!("\\AxiomC{{${rest}$}}\n");
        } else if placed.is_empty() {
            self.output += "\\AxiomC{}\n";
        }

        let command = RULES[(placed.len() + usize::from(!rest.is_empty())).saturating_sub(1)];
        let verdict = if self.failed == Some(id) { r" \textnormal{\textbf{fails}}" } else { "" };
        let (code, ty) = self.conclusion(id);
        self.output += &format!(
            "\\byrule{{{}{verdict}}}\\{command}{{\\judge{{{}}}{{{}}}{{{}}}}}\n",
            judgement.label(),
            environment_name(judgement.environment),
            escape(&code),
            escape(&ty),
        );
    }

    /// Queues a tree for each of `premises`, and returns their names.
    fn set_apart(&mut self, premises: &[usize]) -> String {
        let first = self.names_given + 1;
        self.waiting.extend(premises.iter().copied().zip(first..));
        self.names_given += premises.len();
        match premises.len() {
            0 => String::new(),
            1 => name(first),
            2 => format!(r"{} \quad {}", name(first), name(self.names_given)),
            _ => format!(r"{} \cdots {}", name(first), name(self.names_given)),
        }
    }
}

/// Returns Γ with its number, or ∅ for 0, in math mode.
pub fn environment_name(number: usize) -> String {
    if number == 0 { r"\emptyset".to_owned() } else { format!(r"\Gamma_{{{number}}}") }
}

fn name(number: usize) -> String {
    format!(r"\mathcal{{D}}_{{{number}}}")
}
