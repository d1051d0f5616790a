//! The text of the errors at the boundary between a snippet and its host: failed conversions, and
//! types or names that cannot be registered.

use hm_core::Code;
use hm_core::typed::NameKind;

use super::Wording;
use crate::data::{ConversionObstacle, Type};
use crate::machine::{ConversionError, FieldName, HostFault, MAX_MESSAGE_CHARS, ValueLocation};

const RENAME: &str = r#"`#[hm(rename = "…")]` gives a Rust type or variant another name in hm"#;

impl Wording {
    pub(super) fn of_host_fault(HostFault { error, location, function }: HostFault) -> Wording {
        let owner = function.map(|name| format!("`{}`", hm_core::tooling::standalone(&name)));
        let label = if owner.is_some() { "in this call" } else { "while this was evaluated" };
        let owner = owner.as_deref().unwrap_or("the snippet");
        let location = match location {
            ValueLocation::Argument(position) => format!("argument {} of {owner}", position + 1),
            ValueLocation::Result => format!("the result of {owner}"),
            ValueLocation::Field(name) => field(name),
        };
        let wording = |message| Wording::new(Code::Host, message, label);
        match error {
            ConversionError::FunctionFailed(reason) => {
                wording(truncated(format!("{owner} failed: {reason}")))
            }
            ConversionError::Reentered(depth) => {
                wording(format!("{owner} is called inside {depth} other calls of the host"))
                    .with_help(
                        "a function that runs a snippet again needs an end to that recursion",
                    )
            }
            ConversionError::TooLargeForInt(value) => wording(format!(
                "{value} does not fit an `Int`, in {location}"
            ))
            .with_help(format!("an `Int` is from {} to {}", i64::MIN, i64::MAX)),
            ConversionError::OutOfRange(value, ty) => {
                wording(format!("{value} does not fit Rust's `{ty}`, in {location}"))
            }
            ConversionError::WrongOpaqueType(ty) => {
                wording(format!("an opaque value is not Rust's `{ty}`, in {location}"))
                    .with_help("hm gives one type to all integers, and one to `f32` and `f64`")
            }
            ConversionError::EqualInHm => {
                wording(format!("two keys are equal in hm, in {location}"))
                    .with_help("hm compares keys by all their fields but those that are skipped")
            }
            ConversionError::EqualInRust => {
                wording(format!("two keys are equal in Rust, in {location}"))
                    .with_help("the Rust type's `Eq` or `Ord` has to tell apart all that hm's does")
            }
            ConversionError::NanKey => {
                wording(format!("a key has a NaN, which has no order, in {location}"))
            }
            ConversionError::TooDeep => wording(format!("a value nests too deeply, in {location}"))
                .with_help(
                    "Rust would overflow its stack in dropping it; a list can have any length",
                ),
            ConversionError::Unbuildable => {
                wording(format!("no Rust value can be made for {location}"))
            }
        }
    }

    pub fn obstacle(obstacle: ConversionObstacle, ty: &Type, role: Role<'_>) -> Wording {
        let role = match role {
            Role::ResultOfSnippet => "the result of a snippet".to_owned(),
            Role::ArgumentOf(name) => format!("an argument of `{name}`"),
            Role::ResultOf(name) => format!("the result of `{name}`"),
        };
        let owned =
            "use an owned type, such as `String` for `&str`; only a snippet's arguments can borrow";
        let (reason, help) = match obstacle {
            ConversionObstacle::Borrowed(None) => {
                return Wording::new(
                    Code::Host,
                    format!("{role} cannot be a reference, or have one"),
                    "",
                )
                .with_help(owned);
            }
            ConversionObstacle::Borrowed(Some(name)) => {
                (format!("{} has a reference", field(name)), owned)
            }
            ConversionObstacle::NoDefault(name) => (
                format!("{} is skipped, and has no `Default`", field(name)),
                "implement `Default` for the field's type, or give a type parameter that bound",
            ),
            ConversionObstacle::NoClone(name) => (
                format!("`{name}` is opaque, and has no `Clone`"),
                "derive `Clone`, with an `Arc` around what cannot be cloned",
            ),
        };
        Wording::new(Code::Host, format!("`{ty}` cannot be {role}: {reason}"), "").with_help(help)
    }

    pub fn unordered(key: &Type) -> Wording {
        let message =
            format!("`{key}` cannot be in a set or a map's key: hm derives no `Ord` for it");
        Wording::new(Code::Host, message, "").with_help(
            "a key can have nothing opaque, no empty enum and no tuple of more than 7; `skip` the map, or wrap it in an `opaque` type",
        )
    }

    pub fn reserved_module(name: &str) -> Wording {
        let message = format!("the engine needs the built-in `{name}`, so that cannot be replaced");
        Wording::new(Code::Duplicate, message, "").with_help("choose another name")
    }

    /// Reports an import that hides a name which the engine needs. A file's imports stay in scope,
    /// so the name would be lost for good.
    pub fn hidden_by_import(name: &str) -> Wording {
        let message = format!("the engine needs its `{name}`, so an import cannot hide that");
        Wording::new(Code::Duplicate, message, "a file's imports stay in scope after it").with_help(
            "import the module `qualified` under a new name, or change the list of names",
        )
    }

    pub fn duplicate_type_name(name: &str, [first, second]: [&str; 2]) -> Wording {
        let message = format!("two Rust types are called `{name}` in hm: `{first}` and `{second}`");
        Wording::new(Code::Duplicate, message, "").with_help(RENAME)
    }

    pub fn shared_constructor(name: &str, [first, second]: [&str; 2]) -> Wording {
        let message =
            format!("`{first}` and `{second}` both have a constructor called `{name}` in hm");
        Wording::new(Code::Duplicate, message, "").with_help(RENAME)
    }

    pub fn in_use(name: &str) -> Wording {
        let message =
            format!("the engine needs the prelude's `{name}`, so that cannot be shadowed");
        Wording::new(Code::Duplicate, message, "declared again here")
            .with_help("choose another name")
    }

    pub fn not_a_value_name(name: &str) -> Wording {
        Wording::new(Code::Syntax, format!("`{name}` is not a lower-case name or an operator"), "")
    }

    /// Reports a name that the engine has already declared, and that cannot be declared again.
    pub fn name_taken(name: &str, kind: NameKind) -> Wording {
        let what = match kind {
            NameKind::Type => "type",
            NameKind::Class => "class",
            NameKind::Constructor => "constructor",
            NameKind::Selector => "selector",
            NameKind::Method => "method",
            NameKind::Value => "value",
        };
        Wording::new(Code::Duplicate, format!("the engine already has a {what} called `{name}`"), "declared again here")
            .with_help("choose another name; to load a file anew, start from a clone of the engine as it was before")
    }

    pub fn with_rename_help(self) -> Wording {
        self.with_help(RENAME)
    }
}

/// The position in a signature in which a type was to be used.
#[derive(Clone, Copy)]
pub enum Role<'a> {
    ResultOfSnippet,
    ArgumentOf(&'a str),
    ResultOf(&'a str),
}

fn truncated(message: String) -> String {
    match message.char_indices().nth(MAX_MESSAGE_CHARS) {
        Some((end, _)) => format!("{}…", &message[..end]),
        None => message,
    }
}

fn field(FieldName(constructor, field): &FieldName) -> String {
    format!("the field `{field}` of `{constructor}`")
}
