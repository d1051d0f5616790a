//! The methods of [`Builder`] that take a scheme: annotations, and constants of a host's own types.

use std::ops::Range;

use super::nodes::Note;
use super::{Builder, Expr, Pattern};
use crate::driver::add_scheme_to_ast;
use crate::scheme::Scheme;
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::{ExprKind, PatternKind, QualifiedType};

impl Builder {
    /// Builds a literal of a type of your own. It has no value, so a tree with one cannot be run.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let (mut env, number) = (hm::Env::empty(), "Number".parse()?);
    /// env.declare_type("Number", 0)?;
    /// let mut tree = hm::tree::Builder::new();
    /// let one = tree.constant(&number, 0..1);
    /// assert_eq!(env.analyze_tree(&tree, one)?.scheme(), &number);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn constant(&mut self, scheme: &Scheme, span: Range<usize>) -> Expr {
        let ty = self.constant_type(scheme);
        let constant = self.expr(span, &[], &|_, _| ExprKind::Constant(ty));
        self.nodes.note(constant.0, Note::Constant(ty));
        constant
    }

    /// Builds the pattern for a [constant](Builder::constant). Two patterns with the same `text`
    /// match the same value. No list of constants covers its type, so give a type with few values
    /// [constructors](crate::Env::declare_constructors) instead.
    pub fn constant_pattern(&mut self, scheme: &Scheme, text: &str, span: Range<usize>) -> Pattern {
        let ty = self.constant_type(scheme);
        let constant =
            self.pattern(span, &[], &|ast, _| PatternKind::Constant(ty, ast.symbols.intern(text)));
        self.nodes.note(constant.0, Note::Constant(ty));
        constant
    }

    /// Builds Haskell's type annotation `expr :: scheme`. The expression has to work for every
    /// choice of the scheme's variables.
    pub fn annotate(&mut self, expr: Expr, scheme: &Scheme, span: Range<usize>) -> Expr {
        let ty = self.add_scheme(scheme);
        let annotated = self.expr(span, &[expr.0], &|_, _| ExprKind::Annotated(expr.id(), ty));
        self.nodes.note(annotated.0, Note::Annotation(ty));
        annotated
    }

    /// Builds OCaml's type constraint `(expr : scheme)`. The scheme's variables are unknowns, which
    /// inference may solve, and which no other call shares.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut tree = hm::tree::Builder::new();
    /// let not = tree.variable("not", 1..4);
    /// let root = tree.constrain(not, &"a -> a".parse()?, 0..15);
    /// let analysis = hm::Env::prelude().analyze_tree(&tree, root)?;
    /// assert_eq!(analysis.scheme().to_string(), "Bool -> Bool");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn constrain(&mut self, expr: Expr, scheme: &Scheme, span: Range<usize>) -> Expr {
        let ty = self.add_scheme(scheme);
        let constrained = self.expr(span, &[expr.0], &|_, _| ExprKind::Constrained(expr.id(), ty));
        self.nodes.note(constrained.0, Note::Annotation(ty));
        constrained
    }

    /// Builds the pattern `(pattern : scheme)`, as [`constrain`](Builder::constrain) does an
    /// expression.
    pub fn constrain_pattern(
        &mut self,
        pattern: Pattern,
        scheme: &Scheme,
        span: Range<usize>,
    ) -> Pattern {
        let ty = self.add_scheme(scheme);
        let constrained =
            self.pattern(span, &[pattern], &|_, _| PatternKind::Constrained(pattern.id(), ty));
        self.nodes.note(constrained.0, Note::Annotation(ty));
        constrained
    }

    /// Adds a scheme to the syntax tree. It gets its span when a tree that has it is checked.
    fn add_scheme(&mut self, scheme: &Scheme) -> Id<QualifiedType> {
        add_scheme_to_ast(&mut self.ast, scheme, Span::default())
    }

    /// Returns the type that all constants with this scheme share.
    fn constant_type(&mut self, scheme: &Scheme) -> Id<QualifiedType> {
        if let Some(&ty) = self.constant_types.get(scheme) {
            return ty;
        }
        let ty = self.add_scheme(scheme);
        self.constant_types.insert(scheme.clone(), ty);
        ty
    }
}
