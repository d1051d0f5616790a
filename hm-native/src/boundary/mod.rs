//! The table from hm's types to Rust's signatures, for the generated function and for each
//! `extern`.
//!
//! A type as the host sees it is its *host form*. That is an ordinary [`Type`], in which a few more
//! [`Head`]s say what is passed by reference, and which Rust type holds a list of characters.

mod annotation;
mod bounds;
mod identifier;

use hm_core::typed::{ExternTerms, GlobalName, TermConstraint, TermId, TypeTerm, TypedPart};
use rustc_hash::FxHashSet;

use self::annotation::with_lists;
pub use self::bounds::Bounds;
pub use self::identifier::{is_keyword, rust_name, snake_case};
use crate::refusal::{Reason, Result, Site, Unsayable};
use crate::source::{Module, Origin};
use crate::types::{CHAR, Head, MAX_TYPE_SIZE, STRING, SubstitutionId, Type, Types};

/// The signature of a Rust function, in host forms.
#[derive(Clone, Default)]
pub struct Signature {
    pub generics: Vec<Bounds>,
    /// The parameters, and then the result.
    pub types: Vec<Type>,
}

/// An `extern` that the snippet uses.
pub struct Extern {
    pub global: GlobalName,
    /// The name of the Rust function.
    pub name: String,
    pub signature: Signature,
}

/// A part of a type that is outside the table.
type Outside = (String, Unsayable);

/// A type with its variables, in the order of their first use, and its constraints.
struct Declared<'a> {
    module: &'a Module,
    ty: TermId,
    variables: Vec<TermId>,
    constraints: &'a [TermConstraint],
}

impl Signature {
    pub fn parameters(&self) -> &[Type] {
        &self.types[..self.types.len() - 1]
    }

    pub fn result(&self) -> Type {
        self.types[self.types.len() - 1]
    }
}

/// Returns the signature of the generated function, and the substitution that turns the variables
/// of the snippet's type into its type parameters.
pub fn root_signature(
    types: &mut Types<'_>,
    ty: TermId,
    site: Site,
) -> Result<(Signature, SubstitutionId)> {
    let module = types.sources.snippet();
    let constraints = module.types.givens.get(&TypedPart::Result).map_or(&[][..], Vec::as_slice);
    let declared = Declared::new(module, ty, constraints);
    let substitution = declared.substitute(types, Head::Parameter);
    let signature = declared.signature(types, substitution).map_err(|(part, why)| {
        let whole = types.resolve(substitution, ty);
        let better = match why {
            Unsayable::Class { .. } | Unsayable::Field | Unsayable::AppliedVariable => {
                declared.instance(types, whole)
            }
            Unsayable::Container => Some(with_lists(types, whole)),
            _ => None,
        };
        let better = better.map(|ty| types.show(ty, 0));
        site.refuse(Reason::Unsayable { part, why, owner: None, better })
    })?;
    Ok((signature, substitution))
}

/// Describes an `extern`, and returns the variables of its type too.
pub fn describe_extern<'a>(
    types: &mut Types<'a>,
    (module, terms): (&'a Module, &'a ExternTerms),
    site: Site,
) -> Result<(Extern, Vec<TermId>)> {
    let (declared, global) =
        (Declared::new(module, terms.ty, &terms.constraints), terms.global.clone());
    let substitution = declared.substitute(types, Head::Variable);
    let signature = declared.signature(types, substitution).map_err(|(part, why)| {
        let owner = Some(format!("`extern {}`", global.name));
        site.refuse(Reason::Unsayable { part, why, owner, better: None })
    })?;
    let name = rust_name(&snake_case(&global.name), &global.name, site)?;
    Ok((Extern { global, name, signature }, declared.variables))
}

impl<'a> Declared<'a> {
    fn new(module: &'a Module, ty: TermId, constraints: &'a [TermConstraint]) -> Declared<'a> {
        let fields = constraints.iter().rev().filter_map(|constraint| match constraint {
            TermConstraint::Field(_, _, ty) => Some(*ty),
            TermConstraint::Class(..) => None,
        });
        let (mut pending, mut seen) = (Vec::from_iter(fields.chain([ty])), FxHashSet::default());
        let mut variables = Vec::new();
        while let Some(term) = pending.pop() {
            match module.types.terms[term] {
                _ if !seen.insert(term) => {}
                TypeTerm::Variable => variables.push(term),
                TypeTerm::Apply(function, argument) => pending.extend([argument, function]),
                TypeTerm::Constructor(_) => {}
            }
        }
        Declared { module, ty, variables, constraints }
    }

    fn substitute(&self, types: &mut Types<'a>, head: fn(usize) -> Head) -> SubstitutionId {
        let substitution = types.substitution(self.module, None);
        for (index, &variable) in self.variables.iter().enumerate() {
            let ty = types.make(head(index), &[]);
            types.bind(substitution, variable, ty);
        }
        substitution
    }

    fn signature(
        &self,
        types: &mut Types<'a>,
        id: SubstitutionId,
    ) -> std::result::Result<Signature, Outside> {
        let mut generics = vec![Bounds::default(); self.variables.len()];
        let index_of = |class: &GlobalName, term: TermId| {
            self.variables.iter().position(|&variable| variable == term && class.is_library())
        };
        for constraint in self.constraints {
            if let TermConstraint::Class(class, term) = constraint
                && let Some(index) = index_of(class, *term)
            {
                generics[index].add(&class.name);
            }
        }
        let has_numeric_classes = self.module.has_overloaded_literals;
        for constraint in self.constraints {
            let (class, term) = match constraint {
                TermConstraint::Class(class, term) => (class, *term),
                TermConstraint::Field(record, name, ty) => {
                    let [record, ty] = [record, ty].map(|&term| types.resolve(id, term));
                    let part = format!("{}.{name} :: {}", types.show(record, 2), types.show(ty, 0));
                    return Err((part, Unsayable::Field));
                }
            };
            let why = match index_of(class, term).map(|index| generics[index]) {
                Some(bounds) if bounds.is_contradictory() => Unsayable::WholeFraction,
                Some(bounds) if bounds.has(&class.name) => continue,
                Some(bounds) if has_numeric_classes && bounds.implies(class, types) => continue,
                _ => Unsayable::Class { has_numeric_classes },
            };
            let ty = types.resolve(id, term);
            return Err((format!("{} {}", class.name, types.show(ty, 2)), why));
        }
        let ty = types.resolve(id, self.ty);
        Ok(Signature { generics, types: function_form(types, ty)? })
    }
}

fn is_container(types: &Types<'_>, ty: Type) -> bool {
    let Head::Data(name) = types.head(ty) else { return false };
    types.sources.data(name).is_some_and(|(module, _)| module.origin == Origin::Container)
}

/// Returns the host forms of a function's parameters, and then of its result.
fn function_form(types: &mut Types<'_>, ty: Type) -> std::result::Result<Vec<Type>, Outside> {
    let (mut forms, result) = types.parameters(ty, usize::MAX);
    for form in &mut forms {
        *form = match types.head(*form) {
            // A type of this size is refused when it is written, and may be exponential.
            _ if types.size(*form) > MAX_TYPE_SIZE => *form,
            Head::Arrow => {
                let parts = function_form(types, *form)?;
                types.make(Head::HostFunction, &parts)
            }
            head if *head == Head::List || types.is_host_data(*form) => {
                check_owned(types, *form)?;
                types.make(Head::Reference, &[*form])
            }
            _ => check_owned(types, *form).map(|()| *form)?,
        };
    }
    check_owned(types, result)?;
    forms.push(result);
    Ok(forms)
}

/// Checks that a type can be a result, or a part of another type.
pub fn check_owned(types: &Types<'_>, ty: Type) -> std::result::Result<(), Outside> {
    let arguments = types.arguments(ty);
    let why = match types.head(ty) {
        _ if types.size(ty) > MAX_TYPE_SIZE => return Ok(()),
        Head::Arrow => Unsayable::InnerFunction,
        Head::Parameter(_) | Head::Variable(_) if !arguments.is_empty() => {
            Unsayable::AppliedVariable
        }
        Head::Data(name) if name.is_library() => Unsayable::InputOutput,
        Head::Data(_) if is_container(types, ty) => Unsayable::Container,
        Head::Data(_) if !types.is_host_data(ty) && !types.is_opaque(ty) => Unsayable::OwnType,
        _ => return arguments.iter().try_for_each(|&argument| check_owned(types, argument)),
    };
    Err((types.show(ty, 0), why))
}

/// Replaces the variables in a host form of an `extern`. A list of a variable stays a `Vec` even if
/// that variable is `Char`.
pub fn instantiate(types: &mut Types<'_>, form: Type, arguments: &[Type]) -> Type {
    if let Head::Variable(index) = *types.head(form) {
        return arguments[index];
    }
    match types.map(form, |types, part| instantiate(types, part, arguments)) {
        STRING if form != STRING => types.make(Head::CharVec, &[CHAR]),
        instance => instance,
    }
}

/// Returns the type that holds a value of a host form in the generated code.
pub fn held_type(types: &mut Types<'_>, form: Type) -> Type {
    match types.head(form) {
        Head::CharVec => STRING,
        _ if types.is_opaque(form) => form,
        _ => types.map(form, held_type),
    }
}

/// Returns the host forms of the fields of an `extern data` type, indexed by tag and position.
pub fn field_forms(types: &mut Types<'_>, ty: Type) -> Vec<Vec<Type>> {
    let arguments = types.arguments(ty);
    let variables =
        Vec::from_iter((0..arguments.len()).map(|index| types.make(Head::Variable(index), &[])));
    let declared = types.declared_fields(ty, &variables);
    let mut form = |&field: &Type| {
        // The runtime finds out whether a whole field is in a box, so only its parts are boxed
        // here.
        let field = if types.is_host_data(field) { field } else { with_boxes(types, field, ty) };
        instantiate(types, field, &arguments)
    };
    declared.iter().map(|fields| fields.iter().map(&mut form).collect()).collect()
}

/// Boxes the parts of a field's type through which `owner` would contain itself.
fn with_boxes(types: &mut Types<'_>, ty: Type, owner: Type) -> Type {
    let is_inline = |types: &Types<'_>, ty| *types.head(ty) != Head::List && !types.is_opaque(ty);
    if !types.is_host_data(ty) {
        return if is_inline(types, ty) {
            types.map(ty, |types, part| with_boxes(types, part, owner))
        } else {
            ty
        };
    }
    let mut contained = FxHashSet::default();
    types.reach(ty, &mut contained, &is_inline);
    let is_recursive = contained.into_iter().any(|inner| types.head(inner) == types.head(owner));
    if is_recursive { types.make(Head::Boxed, &[ty]) } else { ty }
}
