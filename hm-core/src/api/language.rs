//! The methods of [`Env`] that set up a host's own language: its values, its types and its rules.

use std::sync::Arc;

use super::{Env, SchemeBuilder, misuse, rejection};
use crate::diagnostics::Error;
use crate::driver::{Built, Input};
use crate::problem::{Limit, Misuse, ProblemKind};
use crate::scheme::{Scheme, is_reserved_type_name};
use crate::source::Span;
use crate::syntax::program::MemberKind;

/// The most parameters that a host's type can have.
const MAX_PARAMETERS: usize = 10_000;

/// The type that a host has chosen for conditions, which may not have been declared yet.
#[derive(Clone)]
pub struct ConditionType {
    name: Arc<str>,
    /// Which of the host's types of that name is meant, counted from 1.
    generation: u32,
}

impl Env {
    /// Brings a primitive into scope, as the declaration `extern name :: scheme` does.
    ///
    /// `name` can be any text that is not empty, and the types in `scheme` must be in scope.
    /// Otherwise this returns an error, and the environment is unchanged.
    pub fn declare(&mut self, name: &str, scheme: Scheme) -> Result<(), Error> {
        require_name(name)?;
        self.add_declaration(Built::Extern(name, &scheme))
    }

    /// Declares a type with this many parameters. It is opaque until it gets
    /// [constructors](Env::declare_constructors) or [fields](Env::declare_fields), and it shadows
    /// an earlier type of the same name.
    ///
    /// `name` can be any text but the empty one, `->`, `[]` and the tuples' `()`, `(,)` and so on.
    pub fn declare_type(&mut self, name: &str, parameters: usize) -> Result<(), Error> {
        require_declarable_type(name)?;
        if parameters > MAX_PARAMETERS {
            let limit = ProblemKind::Limit(Limit::Parameters(MAX_PARAMETERS));
            return Err(rejection(Span::default(), limit, None));
        }
        self.add_declaration(Built::Type(name, parameters))
    }

    /// Gives the type `of` all its constructors, which patterns and the coverage check then know.
    ///
    /// Each scheme must end in that type, applied to distinct variables, and can have no other
    /// variable and no constraint. After an error the environment is unchanged. An error about the
    /// constructor at position `n` of the list has the range `n..n + 1`.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut env = hm::Env::empty();
    /// env.declare_type("Option", 1)?;
    /// let (none, some) = ("Option a".parse()?, "a -> Option a".parse()?);
    /// env.declare_constructors("Option", &[("none", none), ("some", some)])?;
    /// assert_eq!(env.infer("[none, some True]")?.to_string(), "[Option Bool]");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn declare_constructors(
        &mut self,
        of: &str,
        constructors: &[(&str, Scheme)],
    ) -> Result<(), Error> {
        self.add_members(of, MemberKind::Constructor, constructors)
    }

    /// Gives the type `of` its fields, each typed as a function from the record. The schemes and
    /// the errors follow the rules of [`declare_constructors`](Env::declare_constructors).
    ///
    /// The fields can then be read and updated. If the type has one constructor, which takes the
    /// fields' types in this order, they can also be named in a construction or a record pattern.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut env = hm::Env::empty();
    /// env.declare_type("Row", 0)?;
    /// env.declare_fields("Row", &[("paid", "Row -> Bool".parse()?)])?;
    /// env.declare("row", "Row".parse()?)?;
    /// assert_eq!(env.infer("row.paid")?.to_string(), "Bool");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn declare_fields(&mut self, of: &str, fields: &[(&str, Scheme)]) -> Result<(), Error> {
        self.add_members(of, MemberKind::Field, fields)
    }

    /// Returns this environment with Standard ML's value restriction, which a language with mutable
    /// references needs to be sound.
    ///
    /// A `let` then generalises only a syntactic value: a name, a literal, a function, or a tuple,
    /// a list or a declared constructor with values in it. Any other definition has one type at all
    /// its uses. If it is at the top level or has a signature, a variable in that type is a
    /// [`Code::TooGeneral`](crate::Code::TooGeneral) error.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut env = hm::Env::prelude().with_value_restriction();
    /// env.load("data Ref a; extern ref :: a -> Ref a; extern set :: Ref a -> a -> ()")?;
    /// assert!(env.infer("let r = ref [] in (set r [1], set r [2])").is_ok());
    /// assert!(env.infer("let r = ref [] in (set r [1], set r [True])").is_err());
    /// assert!(env.load("r = ref []").is_err());
    /// # Ok::<(), hm::Error>(())
    /// ```
    #[must_use]
    pub fn with_value_restriction(self) -> Env {
        Env { has_value_restriction: true, import_caches: Arc::default(), ..self }
    }

    /// Returns this environment with the type `name`, in place of `Bool`, for the condition of a
    /// tree's [`if_else`](crate::tree::Builder::if_else).
    ///
    /// The type can be declared before this call or after it. A further type of the same name does
    /// not take its place. In a tree, `true` and `false` then no longer stand for the built-in
    /// `True` and `False`.
    #[must_use]
    pub fn with_condition_type(self, name: &str) -> Env {
        let generation = self.scope().types.names.count(name).max(1) as u32;
        Env { condition: Some(ConditionType { name: name.into(), generation }), ..self }
    }

    fn add_members(
        &mut self,
        of: &str,
        kind: MemberKind,
        members: &[(&str, Scheme)],
    ) -> Result<(), Error> {
        require_declarable_type(of)?;
        if let Some(at) = members.iter().position(|(name, _)| name.is_empty()) {
            return Err(misuse(Span::new(at, at + 1), Misuse::EmptyName));
        }
        self.add_declaration(Built::Members(of, kind, members))
    }

    fn add_declaration(&mut self, declaration: Built<'_>) -> Result<(), Error> {
        let (accepted, _) =
            self.check_input(Input::Built(declaration), None, &mut [])?.accept(self)?;
        accepted.keep_in(self);
        Ok(())
    }
}

impl ConditionType {
    /// Returns the type under the name that it now has in `env`.
    pub fn scheme(&self, env: &Env) -> Result<Scheme, Error> {
        let (names, mut builder) = (env.scope().types.names, SchemeBuilder::new());
        let declared = names.lookup_generation(&self.name, self.generation);
        let ty = builder
            .named(&declared.map_or((*self.name).into(), |id| names.qualified_name(id)), &[]);
        builder.finish(ty)
    }
}

pub fn require_name(name: &str) -> Result<(), Error> {
    if name.is_empty() { Err(misuse(Span::default(), Misuse::EmptyName)) } else { Ok(()) }
}

fn require_declarable_type(name: &str) -> Result<(), Error> {
    if is_reserved_type_name(name) {
        return Err(misuse(Span::default(), Misuse::ReservedTypeName(name.to_owned())));
    }
    require_name(name)
}
