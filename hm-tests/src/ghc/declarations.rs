//! The synonyms and classes of a program, as far as they are needed to read GHC's types.
//!
//! GHC keeps synonyms and redundant constraints as they were written, and `hm` does not. They are
//! removed here without help from `hm`, so that a mistake there cannot cancel itself out.

use super::answer::bare;
use crate::generate::types::{HasField, Scheme, Type};

/// The prelude's synonyms and superclasses.
const PRELUDE: &str = "\
type String = [Char]
type Integer = Int
type Float = Double
type FilePath = String
type ShowS = String -> String
type ReadS a = String -> [(a, String)]
class Eq a => Ord a
class (Num a, Ord a) => Real a
class (Real a, Enum a) => Integral a
class Num a => Fractional a
class Fractional a => Floating a
class (Real a, Fractional a) => RealFrac a
class (RealFrac a, Floating a) => RealFloat a
class Semigroup a => Monoid a
class Functor f => Applicative f
class Applicative m => Monad m
";

#[derive(Default)]
pub(super) struct Declarations {
    /// Each synonym applied to its parameters, and what it stands for.
    synonyms: Vec<(Type, Type)>,
    /// Each class with a direct superclass.
    superclasses: Vec<(String, String)>,
    /// GHC lists these among the definitions.
    pub methods: Vec<String>,
}

impl Declarations {
    /// Each synonym, and the head of each class, has to be on one line of `source`.
    pub fn read(source: &str) -> Declarations {
        let mut found = Declarations::default();
        let mut is_in_class = false;
        for line in PRELUDE.lines().chain(source.lines()) {
            is_in_class = line.starts_with("class ") || (is_in_class && line.starts_with(' '));
            if let Some((left, right)) =
                line.strip_prefix("type ").and_then(|it| it.split_once('='))
            {
                found.synonyms.extend(Type::read(left).zip(Type::read(right)));
            }
            let (head, item) = match line.strip_prefix("class ") {
                Some(rest) => rest.split_once(" where").unwrap_or((rest, "")),
                None => ("", line),
            };
            if let Some(Scheme { context, ty, .. }) = Scheme::read(head) {
                let class = ty.spine().0;
                found.superclasses.extend(context.into_iter().map(|it| (class.to_owned(), it.0)));
            }
            if let Some((names, _)) = item.split_once(" :: ").filter(|_| is_in_class) {
                let names: Vec<&str> = names.split(',').map(str::trim).collect();
                // Anything else is an annotation in a default method.
                if names.iter().all(|it| !it.contains(' ')) {
                    found.methods.extend(names.into_iter().map(bare));
                }
            }
        }
        found
    }

    pub fn normalize(&self, scheme: &Scheme) -> Scheme {
        let all: Vec<_> =
            scheme.context.iter().map(|(class, ty)| (class.clone(), self.expand(ty))).collect();
        let mut context = Vec::new();
        for constraint @ (class, ty) in &all {
            let is_implied = all.iter().any(|it| it.1 == *ty && self.is_subclass(&it.0, class));
            if !is_implied && !context.contains(constraint) {
                context.push(constraint.clone());
            }
        }
        let fields = scheme.fields.iter().map(|HasField { record, label, ty }| HasField {
            record: self.expand(record),
            label: label.clone(),
            ty: self.expand(ty),
        });
        Scheme { fields: fields.collect(), ..Scheme::closed(context, self.expand(&scheme.ty)) }
    }

    fn expand(&self, ty: &Type) -> Type {
        let unfolded = self.synonyms.iter().find_map(|(synonym, meaning)| {
            Some(meaning.substitute(&synonym.matching(ty, &synonym.variables())?))
        });
        match (unfolded, ty) {
            (Some(unfolded), _) => self.expand(&unfolded),
            (None, Type::Apply(head, last)) => self.expand(head).applied_to([self.expand(last)]),
            (None, _) => ty.clone(),
        }
    }

    pub fn is_subclass(&self, class: &str, ancestor: &str) -> bool {
        let mut parents = self.superclasses.iter().filter(|it| it.0 == class);
        parents.any(|(_, parent)| parent == ancestor || self.is_subclass(parent, ancestor))
    }
}
