//! Declares the instances that `deriving` clauses ask for. Each gets the smallest context under
//! which the types of all its fields have an instance too.

use std::collections::VecDeque;

use super::Declarer;
use super::data::ProgramType;
use super::instance::{InstanceSpans, ProgramInstance};
use super::written::symbols;
use crate::describe::Describer;
use crate::problem::{InstanceCause, ProblemKind, Underivable};
use crate::scope::{
    ClassPredicate, Constrained, DERIVABLE, DeclaredInstance, GenericType, Reduction, Role,
};
use crate::source::{Limits, Span};
use crate::support::Id;
use crate::syntax::ast::Name;
use crate::syntax::program::TypeDefinition;
use crate::types::{ClassId, Constructor, Part, Ref, Shape, TypeStore};

/// A constraint that a derived instance needs and that no context can give it.
struct UnmetConstraint {
    wanted: ClassPredicate,
    missing: ClassPredicate,
    is_superclass: bool,
    /// The index of the constructor and the position of the field that needs the constraint, or
    /// `None` if no field does.
    field: Option<(usize, usize)>,
}

impl Declarer<'_> {
    pub(super) fn derive_instances(&mut self, types: &[ProgramType<'_>], seen: &mut InstanceSpans) {
        let mut derived = Vec::new();
        for ty in types.iter().filter(|ty| ty.is_valid()) {
            if let TypeDefinition::Data { deriving, .. } = &ty.declaration.definition {
                derived.extend(
                    deriving.iter().filter_map(|&class| self.declare_derived(class, ty, seen)),
                );
            }
        }
        let mut store = TypeStore::default();
        self.grow_contexts(&derived, &mut store);
        for instance in &derived {
            if let (_, Some(unmet)) = self.required_context(instance, &mut store) {
                self.report_unmet(instance, &unmet, &mut store);
            }
        }
        self.declaration_info.derived_instances = derived;
    }

    fn declare_derived(
        &mut self,
        name: Name,
        ty: &ProgramType<'_>,
        seen: &mut InstanceSpans,
    ) -> Option<ProgramInstance> {
        let class = self.look_up_class(name);
        self.declaration_info.has_broken_instances |= class.is_none();
        let variables = symbols(&self.ast[ty.declaration.parameters]);
        let instance =
            ProgramInstance { class: class?, of: ty.constructor, variables, span: name.span };
        if let Some(why) = self.why_underivable(instance.class, instance.of) {
            self.declaration_info.has_broken_instances = true;
            let class = self.scope.class_name(instance.class).into_owned();
            let ty = self.instance_type(&instance).get(0).to_string();
            return self.reject(name.span, ProblemKind::CannotDerive { class, ty, why });
        }
        self.add_instance(
            &instance,
            DeclaredInstance { is_derived: true, ..DeclaredInstance::default() },
            seen,
        )
        .map(|()| instance)
    }

    fn why_underivable(&self, class: ClassId, of: Constructor) -> Option<Underivable> {
        let constructors = self.scope.constructors(of);
        let has_fields =
            |id| matches!(self.scope.values[id].role, Role::Constructor { fields: 1.., .. });
        let is_enumeration = !constructors.ids().any(has_fields);
        match self.scope.prelude_class_name(class).filter(|name| DERIVABLE.contains(name)) {
            None => Some(Underivable::NotStandard),
            _ if constructors.is_empty() => Some(Underivable::NoConstructors),
            Some("Enum") if !is_enumeration => Some(Underivable::NotAnEnumeration),
            Some("Bounded") if !is_enumeration && constructors.len() > 1 => {
                Some(Underivable::NotBounded)
            }
            _ => None,
        }
    }

    /// Computes the contexts as a least fixed point. Every context starts empty, and an instance is
    /// revisited whenever the context of one that it uses has grown.
    fn grow_contexts(&mut self, derived: &[ProgramInstance], store: &mut TypeStore) {
        let Some(first) = derived.iter().map(|instance| instance.of.number()).min() else { return };
        // This lists the instances that use each type, indexed from the first type that has a
        // derived instance. No earlier type's context can grow.
        let mut users = vec![Vec::new(); self.scope.types.len() - first];
        for (index, instance) in derived.iter().enumerate() {
            for used in self.mentioned_types(instance.of).filter(|used| used.tuple_size().is_none())
            {
                if let Some(at) = used.number().checked_sub(first)
                    && users[at].last() != Some(&index)
                {
                    users[at].push(index);
                }
            }
        }
        let mut queue: VecDeque<usize> = (0..derived.len()).collect();
        let mut is_queued = vec![true; derived.len()];
        while let Some(index) = queue.pop_front() {
            is_queued[index] = false;
            let (instance, (context, _)) =
                (&derived[index], self.required_context(&derived[index], store));
            if self
                .scope
                .instance(instance.class, instance.of)
                .is_some_and(|old| old.context != context)
            {
                self.scope.set_instance(
                    instance.class,
                    instance.of,
                    DeclaredInstance { context, is_derived: true, orphan_of: None },
                );
                let users = users[instance.of.number() - first].iter().copied();
                queue.extend(users.filter(|&user| !std::mem::replace(&mut is_queued[user], true)));
            }
        }
    }

    /// Returns the type constructors that occur in the types of the data constructors of `of`,
    /// including `of` itself.
    fn mentioned_types(&self, of: Constructor) -> impl Iterator<Item = Constructor> {
        let polytypes = self
            .scope
            .constructors(of)
            .ids()
            .filter_map(|id| self.scope.values[id].polytype.as_deref());
        let refs = polytypes.flat_map(|polytype| &polytype.parts).flat_map(|part| match *part {
            Part::Apply(function, argument) => [Some(function), Some(argument)],
            Part::Variable(_) => [None, None],
        });
        refs.filter_map(|part| if let Ref::Shared(ty) = part? { ty.as_constructor() } else { None })
    }

    /// Returns the context that an instance's fields and superclasses require, given the other
    /// contexts so far, and the first constraint that no context can provide.
    fn required_context(
        &self,
        instance: &ProgramInstance,
        store: &mut TypeStore,
    ) -> (Vec<(ClassId, Constrained)>, Option<UnmetConstraint>) {
        store.clear();
        let scope = &*self.scope;
        let GenericType { itself, parameters } = scope.generic_type(instance.of, store);
        let superclasses = scope.class(instance.class).superclasses.iter();
        let mut wanted =
            Vec::from_iter(superclasses.map(|&superclass| ((superclass, itself), None)));
        for (tag, constructor) in scope.constructors(instance.of).ids().enumerate() {
            let fields = scope.field_types(constructor, &parameters, store).into_iter().enumerate();
            wanted
                .extend(fields.map(|(position, ty)| ((instance.class, ty), Some((tag, position)))));
            let context = scope.constructor_context(constructor, &parameters, store);
            wanted.extend(context.into_iter().map(|predicate| (predicate, None)));
        }

        let (mut context, mut unmet, mut reduction) =
            (Vec::new(), None, Reduction::within(Limits::MAX));
        for (wanted, field) in wanted {
            let mut left = Vec::new();
            let mut missing =
                reduction.reduce(scope, store, wanted, |predicate| left.push(predicate));
            for (class, ty) in left {
                let (head, arguments) = store.spine(ty);
                let position = |part| {
                    if let Shape::Rigid(_, at) = store.shape(part) {
                        Some(at as usize)
                    } else {
                        None
                    }
                };
                match Constrained::new([head].into_iter().chain(arguments).map(position)) {
                    Some(constrained) => context.push((class, constrained)),
                    None => missing = missing.or(Some((class, ty))),
                }
            }
            let is_superclass = wanted.0 != instance.class;
            unmet = unmet.or(missing.map(|missing| UnmetConstraint {
                wanted,
                missing,
                is_superclass,
                field,
            }));
        }
        context.sort_unstable();
        context.dedup();
        (context, unmet)
    }

    fn field_span(&self, of: Constructor, (tag, position): (usize, usize)) -> Option<Span> {
        let name = self.scope.types.origin(Id::new(of.number())).0;
        let types = &self.program.types;
        let declaration = types.get(types.partition_point(|ty| ty.name.span.start < name.start))?;
        let TypeDefinition::Data { constructors, .. } = &declaration.definition else {
            return None;
        };
        let field = constructors.get(tag)?.fields.get(position)?;
        let ty = self.ast[field.ty].span;
        Some(field.name.map_or(ty, |name| name.span.to(ty)))
    }

    fn report_unmet(
        &mut self,
        instance: &ProgramInstance,
        unmet: &UnmetConstraint,
        store: &mut TypeStore,
    ) {
        if self.declaration_info.has_broken_instances {
            return;
        }
        let class = self.scope.class_name(instance.class).into_owned();
        let cause = if unmet.is_superclass {
            InstanceCause::Superclass { class }
        } else {
            InstanceCause::Deriving {
                field: unmet.field.and_then(|field| self.field_span(instance.of, field)),
            }
        };
        let names: Vec<_> = instance.variables.iter().copied().map(Some).collect();
        let mut describer = Describer::new(self.ast, self.scope, &names);
        let problem = describer.no_instance(store, unmet.wanted, unmet.missing, cause);
        self.problems.add(instance.span, ProblemKind::NoInstance(Box::new(problem)));
    }
}
