//! Writes types, both as the generated code holds them and in their host forms, and works out the
//! bounds of the type parameters.

use super::Emitter;
use crate::boundary::{self, Bounds};
use crate::ir::Var;
use crate::types::{Head, STRING, Type, Types};

impl Emitter<'_> {
    /// Returns the path of a name that the runtime exports.
    pub(super) fn std(&self, name: &str) -> String {
        format!("{}::{name}", if self.is_outside { self.paths.runtime } else { "hm" })
    }

    /// Returns the path of a primitive type, which the function's body imports by name.
    fn primitive_type(&self, name: &str) -> String {
        if self.is_outside { self.std(name) } else { name.to_owned() }
    }

    /// Returns the type that holds a value in the generated code. `lifetime` is that of the root's
    /// parameters.
    pub(super) fn rust_type(&mut self, ty: Type, lifetime: &str) -> String {
        let (head, arguments) =
            (self.program.types.head(ty).clone(), self.program.types.arguments(ty));
        let captured = if self.representation.is_static { "'static" } else { lifetime };
        let text = match head {
            Head::Data(_) if self.is_enum(ty) => {
                let names = self.enum_names(ty);
                format!("{}{}", names.name, self.enum_arguments(&names, Some(lifetime)))
            }
            Head::Data(_) if self.program.types.is_host_data(ty) => {
                format!("&{lifetime} {}", self.host_type(ty))
            }
            Head::List | Head::Arrow | Head::Lazy | Head::Maybe | Head::Either | Head::Tuple(_) => {
                let parts =
                    Vec::from_iter(arguments.iter().map(|&part| self.rust_type(part, lifetime)));
                match head {
                    Head::List => format!("hm::List<{}>", parts[0]),
                    Head::Arrow => format!("hm::Closure<{captured}, {}>", parts.join(", ")),
                    Head::Lazy => format!("hm::Closure<{captured}, (), {}>", parts[0]),
                    _ => self.standard_type(&head, parts),
                }
            }
            Head::Stream => "_".to_owned(),
            _ => self.host_type(ty),
        };
        self.count(text)
    }

    /// Returns a host form as a type that owns its contents.
    pub(super) fn host_type(&mut self, form: Type) -> String {
        let head = self.program.types.head(form).clone();
        let is_hosts = self.program.types.is_host_data(form) || self.program.types.is_opaque(form);
        if head == Head::Arrow || !is_hosts && self.is_enum(form) {
            return self.rust_type(form, "'static");
        }
        let arguments = if is_hosts || !matches!(head, Head::Data(_) | Head::Undetermined) {
            self.program.types.arguments(form)
        } else {
            [].into()
        };
        let parts = Vec::from_iter(arguments.iter().map(|&part| self.host_type(part)));
        let text = match &head {
            Head::Int => self.primitive_type("i64"),
            Head::Double => self.primitive_type("f64"),
            Head::Char => self.primitive_type("char"),
            Head::Bool => self.primitive_type("bool"),
            Head::Ordering => self.std("Ordering"),
            Head::List if form == STRING => self.std("String"),
            Head::List | Head::CharVec => format!("{}<{}>", self.std("Vec"), parts[0]),
            Head::Boxed => format!("{}<{}>", self.std("Box"), parts[0]),
            Head::Parameter(index) => self.generics[*index].clone(),
            Head::Variable(index) => format!("Type{index}_"),
            Head::Data(name) if is_hosts => {
                format!("{}{}", self.host_item(&name.name), angled(&parts))
            }
            _ => self.standard_type(&head, parts),
        };
        self.count(text)
    }

    /// Writes `Maybe`, `Either` or a tuple. A type without values is written as `()`.
    fn standard_type(&self, head: &Head, parts: Vec<String>) -> String {
        match head {
            Head::Maybe => format!("{}<{}>", self.std("Option"), parts[0]),
            Head::Either => format!("{}<{}, {}>", self.std("Result"), parts[1], parts[0]),
            _ => tuple(&parts),
        }
    }

    /// Returns a host form in a parameter's position. `keyword` is what comes before an `Fn`.
    pub(super) fn parameter_form(&mut self, form: Type, keyword: &str) -> String {
        let arguments = self.program.types.arguments(form);
        match (self.program.types.head(form), &*arguments) {
            (Head::Reference, &[inner]) => format!("&{}", self.borrowed_form(inner)),
            (Head::HostFunction, &[ref parameters @ .., result]) => {
                let parameters = Vec::from_iter(
                    parameters.iter().map(|&parameter| self.parameter_form(parameter, "&dyn")),
                );
                format!(
                    "{keyword} {}({}) -> {}",
                    self.std("Fn"),
                    parameters.join(", "),
                    self.host_type(result)
                )
            }
            _ => self.host_type(form),
        }
    }

    /// Returns what a reference to a host form points at.
    pub(super) fn borrowed_form(&mut self, form: Type) -> String {
        match self.program.types.head(form) {
            _ if form == STRING => self.primitive_type("str"),
            Head::List | Head::CharVec => {
                format!("[{}]", self.host_type(self.program.types.last_argument(form)))
            }
            _ => self.host_type(form),
        }
    }

    /// Returns the type of a helper's parameter.
    pub(super) fn variable_type(&mut self, variable: Var) -> String {
        let (entry, types) = (&self.program[variable], &self.program.types);
        let ty = entry.ty;
        let (parameters, result) = match types.head(ty) {
            Head::HostFunction => {
                let bounds = match (entry.escapes, self.representation.is_kept(entry)) {
                    (_, true) => "hm::Clone + 'static",
                    (true, _) => "hm::Copy + 'a",
                    _ => "hm::Copy",
                };
                return format!("{} + {bounds}", self.parameter_form(ty, "impl"));
            }
            _ if !entry.is_borrowed => return self.rust_type(ty, "'a"),
            Head::List => {
                return format!("&'a {}", self.borrowed_form(self.representation.views[&variable]));
            }
            Head::Lazy => (Vec::new(), types.last_argument(ty)),
            _ => types.parameters(ty, usize::MAX),
        };
        let parameters =
            Vec::from_iter(parameters.into_iter().map(|parameter| self.rust_type(parameter, "'a")));
        format!("&impl hm::Fn({}) -> {}", parameters.join(", "), self.rust_type(result, "'a"))
    }

    /// Whether Rust copies a value of the type by itself.
    pub(super) fn is_copy(&mut self, ty: Type) -> bool {
        match self.program.types.head(ty).clone() {
            Head::List | Head::Arrow | Head::Lazy | Head::Stream | Head::HostFunction => false,
            Head::Parameter(index) => self.program.signature.generics[index].is_number(),
            Head::Data(_) if self.is_enum(ty) => {
                self.program.types.fields(ty).iter().all(Vec::is_empty)
            }
            Head::Data(_) => !self.program.types.is_opaque(ty),
            Head::Undetermined => true,
            _ => self.program.types.arguments(ty).iter().all(|&part| self.is_copy(part)),
        }
    }

    /// Records that a value of the type is copied. A closure and a reference copy nothing inside
    /// them.
    pub(super) fn require_clone(&mut self, ty: Type) {
        let representation = &self.representation;
        let holds_values = |types: &Types<'_>, ty| {
            !matches!(types.head(ty), Head::Arrow | Head::HostFunction)
                && !representation.is_reference(ty)
        };
        self.program.types.reach(ty, &mut self.cloned, &holds_values);
    }

    /// Records that a value of the host's is copied, which needs its type arguments to be `Clone`.
    pub(super) fn require_host_clone(&mut self, form: Type) {
        self.program.types.add_subterms(form, &mut self.cloned);
    }

    /// Declares the type parameters with these indices, and the lifetime `'a` if it is needed.
    pub(super) fn generic_parameters(&mut self, indices: &[usize], has_lifetime: bool) -> String {
        let mut all = Vec::from_iter(has_lifetime.then(|| "'a".to_owned()));
        for &index in indices {
            let (ty, bounds) = (
                self.program.types.make(Head::Parameter(index), &[]),
                self.program.signature.generics[index],
            );
            let is_static = self.representation.given_to_externs.contains(&ty);
            let lifetime = if is_static { Some("'static") } else { has_lifetime.then_some("'a") };
            all.push(self.bounded(
                &self.generics[index],
                bounds,
                is_static || self.cloned.contains(&ty),
                lifetime,
            ));
        }
        angled(&all)
    }

    pub(super) fn bounded(
        &self,
        name: &str,
        bounds: Bounds,
        is_cloned: bool,
        lifetime: Option<&str>,
    ) -> String {
        let clone = (is_cloned && !bounds.is_number()).then_some("Clone");
        let traits = bounds.traits().chain(clone).map(|name| self.std(name));
        let all = Vec::from_iter(traits.chain(lifetime.map(str::to_owned)));
        if all.is_empty() { name.to_owned() } else { format!("{name}: {}", all.join(" + ")) }
    }

    /// Finds the type parameters that an enum's derived `Clone` needs to be `Clone` themselves.
    pub(super) fn complete_bounds(&mut self) {
        for ty in self.representation.given_to_externs.clone() {
            self.require_clone(ty);
        }
        let mut cloned = Vec::from_iter(self.cloned.iter().copied());
        cloned.sort_unstable();
        for ty in cloned {
            let indices = if self.is_enum(ty) && !self.generics.is_empty() {
                self.enum_names(ty).parameters
            } else {
                Vec::new()
            };
            self.cloned.extend(
                indices
                    .into_iter()
                    .map(|index| self.program.types.make(Head::Parameter(index), &[])),
            );
        }
    }

    /// Returns the path of a type or a function of the host's.
    pub(super) fn host_item(&mut self, name: &str) -> String {
        self.paths.externs.to_owned() + &self.host_name(name, name)
    }

    /// Returns the identifier `name`, which is written in hm as `written`.
    pub(super) fn host_name(&mut self, name: &str, written: &str) -> String {
        boundary::rust_name(name, written, self.program.site).unwrap_or_else(|refusal| {
            self.refusal.get_or_insert(refusal);
            String::new()
        })
    }
}

pub fn tuple(parts: &[String]) -> String {
    format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" })
}

pub fn angled(parts: &[String]) -> String {
    if parts.is_empty() { String::new() } else { format!("<{}>", parts.join(", ")) }
}
