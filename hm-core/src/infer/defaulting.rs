//! Defaulting: choosing a type for a number that nothing determines, as in `show (1 + 2)`.
//!
//! An ambiguous unknown that has to be in a numeric class becomes the first default type that is in
//! all the classes that are wanted of it. If there is none, it stays ambiguous and is reported.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, Event, Inference, Wanted};
use crate::syntax::ast::BinderId;
use crate::types::{ClassId, Constructor, Level, Numeric, Polytype, TypeId, TypeStore, TypeWalk};

impl Context<'_> {
    /// Returns the default types in order of preference: those of the program's `default`
    /// declaration, or else those of an earlier entry's, or else those of its dialect.
    pub fn default_types(self, store: &mut TypeStore) -> Vec<TypeId> {
        let Context { scope, program, declaration_info, .. } = self;
        let earlier = scope.base().default_types.as_ref();
        let earlier = earlier.filter(|_| program.dialect.shares_default_types);
        let declared = declaration_info.default_types.as_ref().or(earlier);
        let Some(declared) = declared.filter(|_| program.dialect.has_overloaded_literals) else {
            let names = program.dialect.default_types.iter();
            let types = names.filter_map(|name| scope.types.lookup_prelude(name));
            return types.map(|id| Constructor::declared(id.index()).ty()).collect();
        };
        declared.iter().map(|ty| store.instantiate(ty, Level::TOP).of(ty.root)).collect()
    }
}

impl Inference<'_> {
    /// Defaults the numbers that neither `known` nor the enclosing code determines, and solves the
    /// constraints of the finished binding again.
    #[inline(always)]
    pub(super) fn default_numbers(&mut self, known: TypeId, constraints: &mut Vec<Wanted>) {
        if self.numbers.is_some() && !constraints.is_empty() {
            let variables = self.undetermined(known, constraints).0;
            if let Some(first) = self.apply_defaults(&variables, constraints) {
                *constraints = self.constraints_to_quantify(first);
            }
        }
    }

    /// Solves each of `variables` that has a default. There is one entry for each constraint: its
    /// ambiguous variable, if it has one. If any is solved, the constraints are wanted again, and
    /// this returns the index of the first.
    pub(super) fn apply_defaults(
        &mut self,
        variables: &[Option<TypeId>],
        constraints: &mut Vec<Wanted>,
    ) -> Option<usize> {
        // A probe's types are unified at the end of the run, so they only seem to be ambiguous.
        let defaults =
            self.probed.is_none().then(|| self.defaults(variables, constraints, true))?;
        for &(variable, ty) in &defaults {
            self.state.store.merge_into(variable, ty);
            self.notify(Event::Default(variable));
        }
        let first = self.wanted.len();
        (!defaults.is_empty()).then(|| {
            self.wanted.append(constraints);
            first
        })
    }

    /// Returns each ambiguous number that has a default, with that type. A subclass may have
    /// replaced the numeric constraint, and `counts_replaced` says whether it is a number then.
    fn defaults(
        &mut self,
        variables: &[Option<TypeId>],
        constraints: &[Wanted],
        counts_replaced: bool,
    ) -> Vec<(TypeId, TypeId)> {
        let (Some(numbers), store) = (self.numbers, &mut self.state.store) else { return vec![] };
        let (mut ambiguous, mut classes) = (Vec::new(), FxHashMap::<_, Vec<ClassId>>::default());
        let mut applications = Vec::new();
        for (&variable, wanted) in variables.iter().zip(constraints) {
            let (Some(variable), Some((class, ty))) = (variable, wanted.predicate.as_class())
            else {
                continue;
            };
            if store.find(ty) == variable {
                let own = classes.entry(variable).or_default();
                ambiguous.extend(own.is_empty().then_some(variable));
                own.push(class);
            } else {
                applications.push(ty);
            }
        }
        if ambiguous.is_empty() {
            return Vec::new();
        }
        // As in Haskell, a variable is not defaulted if it is inside a constraint like `Num (f a)`.
        if !applications.is_empty() {
            let mut walk = TypeWalk::default();
            walk.visit_all(store, &applications);
            let inside = FxHashSet::from_iter(walk.order().iter().map(|&(ty, _)| ty));
            ambiguous.retain(|variable| !inside.contains(variable));
        }
        let (Context { scope, limits, .. }, types) =
            (self.context, self.context.default_types(store));
        let default_of = |variable: TypeId| {
            let classes = &classes[&variable];
            let wanted = classes.iter().map(|&class| numbers.numeric(class));
            let carried = if counts_replaced { store.numeric(variable) } else { Numeric::NONE };
            let numeric = wanted.fold(carried, Numeric::and);
            let has_effort_left = store.effort <= limits.type_effort();
            (numeric != Numeric::NONE && has_effort_left).then_some(())?;
            Some((variable, scope.first_in_classes(&types, classes, store, limits)?))
        };
        ambiguous.into_iter().filter_map(default_of).collect()
    }

    /// Generalises one of the several names of a group. A number that only the other names' types
    /// have is defaulted for this name alone, and stays polymorphic for them. So in
    /// `(a, b) = (1, 2.5)`, `a` is any `Num`, and is taken from a pair that also has a `Double`.
    pub(super) fn generalize_member(
        &mut self,
        binder: BinderId,
        ty: TypeId,
        group: &mut Vec<Wanted>,
    ) -> Polytype {
        let variables = self.undetermined(ty, group).0;
        let defaults: FxHashMap<TypeId, TypeId> =
            self.defaults(&variables, group, false).into_iter().collect();
        if defaults.is_empty() {
            return self.generalize(Some(binder), ty, group);
        }
        let mut own = group.clone();
        own.retain(|wanted| {
            wanted.predicate.as_class().is_none_or(|class| !defaults.contains_key(&class.1))
        });
        let polytype = self.generalize(Some(binder), ty, &mut own);
        self.notify(Event::DefaultForMember { binder, group, defaults: &defaults });
        polytype
    }
}
