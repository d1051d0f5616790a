//! The derivation as `bussproofs` trees. A premise that does not fit on the page becomes a name,
//! such as D₁, and gets a tree of its own further down.

use std::collections::VecDeque;

use super::escape::{escape, width};
use crate::derivation::{Derivation, Judgement};
use crate::quote;

/// Later judgements are left out.
pub const MOST_JUDGEMENTS: usize = 1000;
/// In typewriter characters. The page holds about 145, and the preamble shrinks a wider tree.
const WIDEST: usize = 165;
/// In rules. It also caps the recursion of `Writer::rule`.
const TALLEST: usize = 12;
const LONGEST_TYPE: usize = 100;
/// What `Γ₁ ⊢` and `:` add to a judgement, and a label and a gap to a rule.
const JUDGEMENT_MARGIN: usize = 7;
const RULE_MARGIN: usize = 6;
const NAME: Size = Size { width: 10, height: 1 };
/// The commands for a rule, by its number of premises. The package has none for more than five.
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
    /// For each judgement, whether its parent only names it.
    is_apart: Vec<bool>,
    /// The trees still to write, with their numbers.
    waiting: VecDeque<(usize, usize)>,
    names_given: usize,
    output: String,
}

/// A `derivation` environment for each root and each named premise. The rule `failed` is marked.
pub fn proofs(tree: &Derivation<'_>, failed: Option<usize>, source: &str) -> String {
    let judgements = &tree.judgements[..tree.judgements.len().min(MOST_JUDGEMENTS)];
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
    /// Sizes each rule after its premises, and sets the widest apart until the others fit.
    fn choose_what_stands_apart(&mut self) {
        let mut sizes = vec![Size::default(); self.judgements.len()];
        for id in (0..sizes.len()).rev() {
            let (placed, others) = self.premises(id);
            let mut above = placed.iter().map(|&it| sizes[it].width).sum::<usize>()
                + if others.is_empty() { 0 } else { NAME.width };
            let mut widest_first = placed.to_vec();
            widest_first.sort_by_key(|&it| std::cmp::Reverse(sizes[it].width));
            for premise in widest_first {
                if above > WIDEST || sizes[premise].height >= TALLEST {
                    above = above + NAME.width - sizes[premise].width;
                    (self.is_apart[premise], sizes[premise]) = (true, NAME);
                }
            }
            let (code, ty) = self.conclusion(id);
            sizes[id] = Size {
                width: above.max(width(&code) + width(&ty) + JUDGEMENT_MARGIN) + RULE_MARGIN,
                height: 1 + placed.iter().map(|&it| sizes[it].height).max().unwrap_or(0),
            };
        }
    }

    /// The premises that have a place of their own above the line, and those that share the last.
    fn premises(&self, id: usize) -> (&'a [usize], &'a [usize]) {
        let all = &self.judgements[id].premises;
        let shown = &all[..all.partition_point(|&it| it < self.judgements.len())];
        let places = if all.len() > RULES.len() { RULES.len() - 1 } else { RULES.len() };
        shown.split_at(places.min(shown.len()))
    }

    fn conclusion(&self, id: usize) -> (String, String) {
        let Judgement { range, answer, .. } = &self.judgements[id];
        let ty = answer.map_or("?", |it| it.final_ty);
        (quote::excerpt(self.source, range), quote::clip(ty, LONGEST_TYPE))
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

    /// Queues a tree for each of `premises`, and gives their names.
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

/// Γ with its number, or ∅ for 0, in math mode.
pub fn environment_name(number: usize) -> String {
    if number == 0 { r"\emptyset".to_owned() } else { format!(r"\Gamma_{{{number}}}") }
}

fn name(number: usize) -> String {
    format!(r"\mathcal{{D}}_{{{number}}}")
}
