//! Checks the fields in record constructions and patterns, and resolves selectors whose name
//! several types share.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Resolver, Target};
use crate::describe::field_suggestions;
use crate::problem::{
    DeclarationKind, FieldRequirement, FieldSuggestions, MAX_LISTED_NAMES, Namespace, NoField,
    RecordProblem, SearchedRecord,
};
use crate::scope::{Role, Scope, ValueId};
use crate::support::{Id, List};
use crate::syntax::SymbolId;
use crate::syntax::ast::{ExprId, ExprKind, ExprNode, FieldBinding, Name, QualifiedType};
use crate::types::{Constructor, FieldLabel, Kind, Kinds};

impl Resolver<'_> {
    /// Resolves `C { x = e }`. Leaving out a strict or extern field is an error, and leaving out
    /// any other field is a warning.
    pub(super) fn construction(
        &mut self,
        expr: ExprId,
        name: ExprId,
        fields: List<FieldBinding<ExprId>>,
    ) {
        let node = self.ast[name];
        match node {
            ExprNode { kind: ExprKind::Name(symbol), span } if self.look_up(symbol).is_none() => {
                self.report_unbound(Name { symbol, span }, Namespace::Constructor, false)
            }
            _ => self.expression(name),
        }
        let names = self.field_values(fields);
        let ExprNode { kind: ExprKind::Name(symbol), span } = node else { return };
        let target = self.resolution.target(name);
        let Some(constructor) = self.as_constructor(Name { symbol, span }, target) else { return };
        let (Some(given), Role::Constructor { of, fields: count }) =
            (self.positions(constructor, &names), self.scope.values[constructor].role)
        else {
            return;
        };
        if given.len() == count {
            return;
        }
        let (scope, is_missing) = (&*self.scope, |at: &usize| !given.contains(at));
        let (labels, required) = scope
            .layout(constructor)
            .map_or((&[][..], &[][..]), |layout| (&layout.labels, &layout.required));
        let mut missing: Vec<usize> =
            required.iter().copied().filter(is_missing).take(MAX_LISTED_NAMES + 1).collect();
        let requirement = match scope.record(of) {
            _ if missing.is_empty() => FieldRequirement::Lazy,
            Some(record) if record.is_extern => FieldRequirement::Extern,
            _ => FieldRequirement::Strict,
        };
        if requirement == FieldRequirement::Lazy {
            if self.problems.has_unlisted_warnings {
                return;
            }
            missing.extend((0..count).filter(is_missing).take(MAX_LISTED_NAMES + 1));
        }
        let name_at = |at: &usize| Some(scope.label_name(*labels.get(*at)?).to_owned());
        let problem = RecordProblem::Missing {
            constructor: scope.values.name(constructor).to_owned(),
            fields: missing.iter().filter_map(name_at).collect(),
            requirement,
        };
        self.problems.add(self.ast[expr].span, problem.into());
    }

    /// Returns whether a record or a field constraint in a signature has a field of this name.
    pub(super) fn is_field(&self, name: SymbolId) -> bool {
        self.declaration_info.label(name).is_some()
            || self.scope.owners.names.count(&self.ast[name]) > 0
    }

    pub(super) fn label(&mut self, name: SymbolId) -> FieldLabel {
        self.declaration_info
            .label(name)
            .unwrap_or_else(|| self.scope.intern_label(&self.ast[name]))
    }

    /// Resolves the values between a record's braces, and returns the names of the fields without
    /// repeats.
    pub(super) fn field_values(&mut self, fields: List<FieldBinding<ExprId>>) -> Vec<Name> {
        for id in fields.ids() {
            // A misspelt pun such as `C { nmae }` is reported as an unknown field, so it is not
            // also resolved as a variable.
            let FieldBinding { field, value } = self.ast[id];
            if self.ast[value].span != field.span || self.is_field(field.symbol) {
                self.expression(value);
            }
        }
        self.distinct(self.ast[fields].iter().map(|binding| binding.field).collect())
    }

    /// Reports and removes the repeats in a list of fields.
    pub(super) fn distinct(&mut self, mut names: Vec<Name>) -> Vec<Name> {
        let mut firsts = FxHashMap::default();
        names.retain(|&name| match firsts.get(&name.symbol) {
            Some(&first) => {
                self.report_duplicate(DeclarationKind::GivenField, name, Some(first));
                false
            }
            None => firsts.insert(name.symbol, name.span).is_none(),
        });
        names
    }

    /// Returns the positions of the named fields in a constructor. If it lacks any of them, this
    /// reports that and returns `None`.
    pub(super) fn positions(
        &mut self,
        constructor: ValueId,
        names: &[Name],
    ) -> Option<FxHashSet<usize>> {
        let (of, mut positions) = (self.scope.type_built_by(constructor)?, FxHashSet::default());
        self.check_qualifiers(names).then_some(())?;
        for &name in names {
            if self.qualified_owner(name).is_some_and(|owner| owner != of) {
                self.report_missing_field(of, None, self.qualified_field(name)?);
                continue;
            }
            let label = self.label(name.symbol);
            let field = self.scope.field(of, label);
            match field.and_then(|field| field.position_in(constructor)) {
                Some(position) => positions.extend([position]),
                None => self.report_missing_field(of, Some(constructor), name),
            }
        }
        (positions.len() == names.len()).then_some(positions)
    }

    /// Reports a field that a type, or one of its constructors, does not have.
    pub(super) fn report_missing_field(
        &mut self,
        of: Constructor,
        constructor: Option<ValueId>,
        name: Name,
    ) {
        let (scope, field) = (&*self.scope, &self.ast[name.symbol]);
        if self.declaration_info.broken_fields.contains(&name.symbol) {
            return;
        }
        let ty = scope.type_name(of).into_owned();
        let (searched, suggestions) = match constructor.zip(scope.field_named(of, field)) {
            None => (
                SearchedRecord::Type { ty, head: of },
                field_suggestions(scope, of, field, self.problems),
            ),
            Some((constructor, elsewhere)) => {
                let name_of = |constructor: ValueId| scope.values.name(constructor).to_owned();
                let others = elsewhere.occurrences.iter().take(MAX_LISTED_NAMES + 1);
                let owners = others.map(|&(other, _)| name_of(other)).collect();
                let suggestions = FieldSuggestions { owners, ..FieldSuggestions::default() };
                (SearchedRecord::Constructor { name: name_of(constructor), ty }, suggestions)
            }
        };
        let types = Some(Box::new(scope.applied(of, &[])));
        let problem = NoField { suggestions, types, ..NoField::new(field, searched) };
        self.problems.add(name.span, RecordProblem::NoField(problem).into());
    }

    /// Resolves the function in `name (r :: T)` to the selector of `T`, if several types share that
    /// selector's name. Returns whether `function` has been dealt with.
    pub(super) fn annotated_selector(&mut self, function: ExprId, arguments: List<ExprId>) -> bool {
        let (ExprKind::Name(symbol), Some(&record)) =
            (self.ast[function].kind, self.ast[arguments].first())
        else {
            return false;
        };
        if self.annotation(record).is_none() {
            return false;
        }
        let target = self.look_up(symbol).and_then(Target::global);
        if !target.is_some_and(|id| self.scope.is_shared_selector(id)) {
            return false;
        }
        let Some(of) = self.annotated_type(record) else {
            return self.has_broken_annotation(record);
        };
        match self.scope.field_named(of, &self.ast[symbol]).map(|field| field.selector) {
            Some(Some(selector)) => self.resolution.set_target(function, Target::Global(selector)),
            Some(None) => return false,
            None => {
                self.report_missing_field(of, None, Name { symbol, span: self.ast[function].span })
            }
        }
        true
    }

    pub(super) fn has_broken_annotation(&self, record: ExprId) -> bool {
        self.annotation(record).is_some_and(|ty| self.declaration_info.scheme(ty).is_none())
    }

    fn annotation(&self, expr: ExprId) -> Option<Id<QualifiedType>> {
        match self.ast[expr].kind {
            ExprKind::Annotated(_, ty) | ExprKind::Constrained(_, ty) => Some(ty),
            _ => None,
        }
    }

    /// Returns `T` for an expression of the form `(r :: T a)`.
    pub(super) fn annotated_type(&self, record: ExprId) -> Option<Constructor> {
        let polytype = &self.declaration_info.scheme(self.annotation(record)?)?.polytype;
        polytype.head_of(polytype.root)
    }

    /// Reports an ambiguous use of a selector whose name several types share.
    #[cold]
    pub(super) fn report_shared_selector(&mut self, Name { symbol, span }: Name) {
        if !self.reported.insert(symbol) || self.declaration_info.broken_fields.contains(&symbol) {
            return;
        }
        let (scope, field) = (&*self.scope, &self.ast[symbol]);
        let is_meant = |&of: &Constructor| {
            let selector = scope.field_named(of, field).and_then(|field| field.selector);
            selector.is_some_and(|id| scope.is_shared_selector(id))
        };
        let types = from_latest_program(scope, scope.types_with_field(field).filter(is_meant));
        self.problems
            .add(span, shared_field_problem(scope, vec![field.to_owned()], &types, false).into());
    }
}

/// Returns the first few of `types`, which are ordered latest first, that come from the same
/// program as the first. A host declares its types one by one, in an order that means nothing, so a
/// host's types and imported types all count as one program.
pub fn from_latest_program(
    scope: &Scope,
    types: impl Iterator<Item = Constructor>,
) -> Vec<Constructor> {
    let is_imported =
        |of: &Constructor| scope.types.declaring_module(Id::new(of.number())).is_some();
    let (mut types, file_of) = (types.peekable(), |of: &Constructor| {
        scope
            .record(*of)
            .map(|record| (!record.is_extern && !is_imported(of)).then_some(record.file))
    });
    let latest = types.peek().and_then(file_of);
    types.take_while(|of| file_of(of) == latest).take(MAX_LISTED_NAMES + 1).collect()
}

/// Builds the problem for a selector or an update that could belong to any of `types`.
pub fn shared_field_problem(
    scope: &Scope,
    fields: Vec<String>,
    types: &[Constructor],
    is_update: bool,
) -> RecordProblem {
    let plain = types.iter().rfind(|&&of| scope.of_constructor(of) == Kind::STAR);
    let plain_type = plain.map(|&of| scope.type_name(of).into_owned());
    RecordProblem::Shared {
        fields,
        types: scope.listed_types(types.iter().copied()),
        plain_type,
        is_update,
    }
}
