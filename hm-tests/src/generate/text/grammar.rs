//! Expands the sorts of `grammar.txt` into expressions.

use std::sync::LazyLock;

use super::strings::{self, literal};
use super::{Choose, Judge};

const KEY_SORTS: [&str; 3] = ["Key", "Number", "Char"];

struct Production {
    sort: &'static str,
    template: &'static str,
    is_leaf: bool,
    is_hm_only: bool,
}

static PRODUCTIONS: LazyLock<Vec<Production>> = LazyLock::new(|| {
    let (mut productions, mut sort) = (Vec::new(), "");
    for line in include_str!("grammar.txt").lines().filter(|line| !line.starts_with("--")) {
        let Some(production) = line.strip_prefix("  ") else {
            sort = line;
            continue;
        };
        let (marker, text) = production.split_at(2);
        let template = text.trim_end_matches(" -- hm only");
        let (is_leaf, is_hm_only) = (marker == ". ", template != text);
        productions.push(Production { sort, template, is_leaf, is_hm_only });
    }
    productions
});

pub(super) struct Expander<'a> {
    pub choose: Choose<'a>,
    pub judge: Judge,
    /// Whether the host's fields and the loaded constants are out of scope.
    pub is_closed: bool,
    /// Whether half of the random strings go on with something undefined.
    pub is_partial: bool,
}

impl Expander<'_> {
    /// A bracketed expression, in which fields and constants still have their markers.
    pub fn expand(&mut self, sort: &str, depth: usize) -> String {
        match sort {
            "Literal" | "Word" if self.is_partial && (self.choose)(2) == 1 => {
                let start = self.expand(&format!("Whole{sort}"), 0);
                return format!("({start} ++ {})", self.expand("Ending", 0));
            }
            "Literal" | "WholeLiteral" => return literal(&strings::text(self.choose)),
            "Word" | "WholeWord" => return literal(&strings::word(self.choose)),
            _ => {}
        }
        let template = self.choose_template(sort, depth);
        let mut pieces = template.split('$');
        let mut expression = format!("({}", pieces.next().unwrap_or_default());
        for piece in pieces {
            let end = piece.find(|c: char| !c.is_alphabetic()).unwrap_or(piece.len());
            expression += &self.expand(&piece[..end], depth.saturating_sub(1));
            expression += &piece[end..];
        }
        expression + ")"
    }

    /// Chooses a production of the sort, and replaces its `%` with a sort of keys.
    fn choose_template(&mut self, sort: &str, depth: usize) -> String {
        let own_key = KEY_SORTS.into_iter().find(|key| sort.ends_with(key) && sort != *key);
        let generic_sort = own_key.map(|key| sort.replace(key, "%"));
        let candidates = Vec::from_iter(PRODUCTIONS.iter().filter(|production| {
            (production.sort == sort || Some(production.sort) == generic_sort.as_deref())
                && (production.is_leaf || depth > 0)
                && !(production.is_hm_only && self.judge == Judge::Ghc)
                && !(self.is_closed && production.template.contains(['@', '#']))
        }));
        let chosen = candidates[(self.choose)(candidates.len())];
        let key = own_key.unwrap_or_else(|| KEY_SORTS[(self.choose)(KEY_SORTS.len())]);
        chosen.template.replace('%', key)
    }
}
