//! Types as text, with each unknown under the name that the trace gave it.

use super::{Entry, MOST_BYTES, MOST_SHOWN, Recorder};
use crate::describe::Describer;
use crate::observe::Assumption;
use crate::scheme::{Printer, VariableNames};
use crate::scope::Predicate;
use crate::syntax::ast::BinderId;
use crate::types::{Kind, Polytype, Shape, TypeId, TypeStore};

impl Recorder<'_> {
    pub(super) fn assumption(&mut self, entry: &Entry) -> Assumption {
        let ty = self.scheme(entry);
        let name = entry.binder.map(|binder| self.name(binder)).unwrap_or_default();
        Assumption { name, final_ty: ty.clone(), ty }
    }

    /// Every call of `infer` in a name's scope holds a copy of it, so a huge one is shortened.
    pub(super) fn name(&self, binder: BinderId) -> String {
        let name = &self.context.ast[self.context.ast[binder].symbol];
        match name.char_indices().find(|&(offset, _)| offset >= MOST_BYTES) {
            Some((end, _)) => format!("{}…", &name[..end]),
            None => name.to_owned(),
        }
    }

    pub(super) fn signature(&self, binder: BinderId) -> Option<String> {
        let signature = self.context.resolution.signature(binder)?;
        Some(self.closed(&self.context.obligations.scheme(signature)?.polytype))
    }

    /// Prints a polytype that has no unknowns.
    pub(super) fn closed(&self, polytype: &Polytype) -> String {
        let limits = self.context.limits.with_printed_bytes(MOST_BYTES);
        self.context.scope.scheme(polytype).printed_within(limits).to_string()
    }

    /// Prints quantified variables as `a`, `b` and so on.
    pub(super) fn scheme(&mut self, entry: &Entry) -> String {
        if let Some(written) = &entry.written {
            return written.clone();
        }
        let (mut letters, mut printer) = (VariableNames::default(), Printer::new(MOST_BYTES));
        for &rigid in self.engine.rigid_names.iter().rev().take(MOST_SHOWN).flatten() {
            letters.reserve(&self.context.ast[rigid]);
        }
        let mut renamed = Vec::new();
        for &variable in entry.quantified.iter().take(MOST_BYTES / 2) {
            let is_applied = self.engine.store.shape(variable) != Shape::Unknown(Kind::STAR);
            renamed.push((variable, letters.next(is_applied).to_owned()));
        }
        printer.quantifier(renamed.iter().map(|(_, letter)| letter));
        self.swap_names(&mut renamed);
        let mut context: Vec<String> =
            entry.constraints.iter().take(MOST_SHOWN).map(|&it| self.predicate(it)).collect();
        context.sort_by_key(|text| {
            text.split_once(' ').map(|(class, argument)| (argument.to_owned(), class.to_owned()))
        });
        let ty = self.print(entry.ty);
        self.swap_names(&mut renamed);
        match &context[..] {
            [] => format!("{}{ty}", printer.finish()),
            [only] => format!("{}{only} => {ty}", printer.finish()),
            many => format!("{}({}) => {ty}", printer.finish(), many.join(", ")),
        }
    }

    fn swap_names(&mut self, names: &mut [(TypeId, String)]) {
        for (variable, name) in names {
            std::mem::swap(self.tracer.unit.names.of_variables.entry(*variable).or_default(), name);
        }
    }

    pub(super) fn print(&mut self, ty: TypeId) -> String {
        self.describe(|describer, store| describer.ty(store, ty))
    }

    pub(super) fn predicate(&mut self, predicate: Predicate) -> String {
        self.describe(|describer, store| describer.predicate(store, predicate))
    }

    fn describe(
        &mut self,
        print: impl FnOnce(&mut Describer<'_>, &mut TypeStore) -> String,
    ) -> String {
        let names = std::mem::take(&mut self.tracer.unit.names);
        let mut describer = Describer::resume(
            self.context.ast,
            self.context.scope,
            &self.engine.rigid_names,
            names,
        );
        let text = print(&mut describer, &mut self.engine.store);
        self.tracer.unit.names = describer.names;
        text
    }
}
