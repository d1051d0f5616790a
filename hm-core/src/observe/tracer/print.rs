//! Prints the types, schemes and constraints of a trace. Each unknown is printed under the name
//! that the trace gave it.

use std::borrow::Cow;

use super::{EnvironmentEntry, MAX_SCHEME_BYTES, MAX_SHOWN, StepRecorder};
use crate::describe::Describer;
use crate::infer::Context;
use crate::observe::Assumption;
use crate::resolve::Target;
use crate::scheme::{TypePrinter, VariableNames};
use crate::syntax::abbreviated;
use crate::syntax::ast::BinderId;
use crate::types::{Kind, Polytype, Predicate, Shape, TypeId, TypeStore};

/// An estimate of how many parts of a type a [`Describer`] visits before it cuts the type short.
const PARTS_PRINTED: usize = 60;
/// The number of bytes of a name that take about as long to read as one type node takes to visit.
const BYTES_PER_NODE: usize = 64;
/// The maximum number of quantified variables that get a letter. Each takes at least two bytes to
/// print, so no more would fit.
const MAX_QUANTIFIED: usize = MAX_SCHEME_BYTES / 2;

impl StepRecorder<'_> {
    pub(super) fn assumption(&mut self, entry: &EnvironmentEntry) -> Assumption {
        let ty = self.scheme(entry);
        Assumption { name: self.name(entry.name).into_owned(), final_ty: ty.clone(), ty }
    }

    /// Returns the text of a name. A very long one is cut short, because every `Enter` step in its
    /// scope holds a copy.
    pub(super) fn name(&self, name: Target) -> Cow<'_, str> {
        let Context { ast, scope, .. } = self.context;
        abbreviated(match name {
            Target::Local(binder) => &ast[ast[binder].symbol],
            Target::Global(value) => scope.values.name(value),
            Target::Unknown => "",
        })
    }

    /// Prints the binder's signature, or returns `None` if it has no valid one.
    pub(super) fn signature(&mut self, binder: BinderId) -> Option<String> {
        let signature = self.context.resolution.signature(binder)?;
        Some(self.print_closed(&self.context.declaration_info.scheme(signature)?.polytype))
    }

    /// Prints a polytype that has no unknowns.
    pub(super) fn print_closed(&mut self, polytype: &Polytype) -> String {
        let scheme = self.context.scope.scheme(polytype);
        self.tracer.work += scheme.bytes() / BYTES_PER_NODE;
        scheme
            .with_print_limit(self.context.limits.with_printed_bytes(MAX_SCHEME_BYTES))
            .to_string()
    }

    /// Prints the scheme of an entry, with its quantified variables named `a`, `b` and so on.
    pub(super) fn scheme(&mut self, entry: &EnvironmentEntry) -> String {
        if let Some(signature) = &entry.signature {
            return signature.clone();
        }
        let (mut letters, mut printer) =
            (VariableNames::default(), TypePrinter::new(MAX_SCHEME_BYTES));
        for &rigid in self.state.rigid_names.iter().rev().take(MAX_SHOWN).flatten() {
            letters.reserve(&abbreviated(&self.context.ast[rigid]));
        }
        let mut renamed = Vec::new();
        for &variable in entry.quantified.iter().take(MAX_QUANTIFIED) {
            let is_applied = self.state.store.shape(variable) != Shape::Unknown(Kind::STAR);
            let mut unused = std::iter::repeat_with(|| letters.next(is_applied).to_owned())
                .filter(|letter| !self.context.scope.assumptions().names.contains(letter));
            renamed.extend(unused.next().map(|letter| (variable, letter)));
        }
        printer.quantifier(renamed.iter().map(|(_, letter)| letter));
        self.swap_names(&mut renamed);
        let context = self.print_constraints(entry);
        let ty = self.print(entry.ty);
        self.swap_names(&mut renamed);
        match &context[..] {
            [] => format!("{}{ty}", printer.finish()),
            [only] if entry.constraints[0].as_class().is_some() => {
                format!("{}{only} => {ty}", printer.finish())
            }
            many => format!("{}({}) => {ty}", printer.finish(), many.join(", ")),
        }
    }

    /// Prints the first few constraints of an entry, sorted as they are in a printed scheme.
    fn print_constraints(&mut self, entry: &EnvironmentEntry) -> Vec<String> {
        let mut keyed = Vec::new();
        for &constraint in entry.constraints.iter().take(MAX_SHOWN) {
            let (text, head) =
                (self.predicate(constraint), self.state.store.spine(constraint.subject()).0);
            let variable =
                entry.quantified.iter().take(MAX_SCHEME_BYTES).position(|&ty| ty == head);
            let key = match constraint {
                Predicate::Class(..) => (None, text.split_once(' ').unwrap_or_default().1),
                Predicate::Field(_) => {
                    (Some(variable), text.split_once(" ::").unwrap_or_default().0)
                }
            };
            keyed.push((key.0, key.1.to_owned(), text));
        }
        keyed.sort_unstable();
        keyed.into_iter().map(|(.., text)| text).collect()
    }

    /// Exchanges the given names with the trace's names for the same variables. A second call
    /// undoes the first.
    fn swap_names(&mut self, names: &mut [(TypeId, String)]) {
        for (variable, name) in names {
            std::mem::swap(self.tracer.unit.names.of_variables.entry(*variable).or_default(), name);
        }
    }

    pub(super) fn print(&mut self, ty: TypeId) -> String {
        self.describe(ty, |describer, store| describer.ty(store, ty))
    }

    pub(super) fn predicate(&mut self, predicate: Predicate) -> String {
        self.tracer.work +=
            self.context.scope.predicate_name(predicate.head()).len() / BYTES_PER_NODE;
        self.describe(predicate.subject(), |describer, store| describer.predicate(store, predicate))
    }

    fn describe(
        &mut self,
        ty: TypeId,
        print: impl FnOnce(&mut Describer<'_>, &mut TypeStore) -> String,
    ) -> String {
        let names = std::mem::take(&mut self.tracer.unit.names);
        let mut describer =
            Describer::resume(self.context.ast, self.context.scope, &self.state.rigid_names, names);
        let text = print(&mut describer, &mut self.state.store);
        self.tracer.unit.names = describer.names;
        if text.contains('…') {
            self.charge_for_shortened(ty);
        }
        text
    }

    /// Adds the cost of printing a type that was cut short to the trace's work. The cost can be far
    /// greater than the text suggests, because a wide tuple or a long name is read in full.
    fn charge_for_shortened(&mut self, ty: TypeId) {
        let mut pending = vec![ty];
        for _ in 0..PARTS_PRINTED {
            let Some(part) = pending.pop() else { break };
            let (head, arguments) = self.state.store.spine(part);
            let name =
                head.as_constructor().map(|constructor| self.context.scope.type_name(constructor));
            self.tracer.work +=
                arguments.len() + name.map_or(0, |name| name.len() / BYTES_PER_NODE);
            pending.extend(arguments.into_iter().take(PARTS_PRINTED).rev());
        }
    }
}
