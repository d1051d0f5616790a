//! The serialised form of a [`Scheme`], which `docs/library.md` specifies.

use std::borrow::Cow;
use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{
    ConstraintError, DraftGraph, DraftNode, Scheme, SchemeNode, is_class_name,
    is_reserved_type_name,
};
use crate::syntax::is_field_name;

/// The first format version, which every release reads. A scheme without field constraints is still
/// written in it.
const NO_FIELDS: u32 = 1;
/// The format version that adds `fields`.
const WITH_FIELDS: u32 = 2;
/// The format version in which a type or a field has a name that is not Haskell's.
const HOST_NAMES: u32 = 3;
const KEYS: &[&str] = &["version", "nodes", "root", "constraints", "fields"];

#[derive(Deserialize)]
#[serde(rename = "Scheme", deny_unknown_fields)]
struct Stored<'a> {
    version: u32,
    nodes: Vec<StoredNode<'a>>,
    root: u32,
    constraints: Vec<StoredConstraint<'a>>,
    #[serde(default)]
    fields: Vec<StoredField<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Node", rename_all = "lowercase")]
enum StoredNode<'a> {
    Variable,
    Constructor(Cow<'a, str>),
    Apply(u32, u32),
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Constraint", deny_unknown_fields)]
struct StoredConstraint<'a> {
    class: Cow<'a, str>,
    argument: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Field", deny_unknown_fields)]
struct StoredField<'a> {
    record: u32,
    name: Cow<'a, str>,
    r#type: u32,
}

impl Serialize for Scheme {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let nodes = self.nodes().map(|node| match node {
            SchemeNode::Variable(_) => StoredNode::Variable,
            SchemeNode::Constructor(name) => {
                StoredNode::Constructor(name.within(&self.text).into())
            }
            SchemeNode::Apply(function, argument) => StoredNode::Apply(function, argument),
        });
        let constraints = self.constraints().map(|constraint| StoredConstraint {
            class: constraint.class().into(),
            argument: constraint.argument().id() as u32,
        });
        let fields = self.field_constraints().map(|field| StoredField {
            record: field.record().id() as u32,
            name: field.name().into(),
            r#type: field.ty().id() as u32,
        });
        let (nodes, fields): (Vec<_>, Vec<_>) = (nodes.collect(), fields.collect());
        let version = oldest_version(&nodes, &fields);
        let has_fields = version != NO_FIELDS;
        let mut stored =
            serializer.serialize_struct("Scheme", KEYS.len() - usize::from(!has_fields))?;
        stored.serialize_field("version", &version)?;
        stored.serialize_field("nodes", &nodes)?;
        stored.serialize_field("root", &self.root)?;
        stored.serialize_field("constraints", &Vec::from_iter(constraints))?;
        if has_fields {
            stored.serialize_field("fields", &fields)?;
        } else {
            stored.skip_field("fields")?;
        }
        stored.end()
    }
}

/// Returns the oldest format version that can hold a scheme with these nodes and fields.
fn oldest_version(nodes: &[StoredNode<'_>], fields: &[StoredField<'_>]) -> u32 {
    let is_hosts = |node: &StoredNode<'_>| match node {
        StoredNode::Constructor(name) => !is_reserved_type_name(name) && !is_class_name(name),
        _ => false,
    };
    if nodes.iter().any(is_hosts) || fields.iter().any(|field| !is_field_name(&field.name)) {
        HOST_NAMES
    } else if fields.is_empty() {
        NO_FIELDS
    } else {
        WITH_FIELDS
    }
}

impl<'de> Deserialize<'de> for Scheme {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Scheme, D::Error> {
        let stored = deserializer.deserialize_struct("Scheme", KEYS, AnyVersion)?;
        stored.validate().map_err(D::Error::custom)
    }
}

/// A visitor that reads any version. It cannot be derived, because in a format that stores no
/// keys, only the version says whether `fields` follows.
struct AnyVersion;

impl<'de> Visitor<'de> for AnyVersion {
    type Value = Stored<'static>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("struct Scheme")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Stored<'static>, A::Error> {
        Stored::deserialize(MapAccessDeserializer::new(map))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Stored<'static>, A::Error> {
        let missing = |index: usize| A::Error::missing_field(KEYS[index]);
        let version = seq.next_element()?.ok_or_else(|| missing(0))?;
        Ok(Stored {
            version,
            nodes: seq.next_element()?.ok_or_else(|| missing(1))?,
            root: seq.next_element()?.ok_or_else(|| missing(2))?,
            constraints: seq.next_element()?.ok_or_else(|| missing(3))?,
            fields: match version {
                WITH_FIELDS | HOST_NAMES => seq.next_element()?.ok_or_else(|| missing(4))?,
                _ => Vec::new(),
            },
        })
    }
}

impl Stored<'_> {
    fn validate(self) -> Result<Scheme, String> {
        let (version, oldest) = (self.version, oldest_version(&self.nodes, &self.fields));
        if !(NO_FIELDS..=HOST_NAMES).contains(&version) {
            return Err(format!(
                "scheme format {version} is unknown: this release reads 1, 2 and 3"
            ));
        }
        if version != oldest {
            return Err(format!(
                "the scheme says format {version}, but its names and fields belong to format {oldest}"
            ));
        }
        let mut draft = DraftGraph::default();
        let defined = |draft: &DraftGraph<'_>, index: u32| match draft.nodes.get(index as usize) {
            Some(_) => Ok(index),
            None => Err(format!("node {index} is used before it is defined")),
        };
        for node in self.nodes {
            let node = match node {
                StoredNode::Variable => DraftNode::Variable,
                StoredNode::Constructor(name) if name.is_empty() => {
                    return Err("the name of a type is empty".to_owned());
                }
                StoredNode::Constructor(name) => DraftNode::Constructor(name),
                StoredNode::Apply(f, x) => {
                    DraftNode::Apply(defined(&draft, f)?, defined(&draft, x)?)
                }
            };
            draft.add(node);
        }
        for StoredConstraint { class, argument } in self.constraints {
            if !is_class_name(&class) {
                return Err(format!("{class:?} is not the name of a class"));
            }
            let argument = defined(&draft, argument)?;
            draft.constrain(class, argument, None);
        }
        for StoredField { record, name, r#type } in self.fields {
            if name.is_empty() {
                return Err("the name of a field is empty".to_owned());
            }
            let (argument, field_type) = (defined(&draft, record)?, Some(defined(&draft, r#type)?));
            draft.constrain(name, argument, field_type);
        }
        let root = defined(&draft, self.root)?;
        let Some((index, error)) = draft.invalid_constraint(root) else {
            return Ok(draft.finish(root));
        };
        let name = &draft.names[draft.constraints[index].name];
        Err(match error {
            ConstraintError::Contradicts(_) => format!("the field {name:?} has two types"),
            _ => format!("the constraint {name:?} is not on a variable that the type determines"),
        })
    }
}
