//! The methods of [`Builder`] for records: field access, construction, update and patterns.

use std::ops::Range;

use super::{Builder, Expr, FieldName, Handle, Pattern};
use crate::problem::Misuse;
use crate::support::Id;
use crate::syntax::ast::{Ast, ExprKind, FieldBinding, Name, PatternKind};

impl Builder {
    /// Builds a field name, for one use in a [field access](Builder::field), a
    /// [construction](Builder::construct), an update or a record pattern.
    pub fn field_name(&mut self, name: &str, span: Range<usize>) -> FieldName {
        let (handle, span) = self.nodes.add(span, self.ast.names.len(), &[], None);
        let symbol = self.ast.symbols.intern(name);
        self.ast.names.add(Name { symbol, span });
        FieldName(handle)
    }

    /// Builds `record.name`. This always reads a field, even if a function of that name is in
    /// scope.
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
        if self.nodes.owns(name.0) && self.ast[self.ast[name.id()].symbol].is_empty() {
            self.nodes.reject(name.0.node, Misuse::EmptyName);
        }
        let chained = self.chained(record, is_field_or_update);
        self.add(span, &[record.0, name.0], chained, &|_, _| {
            ExprKind::Field(record.id(), name.id())
        })
    }

    /// Builds the record construction `Constructor { name = value, … }`.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut env = hm::Env::prelude();
    /// env.load("data Box a = Box { item :: a }")?;
    ///
    /// // \Box { item = old } -> (Box { item = old }) { item = True }
    /// let mut tree = hm::tree::Builder::new();
    /// let [matched, given, updated] = [0; 3].map(|_| tree.field_name("item", 0..0));
    /// let binder = tree.variable_pattern("old", 0..0);
    /// let (old, new) = (tree.variable("old", 0..0), tree.variable("True", 0..0));
    /// let pattern = tree.record_pattern("Box", &[(matched, binder)], 0..0);
    /// let copy = tree.construct("Box", &[(given, old)], 0..0);
    /// let body = tree.update(copy, &[(updated, new)], 0..0);
    /// let root = tree.lambda(&[pattern], body, 0..0);
    /// let analysis = env.analyze_tree(&tree, root)?;
    /// assert_eq!(analysis.scheme().to_string(), "forall a. Box a -> Box Bool");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn construct(
        &mut self,
        constructor: &str,
        fields: &[(FieldName, Expr)],
        span: Range<usize>,
    ) -> Expr {
        let name = self.variable(constructor, span.clone());
        self.add(span, &children(name, fields), None, &|ast, _| {
            let fields = field_bindings(ast, fields, Expr::id);
            ExprKind::Construct(name.id(), ast.field_exprs.add_all(fields))
        })
    }

    /// Builds the record update `record { name = value, … }`. There must be at least one field.
    /// [`construct`](Builder::construct) has an example.
    pub fn update(
        &mut self,
        record: Expr,
        fields: &[(FieldName, Expr)],
        span: Range<usize>,
    ) -> Expr {
        let chained = self.chained(record, is_field_or_update);
        let update = self.add(span, &children(record, fields), chained, &|ast, _| {
            let fields = field_bindings(ast, fields, Expr::id);
            ExprKind::Update(record.id(), ast.field_exprs.add_all(fields))
        });
        if fields.is_empty() {
            self.nodes.reject(update.0.node, Misuse::EmptyUpdate);
        }
        update
    }

    /// Builds the record pattern `Constructor { name = pattern, … }`.
    /// [`construct`](Builder::construct) has an example.
    pub fn record_pattern(
        &mut self,
        constructor: &str,
        fields: &[(FieldName, Pattern)],
        span: Range<usize>,
    ) -> Pattern {
        let mut children = Vec::new();
        for (name, pattern) in fields {
            children.extend([name.0, pattern.0]);
        }
        self.add_pattern(span, &children, &|ast, span| {
            let (symbol, fields) =
                (ast.symbols.intern(constructor), field_bindings(ast, fields, Pattern::id));
            PatternKind::Record(Name { symbol, span }, ast.field_patterns.add_all(fields))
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
    let mut children = vec![first.0];
    for (name, value) in fields {
        children.extend([name.0, value.0]);
    }
    children
}

fn field_bindings<H: Copy, T>(
    ast: &Ast,
    fields: &[(FieldName, H)],
    id: fn(H) -> T,
) -> Vec<FieldBinding<T>> {
    fields
        .iter()
        .map(|&(name, value)| FieldBinding { field: ast[name.id()], value: id(value) })
        .collect()
}
