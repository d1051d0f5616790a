//! Reading a scheme as GHC or `hm` prints it.

use super::types::{Scheme, Type};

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
        let context = constraints.map(|it| match it.spine() {
            (class, arguments) if arguments.len() == 1 => {
                Some((class.to_owned(), arguments[0].clone()))
            }
            _ => None,
        });
        Some(Scheme::closed(context.collect::<Option<_>>()?, ty))
    }
}

impl Type {
    pub fn read(text: &str) -> Option<Type> {
        let mut reader = Reader { rest: text };
        reader.function().filter(|_| reader.rest.trim().is_empty())
    }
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
        let after = self.rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_'".contains(c));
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
