//! The English for what goes wrong between a snippet and its host.

use hm_core::Code;
use hm_core::checked::Sort;

use super::Words;
use crate::data::{Obstacle, Type};
use crate::machine::{Complaint, FieldName, Misfit, Place};

const RENAME: &str = r#"`#[hm(rename = "…")]` gives a Rust type or variant another name in hm"#;

impl Words {
    pub(super) fn of_complaint(Complaint { misfit, place, function }: Complaint) -> Words {
        let owner = function.map(|it| format!("`{}`", hm_core::__private::standalone(&it)));
        let label = if owner.is_some() { "in this call" } else { "while this was evaluated" };
        let owner = owner.as_deref().unwrap_or("the snippet");
        let place = match place {
            Place::Argument(position) => format!("argument {} of {owner}", position + 1),
            Place::Result => format!("the result of {owner}"),
            Place::Field(name) => field(name),
        };
        let words = |message| Words::new(Code::Host, message, label);
        match misfit {
            Misfit::Refused(reason) => words(format!("{owner} failed: {reason}")),
            Misfit::NoInt(value) => words(format!("{value} does not fit an `Int`, in {place}"))
                .with_help(format!("an `Int` is from {} to {}", i64::MIN, i64::MAX)),
            Misfit::OutOfRange(value, ty) => {
                words(format!("{value} does not fit Rust's `{ty}`, in {place}"))
            }
            Misfit::OtherType(ty) => {
                words(format!("an opaque value is not Rust's `{ty}`, in {place}"))
                    .with_help("hm gives one type to all integers, and one to `f32` and `f64`")
            }
            Misfit::EqualInHm => words(format!("two keys are equal in hm, in {place}"))
                .with_help("hm compares keys by all their fields but those that are skipped"),
            Misfit::EqualInRust => words(format!("two keys are equal in Rust, in {place}"))
                .with_help("the Rust type's `Eq` or `Ord` has to tell apart all that hm's does"),
            Misfit::NanKey => words(format!("a key has a NaN, which has no order, in {place}")),
            Misfit::TooDeep => words(format!("a value nests too deeply, in {place}")).with_help(
                "Rust would overflow its stack in dropping it; a list can have any length",
            ),
            Misfit::Unbuildable => words(format!("no Rust value can be made for {place}")),
        }
    }

    pub fn obstacle(obstacle: Obstacle, ty: &Type, role: Role<'_>) -> Words {
        let role = match role {
            Role::ResultOfSnippet => "the result of a snippet".to_owned(),
            Role::ArgumentOf(name) => format!("an argument of `{name}`"),
            Role::ResultOf(name) => format!("the result of `{name}`"),
        };
        let owned =
            "use an owned type, such as `String` for `&str`; only a snippet's arguments can borrow";
        let (reason, help) = match obstacle {
            Obstacle::Borrowed(None) => {
                return Words::new(
                    Code::Host,
                    format!("{role} cannot be a reference, or have one"),
                    "",
                )
                .with_help(owned);
            }
            Obstacle::Borrowed(Some(name)) => (format!("{} has a reference", field(name)), owned),
            Obstacle::Unfilled(name) => (
                format!("{} is skipped, and has no `Default`", field(name)),
                "implement `Default` for the field's type, or give a type parameter that bound",
            ),
            Obstacle::Unique(name) => (
                format!("`{name}` is opaque, and has no `Clone`"),
                "derive `Clone`, with an `Arc` around what cannot be cloned",
            ),
        };
        Words::new(Code::Host, format!("`{ty}` cannot be {role}: {reason}"), "").with_help(help)
    }

    pub fn unordered(key: &Type) -> Words {
        let message =
            format!("`{key}` cannot be in a set or a map's key: hm derives no `Ord` for it");
        Words::new(Code::Host, message, "").with_help(
            "a key can have nothing opaque, no empty enum and no tuple of more than 7; `skip` the map, or wrap it in an `opaque` type",
        )
    }

    pub fn reserved_module(name: &str) -> Words {
        let message = format!("the engine needs the built-in `{name}`, so that cannot be replaced");
        Words::new(Code::Duplicate, message, "").with_help("choose another name")
    }

    /// A file's imports stay in scope, and so would take a name from the engine.
    pub fn hidden(name: &str) -> Words {
        let message = format!("the engine needs its `{name}`, so an import cannot hide that");
        Words::new(Code::Duplicate, message, "a file's imports stay in scope after it").with_help(
            "import the module `qualified` under a new name, or change the list of names",
        )
    }

    pub fn homonyms(name: &str, [first, second]: [&str; 2]) -> Words {
        let message = format!("two Rust types are called `{name}` in hm: `{first}` and `{second}`");
        Words::new(Code::Duplicate, message, "").with_help(RENAME)
    }

    pub fn shared_constructor(name: &str, [first, second]: [&str; 2]) -> Words {
        let message =
            format!("`{first}` and `{second}` both have a constructor called `{name}` in hm");
        Words::new(Code::Duplicate, message, "").with_help(RENAME)
    }

    pub fn in_use(name: &str) -> Words {
        let message =
            format!("the engine needs the prelude's `{name}`, so that cannot be shadowed");
        Words::new(Code::Duplicate, message, "declared again here").with_help("choose another name")
    }

    /// A name has a meaning in the engine that it cannot lose.
    pub fn taken(name: &str, sort: Sort) -> Words {
        let what = match sort {
            Sort::Type => "type",
            Sort::Class => "class",
            Sort::Constructor => "constructor",
            Sort::Selector => "selector",
            Sort::Method => "method",
            Sort::Value => "value",
        };
        Words::new(Code::Duplicate, format!("the engine already has a {what} called `{name}`"), "declared again here")
            .with_help("choose another name; to load a file anew, start from a clone of the engine as it was before")
    }

    pub fn offering_rename(self) -> Words {
        self.with_help(RENAME)
    }
}

/// What a type was to be used as.
#[derive(Clone, Copy)]
pub enum Role<'a> {
    ResultOfSnippet,
    ArgumentOf(&'a str),
    ResultOf(&'a str),
}

fn field(FieldName(constructor, field): &FieldName) -> String {
    format!("the field `{field}` of `{constructor}`")
}
