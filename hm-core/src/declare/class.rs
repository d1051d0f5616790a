//! Checks class declarations: their superclasses, the kind of the class's variable, and their
//! methods.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::kinds::STAR;
use super::signature::ResolvedQualifiedType;
use super::{Declarer, MethodBody, WrittenScheme};
use crate::problem::{DeclarationKind, KindProblem, Namespace, ProblemKind};
use crate::scope::{DeclaredClass, Role, Value, ValueId, class_id};
use crate::source::Span;
use crate::suggest;
use crate::support::{Components, Id, List};
use crate::syntax::ast::{Binder, BlockId, Name, TypeExprKind};
use crate::syntax::program::ClassDeclaration;
use crate::types::ClassId;

/// A class that this program declares.
struct ProgramClass<'a> {
    id: Id<DeclaredClass>,
    declaration: &'a ClassDeclaration,
    superclass_spans: Vec<Span>,
    /// The type of each signature in the class's body, or `None` if it has an error. Names that
    /// share a signature share an entry.
    methods: Vec<Option<ResolvedQualifiedType>>,
}

impl Declarer<'_> {
    pub(super) fn declare_classes(&mut self) {
        let (first, mut classes) = (self.scope.classes.len(), Vec::new());
        for declaration in &self.program.classes {
            if self.is_new_type_name(declaration.name, DeclarationKind::Class) {
                let unchecked = DeclaredClass {
                    kind: None,
                    superclasses: Vec::new(),
                    methods: List::EMPTY,
                    circular_defaults: Vec::new(),
                };
                let Name { symbol, span } = declaration.name;
                let id = self.scope.classes.insert_at(&self.ast[symbol], span, unchecked);
                classes.push(ProgramClass {
                    id,
                    declaration,
                    superclass_spans: Vec::new(),
                    methods: Vec::new(),
                });
            }
        }
        let (mut inherits, mut uses) = (Vec::new(), Vec::new());
        for (index, class) in classes.iter_mut().enumerate() {
            self.look_up_members(class);
            let edge = |used: &ClassId| Some((index, (used.0 as usize).checked_sub(first)?));
            inherits.extend(self.scope.classes[class.id].superclasses.iter().filter_map(edge));
            uses.extend(
                class
                    .methods
                    .iter()
                    .flatten()
                    .flat_map(|method| &method.classes)
                    .flatten()
                    .filter_map(edge),
            );
        }
        for cycle in
            Components::of(classes.len(), &mut inherits).iter().filter(|group| group.is_cyclic)
        {
            self.break_cycle(&classes, cycle.members);
        }
        uses.extend(inherits);
        for group in Components::of(classes.len(), &mut uses).iter() {
            for &index in group.members {
                let kind = self.kinds.unknown();
                self.kinds.group_classes.insert(class_id(classes[index].id), kind);
            }
            group.members.iter().for_each(|&index| self.infer_class_kind(&mut classes[index]));
            group.members.iter().for_each(|&index| self.define_class(&classes[index]));
            self.kinds.group_classes.clear();
        }
    }

    fn look_up_members(&mut self, class: &mut ProgramClass<'_>) {
        let ClassDeclaration { variable, superclasses, body, .. } = *class.declaration;
        self.reject_field_constraints(superclasses);
        let mut seen = FxHashSet::default();
        for constraint in
            self.ast[superclasses].iter().filter(|constraint| constraint.field_type.is_none())
        {
            let (superclass, argument) =
                (self.look_up_class(constraint.name), self.ast[constraint.argument]);
            match argument.kind {
                TypeExprKind::Variable(symbol) if symbol == variable.symbol => {
                    let superclass = superclass.filter(|&id| seen.insert(id));
                    self.scope.classes[class.id].superclasses.extend(superclass);
                    class
                        .superclass_spans
                        .extend(superclass.map(|_| constraint.name.span.to(argument.span)));
                }
                TypeExprKind::Variable(symbol) => {
                    self.report_unbound(
                        Namespace::TypeVariable,
                        Name { symbol, span: argument.span },
                        &[variable],
                    );
                }
                _ => self.problems.add(argument.span, ProblemKind::Kind(KindProblem::Constraint)),
            }
        }
        let groups = self.ast[self.ast[body].signatures].chunk_by(|a, b| a.ty == b.ty);
        class.methods =
            groups.map(|group| self.look_up_qualified(group[0].ty, Some(variable))).collect();
    }

    fn break_cycle(&mut self, classes: &[ProgramClass<'_>], members: &[usize]) {
        let mut names = Vec::new();
        for class in members.iter().map(|&index| &classes[index]) {
            self.scope.classes[class.id].superclasses.clear();
            names.push(self.ast[class.declaration.name.symbol].to_owned());
        }
        self.problems.add(
            classes[members[0]].declaration.name.span,
            ProblemKind::Cycle { of_classes: true, names },
        );
    }

    fn infer_class_kind(&mut self, class: &mut ProgramClass<'_>) {
        let kind = self.kinds.group_classes[&class_id(class.id)];
        let superclasses = std::mem::take(&mut self.scope.classes[class.id].superclasses);
        for (superclass, &span) in superclasses.into_iter().zip(&class.superclass_spans) {
            let Some(expected) = self.class_kind(superclass) else { continue };
            if self.match_kinds(span, kind, expected).is_some() {
                self.scope.classes[class.id].superclasses.push(superclass);
            }
        }
        for method in &mut class.methods {
            *method = method.take().and_then(|mut qualified| {
                qualified.written.variable_kinds.push(kind);
                self.check_kinds(&mut qualified, STAR).map(|()| qualified)
            });
        }
    }

    fn define_class(&mut self, class: &ProgramClass<'_>) {
        let (id, body) = (class_id(class.id), self.ast[class.declaration.body]);
        let defaults: FxHashSet<_> = self.ast[body.bindings]
            .iter()
            .map(|binding| self.ast[binding.binders.nth(0)].symbol)
            .collect();
        let first = self.scope.values.len();
        for (group, method) in
            self.ast[body.signatures].chunk_by(|a, b| a.ty == b.ty).zip(&class.methods)
        {
            // One signature can have thousands of names and thousands of nodes, so its names share
            // one copy of the scheme.
            let scheme = method
                .as_ref()
                .and_then(|method| self.finish_scheme(method, Some(id)))
                .map(Arc::new);
            let shared =
                Value::new(scheme.as_ref().map(|scheme| scheme.polytype.clone()), Role::Plain);
            for signature in group {
                let role = Role::Method {
                    class: id,
                    has_default: defaults.contains(&signature.name.symbol),
                };
                let value = Value { role, ..shared.clone() };
                let method = self.declare_value(signature.name, DeclarationKind::Value, value);
                self.declaration_info.method_schemes.extend(method.zip(scheme.clone()));
            }
        }
        let kind = Some(self.final_kind(self.kinds.group_classes[&id]));
        (self.scope.classes[class.id].kind, self.scope.classes[class.id].methods) =
            (kind, self.scope.values.since(first));
        self.match_methods(id, class.declaration.body, None);
    }

    /// Pairs each definition in the body of a class or instance with its method, for inference to
    /// check later. Returns the methods that are defined.
    pub(super) fn match_methods(
        &mut self,
        class: ClassId,
        body: BlockId,
        instance: Option<&Arc<WrittenScheme>>,
    ) -> FxHashSet<ValueId> {
        let (methods, mut defined) = (self.scope.class(class).methods, FxHashMap::default());
        for binding in self.ast[body].bindings.ids() {
            let Binder { symbol, span } = self.ast[self.ast[binding].binders.nth(0)];
            let Some(method) = self.scope.values.lookup_among(&self.ast[symbol], methods) else {
                let (name, class) =
                    (self.ast[symbol].to_owned(), self.scope.class_name(class).into_owned());
                let names = methods.ids().map(|method| self.scope.values.name(method));
                let similar =
                    suggest::similar_names(&name, names, self.problems).into_iter().next();
                self.problems.add(span, ProblemKind::NotAMethod { name, class, similar });
                continue;
            };
            if self.scope.values.is_unimported(method) {
                let (name, namespace) = (self.ast[symbol].to_owned(), Namespace::Value);
                self.problems.add(span, ProblemKind::Unbound { namespace, name, hint: None });
            }
            let first = *defined.entry(method).or_insert(span);
            if self.check_unique(Name { symbol, span }, DeclarationKind::Value, first) {
                self.declaration_info.method_bodies.push(MethodBody {
                    binding,
                    method,
                    instance: instance.cloned(),
                });
            }
        }
        defined.into_keys().collect()
    }
}
