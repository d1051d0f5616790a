//! Reading a scheme as GHC prints it, or as `hm` prints one without field constraints.

use super::types::{HasField, Scheme, Type};

impl Scheme {
    /// Every variable is quantified, so a leading `forall` says nothing and is skipped.
    pub fn read(text: &str) -> Option<Scheme> {
        let text = if text.starts_with("forall ") { text.split_once('.')?.1 } else { text };
        let mut parts = text.split("=>").map(Type::read).collect::<Option<Vec<Type>>>()?;
        let ty = parts.pop()?;
        let constraints = parts.iter().flat_map(|part| match part.spine() {
            (name, components) if name.starts_with('(') => components,
            _ => vec![part],
        });
        let mut scheme = Scheme::closed(Vec::new(), ty);
        for (class, arguments) in constraints.map(Type::spine) {
            match (class, &arguments[..]) {
                ("HasField", &[label, record, ty]) => {
                    let label = label.spine().0.trim_matches('"').to_owned();
                    scheme.fields.push(HasField { record: record.clone(), label, ty: ty.clone() });
                }
                (_, &[argument]) => scheme.context.push((class.to_owned(), argument.clone())),
                _ => return None,
            }
        }
        Some(scheme)
    }
}

impl Type {
    pub fn read(text: &str) -> Option<Type> {
        let mut reader = Reader { rest: text };
        reader.function().filter(|_| reader.rest.trim().is_empty())
    }

    /// The name or the bracketed type that the text starts with.
    pub fn read_atom(text: &str) -> Option<Type> {
        Reader { rest: text }.atom()
    }
}

/// The label of a `HasField` is read as a name, with its quotes.
fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "_'\"".contains(character)
}

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    fn function(&mut self) -> Option<Type> {
        let head = self.atom()?;
        let ty = head.applied_to(std::iter::from_fn(|| self.atom()));
        Some(if self.eat("->") { Type::function(&[ty], self.function()?) } else { ty })
    }

    fn atom(&mut self) -> Option<Type> {
        if self.eat("(->)") {
            return Some(Type::named("->"));
        }
        if let Some(name) = ["[]", "()", "(,)", "(,,)"].into_iter().find(|it| self.eat(it)) {
            return Some(Type::named(name));
        }
        if self.eat("[") {
            return self.function().filter(|_| self.eat("]")).map(Type::list);
        }
        if self.eat("(") {
            let mut components = vec![self.function()?];
            while self.eat(",") {
                components.push(self.function()?);
            }
            self.eat(")").then_some(())?;
            return if components.len() == 1 {
                components.pop()
            } else {
                Some(Type::tuple(components))
            };
        }
        let after = self.rest.trim_start_matches(is_in_name);
        let name = &self.rest[..self.rest.len() - after.len()];
        self.rest = after;
        let is_constructor = name.chars().next()?.is_uppercase();
        Some(if is_constructor { Type::named(name) } else { Type::Variable(name.into()) })
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }
}
