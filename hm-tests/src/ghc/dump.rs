//! Reading the output of `-ddump-types`.
//!
//! GHC keeps synonyms and redundant constraints as they were written, and `hm` does not. They are
//! removed here without help from `hm`, so that a mistake there cannot cancel itself out.

use std::collections::BTreeMap;

use super::answer::{Answer, bare};
use crate::generate::types::{Scheme, Type};

/// The prelude's synonyms and superclasses.
const PRELUDE: &str = "\
type String = [Char]
type Integer = Int
type Float = Double
class Eq a => Ord a
class Functor f => Applicative f
class Applicative m => Monad m
";

/// The answer for an accepted program. Each synonym, and the head of each class, has to be on one
/// line of `source`.
pub(super) fn read(dump: &str, source: &str) -> Answer {
    let declarations = Declarations::read(&format!("{PRELUDE}{source}"));
    let mut schemes = BTreeMap::new();
    for entry in signatures(dump) {
        let Some((name, text)) = entry.split_once(" :: ") else {
            return Answer::Broken(format!("cannot read `{entry}`"));
        };
        let scheme = Scheme::read(text).map(|it| declarations.normalize(&it));
        match scheme.and_then(|it| it.to_string().parse().ok()) {
            Some(scheme) => schemes.insert(bare(name), scheme),
            None => return Answer::Broken(format!("cannot read `{entry}`")),
        };
    }
    schemes.retain(|name, _| !declarations.methods.contains(name));
    Answer::Accepted(schemes)
}

/// The entries under `TYPE SIGNATURES`, each on one line.
fn signatures(dump: &str) -> Vec<String> {
    let section = dump.lines().skip_while(|&it| it != "TYPE SIGNATURES").skip(1);
    let mut entries: Vec<String> = Vec::new();
    for line in section.take_while(|it| it.starts_with(' ')) {
        match entries.last_mut() {
            Some(entry) if line.starts_with("   ") => *entry += &format!(" {}", line.trim()),
            _ => entries.push(line.trim().to_owned()),
        }
    }
    entries
}

#[derive(Default)]
struct Declarations {
    /// Each synonym applied to its parameters, and what it stands for.
    synonyms: Vec<(Type, Type)>,
    /// Each class with a direct superclass.
    superclasses: Vec<(String, String)>,
    /// GHC lists these among the definitions.
    methods: Vec<String>,
}

impl Declarations {
    fn read(source: &str) -> Declarations {
        let mut found = Declarations::default();
        let mut is_in_class = false;
        for line in source.lines() {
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

    fn normalize(&self, scheme: &Scheme) -> Scheme {
        let all: Vec<_> =
            scheme.context.iter().map(|(class, ty)| (class.clone(), self.expand(ty))).collect();
        let mut context = Vec::new();
        for constraint @ (class, ty) in &all {
            let is_implied = all.iter().any(|it| it.1 == *ty && self.is_subclass(&it.0, class));
            if !is_implied && !context.contains(constraint) {
                context.push(constraint.clone());
            }
        }
        Scheme::closed(context, self.expand(&scheme.ty))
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

    fn is_subclass(&self, class: &str, ancestor: &str) -> bool {
        let mut parents = self.superclasses.iter().filter(|it| it.0 == class);
        parents.any(|(_, parent)| parent == ancestor || self.is_subclass(parent, ancestor))
    }
}
