//! Every reason why a well-typed snippet cannot become a function, as data and as text.

use std::ops::Range;

use hm_core::tooling::{abbreviated, standalone};
use hm_core::{Code, Error, typed};

/// A range of the snippet. An error in other code is reported at the use in the snippet that led
/// to it.
#[derive(Clone, Copy)]
pub struct Site(usize, usize);

pub struct Refusal(pub Site, pub Box<Reason>);

pub type Result<T> = std::result::Result<T, Refusal>;

/// The types in a reason are already printed.
pub enum Reason {
    /// A signature cannot say a part of a type. `owner` is `None` for the snippet's own type, and
    /// otherwise describes the declaration.
    Unsayable {
        part: String,
        why: Unsayable,
        owner: Option<String>,
        better: Option<String>,
    },
    /// The name of an `extern`, a type, a constructor or a field is not one that Rust has.
    Name(String),
    /// Two fields of one constructor have this name in snake case.
    SameField(String),
    /// An `extern` would be the generated function itself.
    OwnName(String),
    /// An `extern` with a constraint is used at a type that Rust would compare differently.
    Comparison {
        name: String,
        ty: String,
    },
    /// An opaque type holds a `Vec<char>` where a `String` is needed, or the reverse.
    TextForms(String),
    /// A function that the host has lent for one call is kept.
    LentFunction,
    /// A library function makes an endless list.
    Endless(String),
    OpenRange,
    RecursiveValue {
        name: String,
        is_users: bool,
        is_function: bool,
    },
    PolymorphicRecursion(String),
    InputOutput(String),
    /// A value has been declared, but its definition is not known.
    Undefined(String),
    Limit(Limit),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unsayable {
    /// A class has no trait. `has_numeric_classes` says whether the text's edition has more of
    /// those than `Num`.
    Class {
        has_numeric_classes: bool,
    },
    /// A variable has to be both `Integral` and `Fractional`.
    WholeFraction,
    Field,
    AppliedVariable,
    InnerFunction,
    OwnType,
    Container,
    InputOutput,
}

#[derive(Clone, Copy)]
pub enum Limit {
    Nodes(usize),
    /// The depth of the specialised program, where each link of a chain is a level.
    Depth(usize),
    /// The depth of the blocks and brackets in the Rust code.
    Nesting(usize),
    Variables(usize),
    Tests(usize),
    Bytes(usize),
    TypeSize(usize),
    TypeDepth(usize),
    Stack,
}

impl Site {
    pub fn new(range: Range<usize>) -> Site {
        Site(range.start, range.end)
    }

    pub fn refuse(self, reason: Reason) -> Refusal {
        Refusal(self, Box::new(reason))
    }
}

impl Refusal {
    pub fn into_error(self, snippet: &str) -> Error {
        let Refusal(Site(start, end), reason) = self;
        let code = if matches!(*reason, Reason::Limit(_)) { Code::Limit } else { Code::Native };
        let (message, label, help) = wording(*reason);
        typed::error(code, (Some(snippet), start..end), (&message, label), Some(help))
    }
}

/// Returns the message, the label and the help.
fn wording(reason: Reason) -> (String, &'static str, String) {
    let quoted = |name: &str| format!("`{}`", standalone(&abbreviated(name)));
    match reason {
        Reason::Unsayable { part, why, owner, better } => unsayable(&part, why, owner, better),
        Reason::Name(name) => (
            format!("{} has no name in Rust", quoted(&name)),
            "this needs it",
            "declare it under a plain name that Rust can have, and define this name from that in hm".into(),
        ),
        Reason::SameField(name) => (
            format!("two fields of an `extern data` are both {} in Rust", quoted(&name)),
            "this needs both",
            "a field has its name in snake case, so rename one of them".into(),
        ),
        Reason::OwnName(name) => (
            format!("the `extern` {} would be this function itself", quoted(&name)),
            "this calls it",
            "give the function another name, or say where the externs are with `externs = PATH,`".into(),
        ),
        Reason::Comparison { name, ty } => (
            format!("the `extern` {} would compare `{ty}` in Rust", quoted(&name)),
            "Rust does not know hm's instance for that type",
            "pass it the comparison as a function, in place of the constraint".into(),
        ),
        Reason::TextForms(ty) => (
            format!("`{ty}` holds a `Vec<char>` in one place and a `String` in another"),
            "the two meet here",
            "`[a]` in an `extern` is a `Vec` even at `Char`; `fmap id p` converts `p` from one to the other".into(),
        ),
        Reason::LentFunction => (
            "a function that Rust lends as `&dyn Fn` would outlive the call".into(),
            "this keeps it in a closure or in data",
            "call it, and keep the result".into(),
        ),
        Reason::Endless(name) => (
            format!("{} works only lazily, and a Rust function is strict", quoted(&name)),
            "this needs it",
            match &*name {
                "fix" => "write the recursion with a name: `let rec go n = … go … in go`",
                "repeat" => "say how many items there are, with `replicate n x`",
                "cycle" => "say how many rounds there are, with `concat (replicate n xs)`",
                _ => "use `until`, or say how many steps there are, with `scanl (\\x _ -> f x) start [1 .. n]`",
            }
            .into(),
        ),
        Reason::OpenRange => (
            "a range without an end works only lazily, and a Rust function is strict".into(),
            "this would never end",
            "give it an end, as in `[1 .. n]`; only `zip` and `zipWith` can take it as it is, beside a finite list".into(),
        ),
        Reason::RecursiveValue { name, is_users, is_function } => (
            format!("{} is defined from its own value, and a Rust function is strict", quoted(&name)),
            "this needs it before it is built",
            match (is_users, is_function) {
                (false, _) => "it is in the library; for `many` and `some`, define the method in the instance, with `do`".into(),
                (_, true) => format!("give it a parameter: `{0} x = (…) x`", standalone(&abbreviated(&name))),
                _ => format!(
                    "put the recursive use under a lambda, as in `pure () >>= \\_ -> {}`, or after the first statement of a `do`",
                    standalone(&abbreviated(&name))
                ),
            },
        ),
        Reason::PolymorphicRecursion(name) => (
            format!("{} uses itself at ever larger types", quoted(&name)),
            "Rust would need a copy of it for each",
            "keep the recursion at one type".into(),
        ),
        Reason::InputOutput(ty) => (
            format!("a Rust function cannot be made of `{ty}`"),
            "this needs `IO`",
            "return the text and print it in Rust, or declare an `extern` for the effect".into(),
        ),
        Reason::Undefined(name) => (
            format!("{} has no definition that can become Rust", quoted(&name)),
            "this needs it",
            "declare an `extern` in its place, and write that in Rust".into(),
        ),
        Reason::Limit(limit) => limit_wording(limit),
    }
}

fn unsayable(
    part: &str,
    why: Unsayable,
    owner: Option<String>,
    better: Option<String>,
) -> (String, &'static str, String) {
    let (what, advice) = match why {
        Unsayable::WholeFraction => (
            "the constraint",
            "no Rust type is both `Integral` and `Fractional`, so convert the number with `fromIntegral` or `round`",
        ),
        Unsayable::Class { has_numeric_classes: true } => (
            "the constraint",
            "only `Eq`, `Ord` and the numeric classes become bounds, so name a type in its place",
        ),
        Unsayable::Class { has_numeric_classes: false } => (
            "the constraint",
            "only `Eq`, `Ord` and `Num` become bounds, so name a type in its place",
        ),
        Unsayable::Field => (
            "the field constraint",
            "declare the record with `extern data`, and name it in the type",
        ),
        Unsayable::AppliedVariable => {
            ("the applied variable in", "name a type in its place, such as `Maybe`")
        }
        Unsayable::InnerFunction => (
            "the function",
            "a function can be a parameter, but not a part of another type, so apply it in hm",
        ),
        Unsayable::OwnType => (
            "the type",
            "declare it with `extern data` beside a Rust type of that name, or take it apart in hm",
        ),
        Unsayable::Container => {
            ("the type", "pass a list, and convert it in hm with `fromList` or `toList`")
        }
        Unsayable::InputOutput => (
            "the type",
            "return the text and print it in Rust, or declare an `extern` without `IO`",
        ),
    };
    let help = match (better, why) {
        (Some(ty), Unsayable::Container) => format!("{advice}, so that the snippet fits `:: {ty}`"),
        (Some(ty), _) => {
            format!("annotate the snippet with a type that Rust can say: `(…) :: {ty}`")
        }
        (None, _) => advice.to_owned(),
    };
    let label = if owner.is_some() { "this needs it" } else { "it is in the type of this" };
    let place = owner.map(|owner| format!(" of {owner}")).unwrap_or_default();
    (format!("a Rust signature cannot say {what} `{part}`{place}"), label, help)
}

fn limit_wording(limit: Limit) -> (String, &'static str, String) {
    let split = "split it into several functions, which can call each other as externs";
    let (message, help) = match limit {
        Limit::Nodes(most) => (
            format!("the function would have more than {most} parts"),
            "each definition is copied for each type that it is used at, so use fewer types, or less code",
        ),
        Limit::Depth(most) => (format!("the snippet has a chain of more than {most} parts"), split),
        Limit::Nesting(most) => (
            format!("the function would be nested more than {most} deep"),
            "move the inner parts into definitions of their own",
        ),
        Limit::Variables(most) => {
            (format!("one Rust function would have more than {most} variables"), split)
        }
        Limit::Tests(most) => {
            (format!("one Rust function would have more than {most} tests in a row"), split)
        }
        Limit::Bytes(most) => {
            (format!("the function's types would take more than {most} bytes to write"), split)
        }
        Limit::TypeSize(most) => (
            format!("a Rust type would have more than {most} parts"),
            "declare a `data` type for a part of it",
        ),
        Limit::TypeDepth(most) => (
            format!("a Rust type would be nested more than {most} deep"),
            "use a list or a recursive type in place of the nesting",
        ),
        Limit::Stack => ("there is no stack large enough for this snippet".to_owned(), split),
    };
    (message, "the limit is reached here", help.to_owned())
}
