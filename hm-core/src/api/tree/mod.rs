//! Checks expressions that a host application builds with its own parser.
//!
//! Build an expression with a [`Builder`], and pass it to [`Env::analyze_tree`],
//! [`Env::check_tree`] or [`Env::define_tree`]. You give each node a span of your own, and
//! diagnostics and types are reported with those spans. A span can be any range of numbers. If the
//! spans are byte ranges of a source text, [`Renderer`](crate::Renderer) can show that text under
//! each message.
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
mod typed;

use std::ops::Range;

pub use builder::{Builder, Literal};

use self::nodes::Note;
use super::language::require_name;
use super::{Accepted, Analysis, Env, misuse, rejection};
use crate::diagnostics::{Diagnostic, Error};
use crate::driver::{Built, HostTree, Input};
use crate::observe::TypeTable;
use crate::problem::{Limit, Misuse, ProblemKind};
use crate::scheme::{Scheme, Type};
use crate::source::Span;
use crate::support::Id;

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
        Ok(self.check_host_tree(builder, root, None, None)?.0)
    }

    /// Checks the expression `root` of `builder` against the `expected` scheme, as
    /// [`check`](Env::check) does a snippet.
    pub fn check_tree(
        &self,
        builder: &Builder,
        root: Expr,
        expected: &Scheme,
    ) -> Result<Analysis, Error> {
        Ok(self.check_host_tree(builder, root, None, Some(expected))?.0)
    }

    /// Infers the expression `root` of `builder`, and declares `name` with its scheme. If there is
    /// an error, the environment is unchanged.
    ///
    /// The definition is not recursive: inside it, `name` is the earlier value of that name. For a
    /// recursive function, define `let rec name = … in name`.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let (mut env, mut tree) = (hm::Env::empty(), hm::tree::Builder::new());
    /// let (parameter, body) = (tree.variable_pattern("x", 0..1), tree.variable("x", 5..6));
    /// let root = tree.lambda(&[parameter], body, 0..6);
    /// env.define_tree("Fun.id", &tree, root)?;
    /// assert_eq!(env.lookup("Fun.id"), Some("a -> a".parse()?));
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn define_tree(
        &mut self,
        name: &str,
        builder: &Builder,
        root: Expr,
    ) -> Result<Analysis, Error> {
        require_name(name)?;
        let (analysis, definition) = self.check_host_tree(builder, root, Some(name), None)?;
        definition.keep_in(self);
        Ok(analysis)
    }

    /// Checks a tree, as the definition of `name` if there is one. The result has the host's spans.
    fn check_host_tree(
        &self,
        builder: &Builder,
        root: Expr,
        name: Option<&str>,
        expected: Option<&Scheme>,
    ) -> Result<(Analysis, Accepted), Error> {
        let mut result = builder.host_tree(root, self).and_then(|tree| {
            Analysis::of(self, Input::Built(Built::Tree(&HostTree { name, ..tree })), expected)
        });
        let (diagnostics, types) = match &mut result {
            Ok((Analysis { warnings, types, definitions, .. }, _)) => {
                for definition in definitions {
                    definition.range = builder.nodes.host_range(definition.range());
                }
                (warnings, Some(types))
            }
            Err(error) => (&mut error.diagnostics, error.types.as_deref_mut()),
        };
        builder.to_host_spans(diagnostics);
        if let Some(types) = types {
            // The defined name has the last entry, which repeats that of the root.
            types.entries.pop_if(|_| name.is_some());
            builder.nodes.convert_table(types);
        }
        result
    }
}

impl Builder {
    /// Returns the driver's input for `root`, or an error if the builder was misused or the tree is
    /// too deep. Like the driver's errors, that error has internal spans, which
    /// [`to_host_spans`](Builder::to_host_spans) converts.
    pub(crate) fn host_tree(&self, Expr(root): Expr, env: &Env) -> Result<HostTree<'_>, Error> {
        /// The height that a tree may have for each level of brackets that a text may have.
        const LEVELS_PER_BRACKET: usize = 12;
        let height = self.nodes.height_of(root).map_err(|(span, kind)| misuse(span, kind))?;
        // In a tree, each operator of a chain such as `a + b + c` adds a level. So the limit on
        // height is a multiple of the limit on nested brackets in a source text.
        if height > env.limits.nesting * LEVELS_PER_BRACKET {
            return Err(rejection(
                Span::new(0, root.node + 1),
                ProblemKind::Limit(Limit::Depth),
                None,
            ));
        }
        let (mut annotations, mut condition) = (Vec::new(), None);
        let mut is_listed = vec![false; self.ast.qualified_types.len()];
        for (span, note) in self.nodes.notes_under(root) {
            match (note, &env.condition) {
                (Note::Annotation(ty) | Note::Constant(ty), _) => {
                    if !std::mem::replace(&mut is_listed[ty.index()], true) {
                        annotations.push((ty, span));
                    }
                }
                (Note::Condition, Some(ty)) if condition.is_none() => {
                    condition = Some((ty.scheme(env)?, span))
                }
                (Note::Condition, _) => {}
            }
        }
        let root = Id::new(root.index);
        Ok(HostTree { ast: &self.ast, root, annotations, height, name: None, condition })
    }

    /// Like [`host_tree`](Builder::host_tree), but also refuses a tree that could not be run.
    pub(crate) fn runnable_tree(&self, root: Expr, env: &Env) -> Result<HostTree<'_>, Error> {
        let tree = self.host_tree(root, env)?;
        match self.nodes.notes_under(root.0).find(|(_, note)| matches!(note, Note::Constant(_))) {
            Some((span, _)) => Err(misuse(span, Misuse::ConstantWithoutValue)),
            None => Ok(tree),
        }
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
