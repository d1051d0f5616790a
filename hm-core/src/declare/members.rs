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
        // As with `extern data`, there are no selectors, and a construction can leave nothing out.
        let (file, (fields, labels, layouts)) = (self.first_type, Default::default());
        let empty = Record { file, is_extern: true, fields, labels, layouts };
        let mut record = data.record.as_deref().cloned().unwrap_or(empty);
        match members.kind {
            MemberKind::Constructor => {
                data.constructors = self.declare_constructors(of, members, &mut record)
            }
            MemberKind::Field => self.declare_fields(of, members, &mut record),
        }
        let named = self.with_named_parameters(of, data.constructors, &record, members.of);
        data.record = Some(Arc::new(named.unwrap_or(record)));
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
            (Some(data), MemberKind::Field)
                if data.record.as_ref().is_none_or(|record| record.fields.is_empty()) =>
            {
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
        record: &mut Record,
    ) -> List<Value> {
        let first = self.scope.values.len();
        for &signature in &members.signatures {
            let polytype = self.member_type(of, members, signature);
            let fields = polytype.as_ref().map_or(0, |polytype| polytype.parameters().count());
            record.layouts.push(Layout { required: (0..fields).collect(), ..Layout::default() });
            let value = Value::new(polytype, Role::Constructor { of, fields });
            self.declare_value(signature.name, DeclarationKind::Constructor, value);
        }
        self.scope.values.since(first)
    }

    fn declare_fields(
        &mut self,
        of: Constructor,
        members: &MemberDeclarations,
        record: &mut Record,
    ) {
        let (Record { fields, labels, .. }, mut firsts) = (record, FxHashMap::default());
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
        labels.extend(fields.iter().map(|field| field.label));
        fields.sort_by_cached_key(|field| field.label.0 as usize);
    }

    /// Returns the record with its fields as the names of a constructor's parameters, if the type
    /// has one constructor and that takes exactly the fields' types in order. A host may declare
    /// either first.
    fn with_named_parameters(
        &mut self,
        of: Constructor,
        constructors: List<Value>,
        record: &Record,
        ty: Name,
    ) -> Option<Record> {
        let constructor = constructors.ids().next().filter(|_| constructors.len() == 1)?;
        let whole = self.scope.values[constructor].polytype.clone()?;
        (whole.parameters().count() == record.labels.len()).then_some(())?;
        let (mut named, mut mentions) = (record.clone(), vec![0; whole.variable_kinds().count()]);
        for (position, (label, parameter)) in
            record.labels.iter().zip(whole.parameters()).enumerate()
        {
            let at = record.fields.binary_search_by_key(&label.0, |field| field.label.0).ok()?;
            let (field, taken) = (
                &mut named.fields[at],
                self.selector_type(of, &whole, parameter, ty, &mut Vec::new())?,
            );
            (*field.polytype.as_deref()? == taken).then_some(())?;
            field.occurrences.push((constructor, position));
            field.parameters.iter().for_each(|&parameter| mentions[parameter] += 1);
        }
        let (labels, required) = (record.labels.clone(), (0..record.labels.len()).collect());
        named.layouts =
            vec![Layout { labels, required, mentions, ..named.layouts.pop().unwrap_or_default() }];
        Some(named)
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
