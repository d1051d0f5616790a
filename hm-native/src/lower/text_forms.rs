//! Finds out which lists of characters inside opaque types are `String`s, and which are
//! `Vec<char>`s.
//!
//! Everywhere else a list is converted at the boundary, but nothing can convert a
//! `Parser<Vec<char>>` to a `Parser<String>`. So each such place in a type gets a *form*, which is
//! an unknown until an extern's declaration fixes it, and forms are unified wherever a value flows.
//! The types are then rewritten, with [`Head::CharVec`] in the places that need it.
//!
//! As a simplification, equal opaque types inside the type of one value share their forms.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::boundary;
use crate::ir::{Expr, FunctionId, Node, Program, ROOT, Var};
use crate::refusal::{Reason, Result, Site};
use crate::types::{CHAR, Head, STRING, Type, Types};

/// A node of the union-find structure.
type Form = usize;

const AS_STRING: Form = 0;
const AS_VEC: Form = 1;

/// For each outermost opaque type in a value's type, the forms of its lists of characters in order.
type Forms = BTreeMap<Type, Vec<Form>>;

/// Something that has forms, other than an expression.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Variable(Var),
    Result(FunctionId),
    /// All the fields of a data type.
    Fields(Type),
}

struct Inference<'p, 'a> {
    program: &'p mut Program<'a>,
    parents: Vec<Form>,
    owners: FxHashMap<Owner, Forms>,
    /// The forms of each expression, in the order of [`Expr::rewrite`].
    exprs: Vec<Forms>,
    /// The forms in the type arguments of each use of an extern, in the same order.
    instances: Vec<Vec<Vec<Form>>>,
    site: Site,
    conflict: Option<(Site, Type)>,
}

/// `types` has the types of the program.
pub fn infer_text_forms(program: &mut Program<'_>, types: &[Type]) -> Result<()> {
    if !types.iter().any(|&ty| program.types.has_opaque_text(ty, false)) {
        return Ok(());
    }
    let (site, (owners, exprs, instances)) = (program.site, Default::default());
    let mut inference = Inference {
        program,
        parents: vec![AS_STRING, AS_VEC],
        owners,
        exprs,
        instances,
        site,
        conflict: None,
    };
    for (parameter, form) in inference.program.functions[ROOT]
        .parameters
        .clone()
        .into_iter()
        .zip(inference.program.signature.types.clone())
    {
        let (own, mut declared) = (inference.of(Owner::Variable(parameter)), Forms::new());
        inference.declared(form, &[], &mut declared);
        inference.merge(&mut declared, &own);
    }
    for function in 0..inference.program.functions.len() {
        let body = inference.program.functions[function].body.clone();
        let (mut found, result) = (inference.infer(&body), inference.of(Owner::Result(function)));
        inference.merge(&mut found, &result);
    }
    if let Some((site, ty)) = inference.conflict {
        return Err(site.refuse(Reason::TextForms(inference.program.types.show(ty, 0))));
    }
    inference.rewrite_program();
    Ok(())
}

/// Returns the arguments of a type that are held in their host forms if the type is.
fn host_parts(types: &Types<'_>, ty: Type) -> Vec<Type> {
    let is_internal = *types.head(ty) == Head::Arrow
        || matches!(types.head(ty), Head::Data(_)) && !types.is_opaque(ty);
    if is_internal { Vec::new() } else { types.arguments(ty).to_vec() }
}

impl Inference<'_, '_> {
    fn find(&mut self, mut form: Form) -> Form {
        while self.parents[form] != form {
            self.parents[form] = self.parents[self.parents[form]];
            form = self.parents[form];
        }
        form
    }

    /// Adds `other` to `forms`, and unifies the forms of the types that both have.
    fn merge(&mut self, forms: &mut Forms, other: &Forms) {
        for (&ty, others) in other {
            for (&left, &right) in
                forms.entry(ty).or_insert_with(|| others.clone()).iter().zip(others)
            {
                let (left, right) = (self.find(left), self.find(right));
                if left.max(right) == AS_VEC && left != right {
                    self.conflict.get_or_insert((self.site, ty));
                }
                self.parents[left.max(right)] = left.min(right);
            }
        }
    }

    /// Returns a new unknown for each list of characters in a type that the host holds.
    fn unknowns(&mut self, ty: Type) -> Vec<Form> {
        if ty == STRING {
            self.parents.push(self.parents.len());
            return vec![self.parents.len() - 1];
        }
        host_parts(&self.program.types, ty)
            .into_iter()
            .flat_map(|part| self.unknowns(part))
            .collect()
    }

    fn fresh(&mut self, ty: Type, forms: &mut Forms) {
        let types = &self.program.types;
        if types.is_opaque(ty) {
            forms.entry(ty).or_insert_with(|| self.unknowns(ty));
        } else if !matches!(types.head(ty), Head::Data(_)) {
            types.arguments(ty).iter().for_each(|&part| self.fresh(part, forms));
        }
    }

    fn of(&mut self, owner: Owner) -> Forms {
        if let Some(known) = self.owners.get(&owner) {
            return known.clone();
        }
        let mut forms = Forms::new();
        match owner {
            Owner::Variable(variable) => self.fresh(self.program[variable].ty, &mut forms),
            Owner::Result(function) => {
                self.fresh(self.program.functions[function].body.ty, &mut forms)
            }
            Owner::Fields(ty) if self.program.types.is_host_data(ty) => {
                let fields = boundary::field_forms(&mut self.program.types, ty).concat();
                fields.into_iter().for_each(|form| drop(self.declared(form, &[], &mut forms)));
            }
            Owner::Fields(ty) => self
                .program
                .types
                .fields(ty)
                .concat()
                .into_iter()
                .for_each(|field| self.fresh(field, &mut forms)),
        }
        self.owners.insert(owner, forms.clone());
        forms
    }

    /// Adds the forms that a declared host form fixes, given the type and the forms of each of its
    /// variables. Returns the plain type, and the forms of all its lists of characters.
    fn declared(
        &mut self,
        form: Type,
        instance: &[(Type, Vec<Form>)],
        forms: &mut Forms,
    ) -> (Type, Vec<Form>) {
        let head = self.program.types.head(form).clone();
        if let Head::Variable(index) = head {
            self.within(instance[index].0, &mut instance[index].1.iter().copied(), forms);
            return instance[index].clone();
        }
        let parts = Vec::from_iter(
            self.program
                .types
                .arguments(form)
                .iter()
                .map(|&part| self.declared(part, instance, forms)),
        );
        let ty =
            self.program.types.make(head.clone(), &Vec::from_iter(parts.iter().map(|part| part.0)));
        if ty == STRING || head == Head::CharVec {
            return (STRING, vec![if form == STRING { AS_STRING } else { AS_VEC }]);
        }
        let is_held = !host_parts(&self.program.types, ty).is_empty();
        let all = Vec::from_iter(parts.into_iter().flat_map(|part| part.1).filter(|_| is_held));
        if self.program.types.is_opaque(ty) {
            self.merge(forms, &Forms::from([(ty, all.clone())]));
        }
        (ty, all)
    }

    /// Adds the opaque types in `ty` to `forms`, given the forms of all its lists of characters.
    fn within(&mut self, ty: Type, all: &mut dyn Iterator<Item = Form>, forms: &mut Forms) {
        if self.program.types.is_opaque(ty) {
            let own = Vec::from_iter(all.take(self.unknowns(ty).len()));
            self.merge(forms, &Forms::from([(ty, own)]));
        } else if ty == STRING {
            all.next();
        } else {
            host_parts(&self.program.types, ty)
                .into_iter()
                .for_each(|part| self.within(part, all, forms));
        }
    }

    fn infer(&mut self, expr: &Expr) -> Forms {
        let parts = Vec::from_iter(expr.parts.iter().map(|part| self.infer(part)));
        let mut own = Forms::new();
        self.fresh(expr.ty, &mut own);
        let binders = Vec::from_iter(
            expr.binders().into_iter().map(|binder| self.of(Owner::Variable(binder))),
        );
        // The forms within each of these lists are unified.
        let flows: Vec<Vec<Forms>> = match expr.node {
            Node::Variable(variable) => vec![vec![own.clone(), self.of(Owner::Variable(variable))]],
            Node::Let(_) => vec![
                vec![binders[0].clone(), parts[0].clone()],
                vec![own.clone(), parts[1].clone()],
            ],
            Node::Match(_) => {
                let scrutinee = self.contents(expr.parts[0].ty, &parts[0]);
                vec![[vec![scrutinee], binders].concat(), [&[own.clone()], &parts[1..]].concat()]
            }
            Node::Construct(_) => vec![[vec![self.contents(expr.ty, &own)], parts].concat()],
            Node::Call(function) => {
                let parameters = self.program.functions[function]
                    .parameters
                    .clone()
                    .into_iter()
                    .map(Owner::Variable);
                let pairs = parameters.zip(parts).chain([(Owner::Result(function), own.clone())]);
                pairs.map(|(owner, forms)| vec![self.of(owner), forms]).collect()
            }
            Node::Extern(index, ref instance, site) => {
                let instance = Vec::from_iter(instance.iter().map(|&ty| (ty, self.unknowns(ty))));
                let declared = self.program.externs[index].signature.types.clone().into_iter();
                let flows = Vec::from_iter(
                    declared.zip(parts.into_iter().chain([own.clone()])).map(|(form, found)| {
                        let mut expected = Forms::new();
                        self.declared(form, &instance, &mut expected);
                        vec![expected, found]
                    }),
                );
                self.instances.push(instance.into_iter().map(|argument| argument.1).collect());
                self.site = site;
                flows
            }
            _ => vec![[vec![own.clone()], binders, parts].concat()],
        };
        for flow in flows {
            let mut all = Forms::new();
            flow.iter().for_each(|forms| self.merge(&mut all, forms));
        }
        self.exprs.push(own.clone());
        own
    }

    /// Returns the forms of what a value holds. A data type's are the same for all its values.
    fn contents(&mut self, ty: Type, forms: &Forms) -> Forms {
        if matches!(self.program.types.head(ty), Head::Data(_)) {
            self.of(Owner::Fields(ty))
        } else {
            forms.clone()
        }
    }

    fn rewrite_program(&mut self) {
        for (owner, forms) in std::mem::take(&mut self.owners) {
            match owner {
                Owner::Variable(variable) => {
                    self.program[variable].ty = self.rewrite(self.program[variable].ty, &forms)
                }
                Owner::Fields(ty) => {
                    let fields = self.program.types.fields(ty);
                    let variant = |types: &Vec<Type>| {
                        types.iter().map(|&field| self.rewrite(field, &forms)).collect()
                    };
                    let rewritten = fields.iter().map(variant).collect();
                    self.program.types.set_fields(ty, rewritten);
                }
                Owner::Result(_) => {}
            }
        }
        let (mut exprs, mut instances) = (
            std::mem::take(&mut self.exprs).into_iter(),
            std::mem::take(&mut self.instances).into_iter(),
        );
        for function in 0..self.program.functions.len() {
            let mut body = self.program.functions[function].body.take();
            body.rewrite(&mut |expr| {
                expr.ty = self.rewrite(expr.ty, &exprs.next().unwrap_or_default());
                if let Node::Extern(_, instance, _) = &mut expr.node {
                    for (ty, forms) in instance.iter_mut().zip(instances.next().unwrap_or_default())
                    {
                        *ty = self.rewrite_held(*ty, &mut forms.into_iter());
                    }
                }
            });
            self.program.functions[function].body = body;
        }
        let last = self.program.signature.types.len() - 1;
        self.program.signature.types[last] = self.program.functions[ROOT].body.ty;
    }

    fn rewrite(&mut self, ty: Type, forms: &Forms) -> Type {
        if let Some(own) = forms.get(&ty) {
            return self.rewrite_held(ty, &mut own.iter().copied());
        }
        if forms.is_empty() || matches!(self.program.types.head(ty), Head::Data(_)) {
            return ty;
        }
        let parts = Vec::from_iter(
            self.program.types.arguments(ty).iter().map(|&part| self.rewrite(part, forms)),
        );
        self.program.types.make(self.program.types.head(ty).clone(), &parts)
    }

    fn rewrite_held(&mut self, ty: Type, forms: &mut dyn Iterator<Item = Form>) -> Type {
        if ty == STRING && forms.next().is_some_and(|form| self.find(form) == AS_VEC) {
            return self.program.types.make(Head::CharVec, &[CHAR]);
        }
        let parts = Vec::from_iter(
            host_parts(&self.program.types, ty)
                .into_iter()
                .map(|part| self.rewrite_held(part, forms)),
        );
        if parts.is_empty() {
            ty
        } else {
            self.program.types.make(self.program.types.head(ty).clone(), &parts)
        }
    }
}
