//! Checks instance declarations. As in Haskell 2010, each is for a type constructor applied to
//! distinct variables, and constrains only those variables. So instances never overlap, and context
//! reduction always terminates.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::ProgramType;
use super::{Declarer, WrittenScheme};
use crate::problem::{
    CopiedTypes, DeclarationKind, InstanceCause, InstanceSuggestion, KindProblem, MAX_LISTED_NAMES,
    NoInstance, ProblemKind,
};
use crate::scheme::SchemeGraph;
use crate::scope::{Constrained, DeclaredInstance, Role, ValueId};
use crate::source::Span;
use crate::syntax::SymbolId;
use crate::syntax::program::InstanceDeclaration;
use crate::types::{ClassId, Constructor, Ref};

/// An instance that this program declares or derives.
#[derive(Clone)]
pub struct ProgramInstance {
    pub class: ClassId,
    pub of: Constructor,
    /// The names of the type variables that the type constructor is applied to.
    pub variables: Vec<SymbolId>,
    pub span: Span,
}

/// The span at which this program declares or derives each of its instances.
pub type InstanceSpans = FxHashMap<(ClassId, Constructor), Span>;

impl Declarer<'_> {
    pub(super) fn declare_instances(&mut self, types: &[ProgramType<'_>]) {
        let mut seen = InstanceSpans::default();
        let mut written = Vec::new();
        for declaration in &self.program.instances {
            let instance = self.declare_instance(declaration, &mut seen);
            self.declaration_info.has_broken_instances |= instance.is_none();
            written.extend(instance);
        }
        self.declaration_info.written_instances =
            written.iter().map(|instance| (instance.class, instance.of)).collect();
        self.derive_instances(types, &mut seen);
        if !self.declaration_info.has_broken_instances {
            written.iter().for_each(|instance| self.check_superclasses(instance));
        }
    }

    /// Adds an instance to the scope, or reports a duplicate if there is already one for the same
    /// class and type.
    pub(super) fn add_instance(
        &mut self,
        instance: &ProgramInstance,
        entry: DeclaredInstance,
        seen: &mut InstanceSpans,
    ) -> Option<()> {
        // The prelude's instances are declared without their methods, and a back end declares them
        // again with the methods.
        if self.scope.has_conflicting_instance(instance.class, instance.of)
            && !self.program.dialect.is_prelude
        {
            let (name, first) = (
                self.instance_name(instance.class, instance),
                seen.get(&(instance.class, instance.of)).copied(),
            );
            let (first, second) = match first {
                Some(first) if first.start > instance.span.start => (Some(instance.span), first),
                _ => (first, instance.span),
            };
            return self.reject(
                second,
                ProblemKind::Duplicate { what: DeclarationKind::Instance, name, first },
            );
        }
        seen.insert((instance.class, instance.of), instance.span);
        self.scope.set_instance(instance.class, instance.of, entry);
        Some(())
    }

    /// Returns the type of an instance, as in `Tree a`.
    pub(super) fn instance_type(&self, instance: &ProgramInstance) -> CopiedTypes {
        let variables = Vec::from_iter(instance.variables.iter().map(|&symbol| &self.ast[symbol]));
        self.scope.applied(instance.of, &variables)
    }

    /// Prints `class` applied to the type of an instance, as in `Eq (Tree a)`. The class need not
    /// be the instance's own.
    pub(super) fn instance_name(&self, class: ClassId, instance: &ProgramInstance) -> String {
        self.scope.print_constraint(class, &self.instance_type(instance))
    }

    fn declare_instance(
        &mut self,
        declaration: &InstanceDeclaration,
        seen: &mut InstanceSpans,
    ) -> Option<ProgramInstance> {
        let class = self.look_up_class(declaration.class);
        self.reject_field_constraints(self.ast[declaration.head].context)?;
        let (mut qualified, class) = (self.look_up_qualified(declaration.head, None)?, class?);
        let kind = self.class_kind(class)?;
        self.check_kinds(&mut qualified, kind)?;
        let head = Arc::new(self.finish_scheme(&qualified, None)?);
        let (instance, entry) = self.read_head(class, &head)?;
        self.add_instance(&instance, entry, seen)?;

        let (errors, defined) =
            (self.problems.errors(), self.match_methods(class, declaration.body, Some(&head)));
        if self.problems.has_unlisted_warnings {
            return Some(instance);
        }
        let all = self.scope.class(class).methods.ids();
        let missing = all.filter(|&method| self.is_missing(method, &defined));
        let methods: Vec<String> = missing
            .take(MAX_LISTED_NAMES + 1)
            .map(|method| self.scope.values.name(method).to_owned())
            .collect();
        // A misspelt method has already been reported, and explains why the intended method is
        // missing.
        if self.program.dialect.is_prelude || self.problems.errors() > errors {
            return Some(instance);
        }
        if methods.is_empty() {
            self.declaration_info.complete_instances.push((instance.clone(), defined));
        } else {
            let name = self.instance_name(class, &instance);
            self.problems
                .add(instance.span, ProblemKind::MissingMethods { instance: name, methods });
        }
        Some(instance)
    }

    /// Returns whether an instance that defines only the methods in `defined` should define
    /// `method` too.
    fn is_missing(&self, method: ValueId, defined: &FxHashSet<ValueId>) -> bool {
        let values = &self.scope.values;
        let lacks = |name| values.lookup_prelude(name).is_none_or(|id| !defined.contains(&id));
        !defined.contains(&method)
            && match values.is_prelude(method).then(|| values.name(method)) {
                Some("show") => lacks("showsPrec"),
                // These two are optional, so that an instance written for a prelude without them
                // gets no warning. But an overloaded literal needs `fromInteger`.
                Some("readsPrec") => false,
                Some("fromInteger") => self.program.dialect.has_overloaded_literals,
                _ => matches!(values[method].role, Role::Method { has_default: false, .. }),
            }
    }

    /// Checks that an instance head and its context have the form that Haskell 2010 requires, and
    /// converts them to an instance.
    fn read_head(
        &mut self,
        class: ClassId,
        head: &WrittenScheme,
    ) -> Option<(ProgramInstance, DeclaredInstance)> {
        let (function, arguments) = head.polytype.spine(head.polytype.root);
        let positions: FxHashMap<Ref, usize> = arguments.iter().copied().zip(0..).collect();
        let name_of = |argument: &Ref| match *argument {
            Ref::Part(index) => head.variables.get(index as usize).copied(),
            Ref::Shared(_) => None,
        };
        let variables: Option<Vec<SymbolId>> = arguments.iter().map(name_of).collect();
        let of = match function {
            Ref::Shared(ty) if positions.len() == arguments.len() => ty.as_constructor(),
            _ => None,
        };
        let Some((of, variables)) = of.zip(variables) else {
            return self
                .reject(self.ast[head.body].span, ProblemKind::Kind(KindProblem::InstanceHead));
        };
        let context = head.polytype.constraints.iter().map(|constraint| {
            let (class, ty) = constraint.as_class()?;
            let (variable, applied_to) = head.polytype.spine(ty);
            Some((
                class,
                Constrained::new(
                    [variable].iter().chain(&applied_to).map(|ty| positions.get(ty).copied()),
                )?,
            ))
        });
        let Some(context) = context.collect() else {
            return self.reject(head.span, ProblemKind::Kind(KindProblem::Constraint));
        };
        Some((
            ProgramInstance { class, of, variables, span: head.span },
            DeclaredInstance { context, ..DeclaredInstance::default() },
        ))
    }

    /// Checks that each superclass has an instance too. For example, the instance `Ord (T a)` needs
    /// an instance `Eq (T a)`, and its context must entail the context of that instance.
    fn check_superclasses(&mut self, instance: &ProgramInstance) {
        for &superclass in &self.scope.class(instance.class).superclasses {
            if !self.problems.has_unlisted_errors
                && let Some(problem) = self.unmet_superclass(instance, superclass)
            {
                self.problems.add(instance.span, ProblemKind::NoInstance(Box::new(problem)));
            }
        }
    }

    fn unmet_superclass(
        &self,
        instance: &ProgramInstance,
        superclass: ClassId,
    ) -> Option<NoInstance> {
        let (scope, context) =
            (&*self.scope, &self.scope.instance(instance.class, instance.of)?.context);
        let problem = |class, types: CopiedTypes, suggestion| NoInstance {
            number: None,
            wanted: None,
            missing: scope.print_constraint(class, &types),
            class: scope.class_name(class).into_owned(),
            ty: types.get(0).to_string(),
            types,
            cause: InstanceCause::Superclass {
                class: scope.class_name(instance.class).into_owned(),
            },
            suggestion,
            witnesses: Vec::new(),
            hints: Vec::new(),
        };
        let Some(inherited) = scope.instance(superclass, instance.of) else {
            let suggestion = scope.instance_suggestion(superclass, instance.of);
            return Some(problem(superclass, self.instance_type(instance), suggestion));
        };
        let entailed = (!inherited.context.is_empty()).then(|| scope.entailed_by(context))?;
        let (class, constrained) =
            inherited.context.iter().find(|constraint| !entailed.contains(constraint))?;
        let mut graph = SchemeGraph::default();
        let variables =
            Vec::from_iter(instance.variables.iter().map(|&name| graph.variable(&self.ast[name])));
        let root = constrained.build(&variables, |f, x| graph.apply(f, x))?;
        let suggestion = InstanceSuggestion::Context {
            span: None,
            is_instance: true,
            is_empty: context.is_empty(),
        };
        let wanted = Some(self.instance_name(superclass, instance));
        Some(NoInstance {
            wanted,
            ..problem(*class, CopiedTypes { graph, roots: vec![root] }, suggestion)
        })
    }
}
