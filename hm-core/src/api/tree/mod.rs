//! Checks expressions that a host application builds with its own parser.
//!
//! Build an expression with a [`Builder`], and pass it to [`Env::analyze_tree`] or
//! [`Env::check_tree`]. You give each node a span of your own, and diagnostics and types are
//! reported with those spans. A span can be any range of numbers. If the spans are byte ranges of a
//! source text, [`Renderer`](crate::Renderer) can show that text under each message.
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
use crate::support::stack::MAX_DEPTH;

/// A handle to an expression in a [`Builder`]. It can be the child of at most one other node of
/// that builder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Expr(Handle);

/// A handle to a pattern in a [`Builder`]. It can be the child of at most one other node of that
/// builder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pattern(Handle);

/// A handle to a field name in a [`Builder`]. It can be the child of at most one other node of that
/// builder. [`Builder::field`] has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldName(Handle);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Handle {
    /// The id of the builder that made the node.
    builder: u64,
    /// The node's number among all the builder's nodes.
    node: usize,
    /// The node's index in the syntax tree's arena of expressions, patterns or names.
    index: usize,
}

impl Env {
    /// Analyses the expression `root` of `builder`, as [`analyze`](Env::analyze) does a snippet.
    pub fn analyze_tree(&self, builder: &Builder, root: Expr) -> Result<Analysis, Error> {
        self.analyze_tree_against(builder, root, None)
    }

    /// Checks the expression `root` of `builder` against the `expected` scheme, as
    /// [`check`](Env::check) does a snippet.
    pub fn check_tree(
        &self,
        builder: &Builder,
        root: Expr,
        expected: &Scheme,
    ) -> Result<Analysis, Error> {
        self.analyze_tree_against(builder, root, Some(expected))
    }

    fn analyze_tree_against(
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
    /// Calls `run` with the driver's input for `root`. Returns an error instead if the builder was
    /// misused or the tree is too deep. Like the driver's errors, that error has internal spans,
    /// which [`to_host_spans`](Builder::to_host_spans) converts.
    pub(crate) fn with_input<T>(
        &self,
        Expr(root): Expr,
        limits: Limits,
        run: impl FnOnce(Input<'_>) -> T,
    ) -> Result<T, Error> {
        let refuse = |span, problem| rejection(span, problem, None);
        let height = self.nodes.height_of(root);
        let height = height.map_err(|(span, misuse)| refuse(span, ProblemKind::Misuse(misuse)))?;
        // In a tree, each operator of a chain such as `a + b + c` adds a level. So the limit on
        // height is a multiple of the limit on nested brackets in a source text.
        if height > limits.nesting * (MAX_DEPTH / Limits::MAX.nesting) {
            return Err(refuse(Span::new(0, root.node + 1), ProblemKind::Limit(Limit::Depth)));
        }
        let annotations = &self.nodes.annotations_under(root);
        Ok(run(Input::Tree { ast: &self.ast, root: Id::new(root.index), annotations, height }))
    }

    /// Replaces the internal spans in `diagnostics` with the host's spans.
    pub(crate) fn to_host_spans(&self, diagnostics: &mut [Diagnostic]) {
        Diagnostic::map_ranges(diagnostics, |range| self.nodes.host_range(range));
    }

    /// Returns the host's span of each node, in order of node number. A node's internal span ends
    /// at its number plus one.
    pub(crate) fn host_spans(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.nodes.len()).map(|node| self.nodes.host_range(node..node + 1))
    }
}

impl TypeTable {
    /// Returns the type of an expression, or `None` if it is not part of the tree that was
    /// analysed.
    pub fn of_expr(&self, Expr(handle): Expr) -> Option<Type<'_>> {
        self.of_node(handle.builder, handle.node)
    }

    /// Returns the type that a pattern matches, or `None` if it is not part of the tree that was
    /// analysed.
    pub fn of_pattern(&self, Pattern(handle): Pattern) -> Option<Type<'_>> {
        self.of_node(handle.builder, handle.node)
    }
}
