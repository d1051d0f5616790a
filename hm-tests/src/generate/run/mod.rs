//! The generator's second mode: snippets that are meant to be run.
//!
//! Types direct it as before. It also takes care that a program ends, seldom fails, and shows the
//! results of what it defines.

mod argument;
mod bottom;
mod exported;
mod flaw;
mod idiom;
mod instance;
mod literal;
mod monad;
mod observe;
mod recursion;
mod relevance;
mod snippet;

use std::sync::LazyLock;

use fastrand::Rng;
use hm::Edition;

use super::comparable::is_comparable_program;
use super::print::{Style, edition_pragma, print};
use super::scope::Generator;
use super::tree::Node;
use super::{haskell, shrink};

/// Declarations, and then an expression of a closed type that can be shown or performed.
#[derive(Clone, Debug)]
pub struct Runnable {
    declarations: Node,
    expression: Node,
    edition: Edition,
    rejected: usize,
}

impl Runnable {
    /// The snippet for a seed. `hm` accepts it.
    pub fn from_seed(seed: u64) -> Runnable {
        Runnable::in_edition(Edition::One, seed)
    }

    /// The snippet for a seed in an edition, which its source names in a pragma.
    pub fn in_edition(edition: Edition, seed: u64) -> Runnable {
        Runnable::first_accepted(edition, seed, |rng| {
            Generator::for_running(edition, rng).snippet()
        })
    }

    /// A snippet without `IO`, which seldom relies on laziness. Most are short.
    pub(super) fn for_native(edition: Edition, seed: u64) -> Runnable {
        Runnable::first_accepted(edition, seed, |rng| {
            let mut generator = Generator::for_native(edition, rng);
            if generator.chance(70) { generator.short_snippet() } else { generator.snippet() }
        })
    }

    /// The declarations, and the expression in a template such as `show {atom}`.
    pub(super) fn source_in(&self, template: &str) -> String {
        let last = Node::other(template, [self.expression.clone()]);
        edition_pragma(self.edition) + &print(&self.ending_in(last), Style::Layout)
    }

    fn first_accepted(edition: Edition, seed: u64, make: impl Fn(Rng) -> (Node, Node)) -> Runnable {
        let mut rng = Rng::with_seed(seed);
        let attempts = std::iter::repeat_with(|| {
            let (declarations, expression) = make(rng.fork());
            Runnable { declarations, expression, edition, rejected: 0 }
        });
        let mut attempts = attempts.filter(Runnable::is_comparable).enumerate();
        let (rejected, found) = attempts.find(|it| it.1.is_accepted()).expect("there is no end");
        Runnable { rejected, ..found }
    }

    /// How many attempts before this one `hm` rejected, which is mostly for ambiguity.
    pub fn rejected_attempts(&self) -> usize {
        self.rejected
    }

    /// The edition that it is written in.
    pub fn edition(&self) -> Edition {
        self.edition
    }

    /// The number of terms, patterns and types.
    pub fn size(&self) -> usize {
        self.declarations.size() + self.expression.size()
    }

    /// The snippet for `hm`.
    pub fn source(&self) -> String {
        self.source_in("{}")
    }

    /// A snippet that is well typed only if the expression `other` has the type of this one.
    pub fn source_beside(&self, other: &str) -> String {
        format!("{} ({other})", self.source_in("asTypeOf {atom}").trim_end())
    }

    /// The declarations for GHC. The last is `main = perform (expression)`.
    pub fn haskell(&self) -> String {
        let main = Node::other("main = perform {atom}", [self.expression.clone()]);
        print(&haskell::translate(&self.ending_in(main)), Style::Layout)
    }

    /// The snippets that are one step smaller and that `hm` accepts, smallest first.
    pub fn shrinks(&self) -> impl Iterator<Item = Runnable> {
        let whole = Node::other("{}{}", [self.declarations.clone(), self.expression.clone()]);
        let smaller = shrink::cuts(&whole).into_iter().filter_map(move |cut| {
            let [declarations, expression] = cut.apply(&whole).children.try_into().ok()?;
            Some(Runnable { declarations, expression, rejected: 0, ..*self })
        });
        smaller.filter(|it| it.is_comparable() && it.is_accepted())
    }

    fn is_comparable(&self) -> bool {
        is_comparable_program(&self.ending_in(self.expression.clone()))
    }

    /// The type has to be closed, since GHC would not choose the rest as `hm eval` does. In
    /// edition 2 it may also have variables that are defaulted.
    fn is_accepted(&self) -> bool {
        static PRELUDE: LazyLock<hm::Env> = LazyLock::new(hm::Env::prelude);
        if self.edition >= Edition::Two {
            return PRELUDE.infer(&self.source_in("seq {atom} ()")).is_ok();
        }
        PRELUDE.infer(&self.source()).is_ok_and(|it| !it.to_string().starts_with("forall"))
    }

    fn ending_in(&self, last: Node) -> Node {
        let mut whole = Node::block([&self.declarations.children[..], &[last]].concat());
        if self.edition >= Edition::Two {
            whole.drop_rec();
        }
        whole
    }
}
