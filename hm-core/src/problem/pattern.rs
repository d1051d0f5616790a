//! [`MissingPattern`]: a value that a match does not cover, as data and in print.

use std::fmt;

use crate::scheme::LIST;
use crate::syntax::{is_operator_name, standalone};

/// The number of fields that are printed for one constructor or tuple.
const MAX_PRINTED_FIELDS: usize = 48;

/// A pattern for some values that a match does not cover. It prints in Haskell's syntax, and
/// [`view`](MissingPattern::view) takes it apart so that you can print it in your own.
///
/// ```
/// # use hm_core as hm;
/// use hm::{Detail, PatternView};
///
/// let analysis = hm::Env::prelude().analyze(r"\Nothing -> 0")?;
/// let Detail::NonExhaustive { missing, .. } = analysis.warnings()[0].detail() else { panic!() };
/// assert_eq!(missing[0].to_string(), "Just _");
/// assert!(matches!(missing[0].view(), PatternView::Constructor("Just", _)));
/// # Ok::<(), hm::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct MissingPattern {
    pub(crate) form: PatternForm,
    pub(crate) arity: usize,
    /// The fields that are not wildcards, in order, each with its position. The others take no
    /// memory, since a constructor can have any number of them.
    pub(crate) fields: Vec<(usize, MissingPattern)>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum PatternForm {
    Wildcard,
    /// A part that is left out of a large pattern.
    Elided,
    Literal(String),
    Constructor(String),
    /// A constructor with named fields, and the name of each of the pattern's `fields`.
    Record(String, Vec<String>),
    Tuple,
    Parameters,
}

/// The outermost form of a [`MissingPattern`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum PatternView<'a> {
    /// Any value, or any constant that the match does not list.
    Wildcard,
    /// A number or a character, as Haskell writes it.
    Literal(&'a str),
    /// A constructor with all its fields, in order of declaration. The built-in lists are made of
    /// `:` and `[]`.
    Constructor(&'a str, Vec<&'a MissingPattern>),
    /// A tuple, or `()` when there are no components.
    Tuple(Vec<&'a MissingPattern>),
    /// One pattern for each parameter of a function that has several.
    Parameters(Vec<&'a MissingPattern>),
}

static WILDCARD: MissingPattern = MissingPattern::leaf(PatternForm::Wildcard);

impl MissingPattern {
    /// Takes the pattern apart, one level deep. A pattern has at most 48 constructors and literals,
    /// and any further ones appear as wildcards.
    pub fn view(&self) -> PatternView<'_> {
        let fields = || (0..self.arity).map(|position| self.field(position)).collect();
        match &self.form {
            PatternForm::Wildcard | PatternForm::Elided => PatternView::Wildcard,
            PatternForm::Literal(text) => PatternView::Literal(text),
            PatternForm::Constructor(name) | PatternForm::Record(name, _) => {
                PatternView::Constructor(name, fields())
            }
            PatternForm::Tuple => PatternView::Tuple(fields()),
            PatternForm::Parameters => PatternView::Parameters(fields()),
        }
    }

    pub(crate) const fn leaf(form: PatternForm) -> MissingPattern {
        MissingPattern { form, arity: 0, fields: Vec::new() }
    }

    fn field(&self, position: usize) -> &MissingPattern {
        self.fields.iter().find(|field| field.0 == position).map_or(&WILDCARD, |field| &field.1)
    }

    fn is_constructor(&self, name: &str, arity: usize) -> bool {
        self.arity == arity && matches!(&self.form, PatternForm::Constructor(own) if own == name)
    }

    fn print(&self, needs_brackets: bool) -> String {
        let text = match &self.form {
            PatternForm::Wildcard => "_".to_owned(),
            PatternForm::Elided => "…".to_owned(),
            PatternForm::Literal(text) => text.clone(),
            PatternForm::Tuple => return format!("({})", self.print_fields(", ", false)),
            PatternForm::Parameters => self.print_fields(" ", true),
            PatternForm::Constructor(_) if self.is_constructor(":", 2) => {
                match self.print_items() {
                    Some(items) => return format!("[{items}]"),
                    None => format!("{} : {}", self.field(0).print(true), self.field(1)),
                }
            }
            PatternForm::Constructor(name) if self.arity == 2 && is_operator_name(name) => {
                self.print_fields(&format!(" {name} "), true)
            }
            PatternForm::Constructor(name) if self.arity == 0 => standalone(name),
            PatternForm::Constructor(name) => {
                format!("{} {}", standalone(name), self.print_fields(" ", true))
            }
            PatternForm::Record(name, labels) => {
                let fields = labels.iter().zip(&self.fields);
                let fields =
                    fields.map(|(label, (_, field))| format!("{} = {field}", standalone(label)));
                format!("{} {{{}}}", standalone(name), Vec::from_iter(fields).join(", "))
            }
        };
        let is_compound = text.contains(' ') || text.starts_with('-');
        if needs_brackets && is_compound { format!("({text})") } else { text }
    }

    fn print_fields(&self, separator: &str, needs_brackets: bool) -> String {
        let shown = 0..self.arity.min(MAX_PRINTED_FIELDS);
        let mut texts = Vec::from_iter(shown.map(|at| self.field(at).print(needs_brackets)));
        texts.extend((self.arity > MAX_PRINTED_FIELDS).then(|| "…".to_owned()));
        texts.join(separator)
    }

    /// Prints the items of a list, or returns `None` unless the list is known to end in `[]`.
    fn print_items(&self) -> Option<String> {
        let (mut rest, mut items) = (self, Vec::new());
        while rest.is_constructor(":", 2) {
            items.push(rest.field(0));
            rest = rest.field(1);
        }
        let print = || Vec::from_iter(items.iter().map(|item| item.print(true))).join(", ");
        rest.is_constructor(LIST, 0).then(print)
    }
}

impl fmt::Display for MissingPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.print(false))
    }
}

impl fmt::Debug for MissingPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "MissingPattern({self})")
    }
}
