//! Expressions built by a host that has its own parser.
//!
//! Each node is given the host's span, and diagnostics and types come back in those spans. They
//! can be any numbers; if they are byte ranges of a text, [`Renderer`](crate::Renderer) can draw it.
//!
//! ```
//! # use hm_core as hm;
//! use hm::tree::{Builder, Literal};
//!
//! // not(1)
//! let mut tree = Builder::new();
//! let (not, one) = (tree.variable("not", 0..3), tree.literal(Literal::Int(1), 4..5));
//! let call = tree.apply(not, &[one], 0..6);
//! let error = hm::Env::prelude().analyze_tree(&tree, call).unwrap_err();
//! assert_eq!(error.diagnostics()[0].primary_label().range(), 4..5);
//! ```

mod builder;
mod nodes;
mod record;

use std::ops::Range;

pub use builder::{Builder, Literal};

use super::{Analysis, Env, rejection};
use crate::diagnostics::{Diagnostic, Error};
use crate::driver::Input;
use crate::observe::TypeTable;
use crate::problem::{Limit, ProblemKind};
use crate::scheme::{Scheme, Type};
use crate::source::{Limits, Span};
use crate::support::Id;
use crate::support::stack::DEEPEST;

/// An expression in a [`Builder`]. It can be a part of one other node of that builder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Expr(Handle);

/// A pattern in a [`Builder`]. It can be a part of one other node of that builder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pattern(Handle);

/// The name of a field in a [`Builder`]. It can be a part of one other node of that builder, as in
/// the example of [`Builder::field`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldName(Handle);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Handle {
    builder: u64,
    /// Its place among all the builder's nodes.
    node: usize,
    /// Its place among the expressions, the patterns or the names.
    index: usize,
}

impl Env {
    /// [`analyze`](Env::analyze) for an expression that a host built.
    pub fn analyze_tree(&self, builder: &Builder, root: Expr) -> Result<Analysis, Error> {
        self.run_tree(builder, root, None)
    }

    /// [`check`](Env::check) for an expression that a host built.
    pub fn check_tree(
        &self,
        builder: &Builder,
        root: Expr,
        expected: &Scheme,
    ) -> Result<Analysis, Error> {
        self.run_tree(builder, root, Some(expected))
    }

    fn run_tree(
        &self,
        builder: &Builder,
        root: Expr,
        expected: Option<&Scheme>,
    ) -> Result<Analysis, Error> {
        let run = |input: Input<'_>| Analysis::of(self, input, expected);
        let analysis = builder.with_input(root, self.limits(), run).and_then(|result| result);
        let mut analysis = analysis.map_err(|mut error| {
            builder.to_host_spans(&mut error.diagnostics);
            error
        })?;
        builder.to_host_spans(&mut analysis.warnings);
        builder.nodes.convert_table(&mut analysis.types);
        Ok(analysis)
    }
}

impl Builder {
    /// Passes on the driver's input for `root`, if that is a tree within the limits. An error has the
    /// builder's own spans, as those of the driver do.
    pub(crate) fn with_input<T>(
        &self,
        Expr(root): Expr,
        limits: Limits,
        run: impl FnOnce(Input<'_>) -> T,
    ) -> Result<T, Error> {
        let refuse = |span, problem| rejection(span, problem, None);
        let height = self.nodes.height_of(root);
        let height = height.map_err(|(span, misuse)| refuse(span, ProblemKind::Misuse(misuse)))?;
        // A tree has a level for each operator of a chain, so it gets more than a text has brackets.
        if height > limits.nesting * (DEEPEST / Limits::MAX.nesting) {
            return Err(refuse(Span::new(0, root.node + 1), ProblemKind::Limit(Limit::Depth)));
        }
        let annotations = &self.nodes.annotations_under(root);
        Ok(run(Input::Tree { ast: &self.ast, root: Id::new(root.index), annotations, height }))
    }

    pub(crate) fn to_host_spans(&self, diagnostics: &mut [Diagnostic]) {
        Diagnostic::map_ranges(diagnostics, |range| self.nodes.host_range(range));
    }

    /// The host's span of each node. Inside the engine, a node's span ends at its number plus one.
    pub(crate) fn host_spans(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.nodes.len()).map(|node| self.nodes.host_range(node..node + 1))
    }
}

impl TypeTable {
    /// The type of an expression of the tree that was analysed.
    pub fn of_expr(&self, Expr(handle): Expr) -> Option<Type<'_>> {
        self.of_node(handle.builder, handle.node)
    }

    /// The type that a pattern of the tree matches.
    pub fn of_pattern(&self, Pattern(handle): Pattern) -> Option<Type<'_>> {
        self.of_node(handle.builder, handle.node)
    }
}
