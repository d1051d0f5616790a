//! Writes a type as hm does, for a message.

use hm_core::typed::variable_name;

use super::{Head, STRING, Type, Types};

impl Types<'_> {
    /// Writes a type as hm does. `precedence` is 1 to the left of an arrow, and 2 in an argument.
    pub fn show(&self, ty: Type, precedence: u8) -> String {
        /// A larger type is left out of a message.
        const MAX_SHOWN_SIZE: usize = 100;
        let arguments = self.arguments(ty);
        let all =
            |precedence| Vec::from_iter(arguments.iter().map(|&part| self.show(part, precedence)));
        let bracketed = |text, above| if precedence > above { format!("({text})") } else { text };
        let name = match (self.head(ty), &*arguments) {
            _ if self.size(ty) > MAX_SHOWN_SIZE => return "…".to_owned(),
            (Head::CharVec, _) => return "[Char]".to_owned(),
            _ if ty == STRING => return "String".to_owned(),
            (Head::List, [_]) => return format!("[{}]", all(0)[0]),
            (Head::Tuple(size), _) if *size == arguments.len() => {
                return format!("({})", all(0).join(", "));
            }
            (Head::Arrow, &[first, rest]) => {
                return bracketed(format!("{} -> {}", self.show(first, 1), self.show(rest, 0)), 0);
            }
            (Head::Arrow, _) => "(->)".to_owned(),
            (Head::Parameter(index) | Head::Variable(index), _) => variable_name(*index),
            (head, _) => head.global().map_or("_".to_owned(), |global| global.name.to_string()),
        };
        if arguments.is_empty() {
            name
        } else {
            bracketed(format!("{name} {}", all(2).join(" ")), 1)
        }
    }
}
