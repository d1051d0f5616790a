//! Adds a host's constructors or fields to a type that was declared earlier.
//!
//! A host gives the whole scheme of each member, which is checked like any signature. It is then
//! put into the form that a `data` declaration gives it, where the variables are the type's
//! parameters in order, so no later phase can tell the two apart.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Declarer;
use crate::problem::{DeclarationKind, InvalidMember, Namespace, ProblemKind};
use crate::scope::{DataDefinition, DeclaredField, Layout, Owner, Record, Role, Value};
use crate::source::Span;
use crate::support::List;
use crate::syntax::ast::{Name, Signature};
use crate::syntax::program::{MemberDeclarations, MemberKind};
use crate::types::{Constructor, Part, Polytype, PolytypeBuilder, Ref};

impl Declarer<'_> {
    pub(super) fn declare_members(&mut self) -> Option<()> {
        let members = self.program.members.as_ref()?;
        let (of, mut data) = self.extendable_type(members)?;
        match members.kind {
            MemberKind::Constructor => data.constructors = self.declare_constructors(of, members),
            MemberKind::Field => data.record = Some(Arc::new(self.declare_fields(of, members))),
        }
        self.name_constructor_fields(of, &mut data, members.of);
        self.scope.extended_type = (!members.signatures.is_empty()).then_some((of, data));
        Some(())
    }

    /// Returns the type that `members` are for with its definition so far, unless it cannot get
    /// them.
    fn extendable_type(
        &mut self,
        members: &MemberDeclarations,
    ) -> Option<(Constructor, DataDefinition)> {
        let types = &self.scope.types;
        let Some(id) = types.lookup(&self.ast[members.of.symbol]) else {
            self.report_unbound(Namespace::Type, members.of, &[]);
            return None;
        };
        let is_open = !types.is_prelude(id) && types.declaring_module(id).is_none();
        let of = Constructor::declared(id.index());
        let why = match (self.scope.data_type(of).filter(|_| is_open), members.kind) {
            (None, _) => InvalidMember::ClosedType,
            (Some(data), MemberKind::Constructor) if data.constructors.is_empty() => {
                return Some((of, data.clone()));
            }
            (Some(data), MemberKind::Field) if data.record.is_none() => {
                return Some((of, data.clone()));
            }
            (Some(_), _) => InvalidMember::Repeated,
        };
        self.reject_member(members, members.of.span, why)
    }

    fn declare_constructors(
        &mut self,
        of: Constructor,
        members: &MemberDeclarations,
    ) -> List<Value> {
        let first = self.scope.values.len();
        for &signature in &members.signatures {
            let polytype = self.member_type(of, members, signature);
            let fields = polytype.as_ref().map_or(0, |polytype| polytype.parameters().count());
            let value = Value::new(polytype, Role::Constructor { of, fields });
            self.declare_value(signature.name, DeclarationKind::Constructor, value);
        }
        self.scope.values.since(first)
    }

    /// Declares fields that behave as those of `extern data` do, and so have no selectors.
    fn declare_fields(&mut self, of: Constructor, members: &MemberDeclarations) -> Record {
        let (mut fields, mut firsts) = (Vec::new(), FxHashMap::default());
        for &signature @ Signature { name, .. } in &members.signatures {
            let first = *firsts.entry(name.symbol).or_insert(name.span);
            self.check_unique(name, DeclarationKind::Field, first);
            let mut parameters = Vec::new();
            let polytype = self.member_type(of, members, signature).and_then(|whole| {
                let (_, ty) = whole.arrows().next()?;
                self.selector_type(of, &whole, ty, name, &mut parameters).map(Arc::new)
            });
            let label = self.scope.intern_label(&self.ast[name.symbol]);
            self.scope.owners.insert(&self.ast[name.symbol], Owner::Type(of));
            let (span, occurrences) = (Span::default(), Vec::new());
            fields.push(DeclaredField {
                label,
                span,
                polytype,
                parameters,
                occurrences,
                selector: None,
            });
        }
        let labels = fields.iter().map(|field| field.label).collect();
        fields.sort_by_cached_key(|field| field.label.0 as usize);
        Record { file: self.first_type, is_extern: true, fields, labels, layouts: Vec::new() }
    }

    /// Makes the fields the names of a constructor's parameters, if the type has one constructor
    /// and it takes exactly the fields' types in order. A host may declare either first.
    fn name_constructor_fields(
        &mut self,
        of: Constructor,
        data: &mut DataDefinition,
        ty: Name,
    ) -> Option<()> {
        let constructor =
            data.constructors.ids().next().filter(|_| data.constructors.len() == 1)?;
        let (whole, mut record) =
            (self.scope.values[constructor].polytype.clone()?, data.record.as_deref()?.clone());
        (whole.parameters().count() == record.labels.len()).then_some(())?;
        let mut mentions = vec![0; whole.variable_kinds().count()];
        for (position, (label, parameter)) in
            record.labels.iter().zip(whole.parameters()).enumerate()
        {
            let at = record.fields.binary_search_by_key(&label.0, |field| field.label.0).ok()?;
            let (field, taken) = (
                &mut record.fields[at],
                self.selector_type(of, &whole, parameter, ty, &mut Vec::new())?,
            );
            (*field.polytype.as_deref()? == taken).then_some(())?;
            field.occurrences.push((constructor, position));
            field.parameters.iter().for_each(|&parameter| mentions[parameter] += 1);
        }
        let (labels, required) = (record.labels.clone(), Vec::from_iter(0..record.labels.len()));
        record.layouts.push(Layout { labels, required, strict: Vec::new(), mentions });
        data.record = Some(Arc::new(record));
        Some(())
    }

    /// Checks the scheme of one member, and returns it with its variables in the order of the
    /// type's parameters.
    fn member_type(
        &mut self,
        of: Constructor,
        members: &MemberDeclarations,
        Signature { name, ty }: Signature,
    ) -> Option<Polytype> {
        let polytype = self.scheme(ty)?.polytype;
        let own = match members.kind {
            MemberKind::Constructor => {
                Some(polytype.arrows().last().map_or(polytype.root, |arrow| arrow.1))
            }
            MemberKind::Field => polytype.parameters().next(),
        };
        let (span, name) = (name.span, self.ast[name.symbol].to_owned());
        let Some(own) = own.filter(|&own| polytype.head_of(own) == Some(of)) else {
            return self.reject_member(members, span, InvalidMember::OtherType { name });
        };
        with_variables_in_order(&polytype, &polytype.spine(own).1)
            .or_else(|| self.reject_member(members, span, InvalidMember::Variables { name }))
    }

    fn reject_member<T>(
        &mut self,
        members: &MemberDeclarations,
        span: Span,
        why: InvalidMember,
    ) -> Option<T> {
        let ty = self.ast[members.of.symbol].to_owned();
        self.reject(span, ProblemKind::Member { ty, kind: members.kind, why })
    }
}

/// Renumbers the variables of `polytype` to follow `order`. Returns `None` unless `order` has each
/// variable once and nothing else, or if there is a constraint.
fn with_variables_in_order(polytype: &Polytype, order: &[Ref]) -> Option<Polytype> {
    let (mut renumbered, mut kinds) = (vec![None; polytype.variable_kinds().count()], Vec::new());
    for (&variable, position) in order.iter().zip(0..) {
        let Ref::Part(index) = variable else { return None };
        let Part::Variable(kind) = polytype.parts[index as usize] else { return None };
        renumbered[index as usize].replace(Ref::Part(position)).is_none().then_some(())?;
        kinds.push(kind);
    }
    let renumbered: Vec<Ref> = renumbered.into_iter().collect::<Option<_>>()?;
    let mut builder = PolytypeBuilder::with_variables(kinds);
    let root = builder.substitute(polytype, &renumbered);
    polytype.constraints.is_empty().then(|| builder.finish(root, Vec::new()))
}
