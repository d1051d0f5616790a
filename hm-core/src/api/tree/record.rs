//! The forms of expression and pattern that name fields.

use std::ops::Range;

use super::{Builder, Expr, FieldName, Handle, Pattern};
use crate::problem::Misuse;
use crate::support::Id;
use crate::syntax::ast::{Ast, ExprKind, Name, Named, PatternKind};
use crate::syntax::is_field_name;

impl Builder {
    /// The name of a field, for one use in one of the forms below.
    pub fn field_name(&mut self, name: &str, span: Range<usize>) -> FieldName {
        let (handle, span) = self.nodes.add(span, self.ast.names.len(), &[], None);
        let symbol = self.ast.symbols.intern(name);
        self.ast.names.add(Name { symbol, span });
        FieldName(handle)
    }

    /// `record.name`, which reads a field whatever is in scope. The name may end up in a scheme,
    /// so it has to be one that a scheme can spell: a lower-case word that is no keyword.
    ///
    /// ```
    /// # use hm_core as hm;
    /// // o => o.length
    /// let mut tree = hm::tree::Builder::new();
    /// let (parameter, o) = (tree.variable_pattern("o", 0..1), tree.variable("o", 5..6));
    /// let name = tree.field_name("length", 7..13);
    /// let read = tree.field(o, name, 5..13);
    /// let root = tree.lambda(&[parameter], read, 0..13);
    /// let analysis = hm::Env::prelude().analyze_tree(&tree, root)?;
    /// assert_eq!(analysis.scheme().to_string(), "forall a b. (a.length :: b) => a -> b");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn field(&mut self, record: Expr, name: FieldName, span: Range<usize>) -> Expr {
        if self.nodes.owns(name.0)
            && let text = &self.ast[self.ast[name.id()].symbol]
            && !is_field_name(text)
        {
            self.nodes.reject(name.0.node, Misuse::NotAFieldName(text.to_owned()));
        }
        let chained = self.chained(record, is_field_or_update);
        self.add(span, &[record.0, name.0], chained, |_, _| ExprKind::Field(record.id(), name.id()))
    }

    /// `Constructor { name = value, … }`
    pub fn construct(
        &mut self,
        constructor: &str,
        fields: &[(FieldName, Expr)],
        span: Range<usize>,
    ) -> Expr {
        let name = self.variable(constructor, span.clone());
        self.add(span, &children(name, fields), None, |ast, _| {
            let fields = named(ast, fields, Expr::id);
            ExprKind::Construct(name.id(), ast.named_exprs.add_all(fields))
        })
    }

    /// `record { name = value, … }`, with at least one field.
    pub fn update(
        &mut self,
        record: Expr,
        fields: &[(FieldName, Expr)],
        span: Range<usize>,
    ) -> Expr {
        let chained = self.chained(record, is_field_or_update);
        let update = self.add(span, &children(record, fields), chained, |ast, _| {
            let fields = named(ast, fields, Expr::id);
            ExprKind::Update(record.id(), ast.named_exprs.add_all(fields))
        });
        if fields.is_empty() {
            self.nodes.reject(update.0.node, Misuse::EmptyUpdate);
        }
        update
    }

    /// The pattern `Constructor { name = pattern, … }`.
    pub fn record_pattern(
        &mut self,
        constructor: &str,
        fields: &[(FieldName, Pattern)],
        span: Range<usize>,
    ) -> Pattern {
        let children: Vec<Handle> = fields.iter().flat_map(|(name, it)| [name.0, it.0]).collect();
        self.add_pattern(span, &children, |ast, span| {
            let (symbol, fields) =
                (ast.symbols.intern(constructor), named(ast, fields, Pattern::id));
            PatternKind::Record(Name { symbol, span }, ast.named_patterns.add_all(fields))
        })
    }
}

impl FieldName {
    fn id(self) -> Id<Name> {
        Id::new(self.0.index)
    }
}

fn is_field_or_update(kind: ExprKind) -> bool {
    matches!(kind, ExprKind::Field(..) | ExprKind::Update(..))
}

fn children(first: Expr, fields: &[(FieldName, Expr)]) -> Vec<Handle> {
    [first.0].into_iter().chain(fields.iter().flat_map(|(name, value)| [name.0, value.0])).collect()
}

fn named<H: Copy, T>(ast: &Ast, fields: &[(FieldName, H)], id: fn(H) -> T) -> Vec<Named<T>> {
    fields.iter().map(|&(name, value)| Named { field: ast[name.id()], value: id(value) }).collect()
}
