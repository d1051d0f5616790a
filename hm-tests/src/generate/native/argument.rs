//! Arguments of a given type, each written in hm and in Rust.

use fastrand::Rng;

use super::host;
use crate::generate::types::{Substitution, Type};

/// An atom of hm, and the Rust expression of the same value.
type Twin = (String, String);

const CHARACTERS: [char; 8] = ['a', 'b', 'Z', '7', ' ', '\n', 'é', '🙂'];

const DOUBLES: [f64; 8] = [0.0, -0.0, 1.0, 0.1, 0.5, -2.5, 3.25, 1.0e7];

const ORDERINGS: [(&str, &str); 3] =
    [("LT", "Ordering::Less"), ("EQ", "Ordering::Equal"), ("GT", "Ordering::Greater")];

pub(super) struct Arguments<'a> {
    pub rng: &'a mut Rng,
    /// The type that each variable stands for.
    pub chosen: &'a Substitution,
}

impl Arguments<'_> {
    /// An argument in the form that a parameter takes.
    pub fn parameter(&mut self, ty: &Type) -> Twin {
        if ty.as_function().is_some() {
            return self.function(ty);
        }
        let (hm, rust) = self.value(ty);
        let lender = if ty.spine().0 == "[]" { "&*" } else { "" };
        (hm, format!("{lender}identity::<{}>({rust})", host::owned(ty, self.chosen)))
    }

    /// A function that chooses among some results by all its arguments.
    fn function(&mut self, ty: &Type) -> Twin {
        let (parameters, result) = ty.uncurried(usize::MAX);
        let (mut names, mut typed, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        for (index, parameter) in parameters.iter().enumerate() {
            let name = format!("x{index}");
            typed.push(format!("{name}: {}", host::lent(parameter, self.chosen)));
            weights.push(self.weight(&name, parameter));
            names.push(name);
        }
        let (weights, rust_weights) = joined(weights);
        let (results, rust_results) = joined((0..3).map(|_| self.value(result)).collect());
        let (names, typed, owned) =
            (names.join(" "), typed.join(", "), host::owned(result, self.chosen));
        (
            format!("(\\{names} -> pickBy [{weights}] [{results}])"),
            format!("|{typed}| pick_by::<{owned}>(&[{rust_weights}], vec![{rust_results}])"),
        )
    }

    /// A number that depends on a variable. A function is applied to find one.
    fn weight(&mut self, name: &str, ty: &Type) -> Twin {
        let (mut hm, mut rust) = (name.to_owned(), Vec::new());
        for parameter in ty.uncurried(usize::MAX).0 {
            let argument = self.parameter(&parameter);
            let lender = if parameter.as_function().is_some() { "&" } else { "" };
            hm = format!("{hm} {}", argument.0);
            rust.push(format!("{lender}{}", argument.1));
        }
        let applied =
            if rust.is_empty() { String::new() } else { format!("({})", rust.join(", ")) };
        let closed = ty.uncurried(usize::MAX).1.substitute(self.chosen);
        (format!("weigh ({hm} :: {closed})"), format!("{name}{applied}.weigh()"))
    }

    fn value(&mut self, ty: &Type) -> Twin {
        let (hm, rust) = self.bare_value(ty);
        (format!("({hm})"), rust)
    }

    fn bare_value(&mut self, ty: &Type) -> Twin {
        let (name, parts) = ty.spine();
        let fixed = |(hm, rust): (&str, &str)| (hm.to_owned(), rust.to_owned());
        let wrapped =
            |hm, rust, inner: Twin| (format!("{hm} {}", inner.0), format!("{rust}({})", inner.1));
        match name {
            _ if self.chosen.contains_key(name) => self.bare_value(&self.chosen[name]),
            _ if host::is_text(ty) => {
                let text: String =
                    (0..self.rng.u8(..5)).map(|_| self.one_of(&CHARACTERS)).collect();
                (format!("{text:?}"), format!("String::from({text:?})"))
            }
            "Int" => alike(if self.rng.bool() { self.rng.i8(0..4) } else { self.rng.i8(-7..43) }),
            "Double" => alike(self.one_of(&DOUBLES)),
            "Char" => alike(self.one_of(&CHARACTERS)),
            "Bool" => fixed(self.one_of(&[("False", "false"), ("True", "true")])),
            "Ordering" => fixed(self.one_of(&ORDERINGS)),
            "Maybe" if self.rng.u8(..4) == 0 => fixed(("Nothing", "None")),
            "Maybe" => wrapped("Just", "Some", self.value(parts[0])),
            "Either" if self.rng.bool() => wrapped("Left", "Err", self.value(parts[0])),
            "Either" => wrapped("Right", "Ok", self.value(parts[1])),
            "[]" => {
                let (hm, rust) =
                    joined((0..self.rng.u8(..5)).map(|_| self.bare_value(parts[0])).collect());
                (format!("[{hm}]"), format!("vec![{rust}]"))
            }
            _ => {
                let (hm, rust) = joined(parts.into_iter().map(|it| self.bare_value(it)).collect());
                (format!("({hm})"), format!("({rust})"))
            }
        }
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}

/// A literal that both languages spell in the same way.
fn alike(value: impl std::fmt::Debug) -> Twin {
    (format!("{value:?}"), format!("{value:?}"))
}

fn joined(items: Vec<Twin>) -> Twin {
    let (hm, rust): (Vec<_>, Vec<_>) = items.into_iter().unzip();
    (hm.join(", "), rust.join(", "))
}
