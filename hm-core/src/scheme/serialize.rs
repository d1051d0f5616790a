//! The serialised form of a [`Scheme`], which `docs/library.md` specifies.

use std::borrow::Cow;
use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{
    ConstraintError, DraftGraph, DraftNode, Scheme, SchemeNode, is_class_name, is_type_name,
};
use crate::syntax::is_field_name;

/// The first format version, which every release reads. A scheme without field constraints is still
/// written in it.
const NO_FIELDS: u32 = 1;
/// The format version that adds `fields`.
const WITH_FIELDS: u32 = 2;
const KEYS: &[&str] = &["version", "nodes", "root", "constraints", "fields"];

#[derive(Serialize, Deserialize)]
#[serde(rename = "Scheme", deny_unknown_fields)]
struct Stored<'a> {
    version: u32,
    nodes: Vec<StoredNode<'a>>,
    root: u32,
    constraints: Vec<StoredConstraint<'a>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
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
        Stored {
            version: if fields.len() == 0 { NO_FIELDS } else { WITH_FIELDS },
            nodes: nodes.collect(),
            root: self.root,
            constraints: constraints.collect(),
            fields: fields.collect(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Scheme {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Scheme, D::Error> {
        let stored = deserializer.deserialize_struct("Scheme", KEYS, AnyVersion)?;
        stored.validate().map_err(D::Error::custom)
    }
}

/// A visitor that reads either version. It cannot be derived, because in a format that stores no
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
                WITH_FIELDS => seq.next_element()?.ok_or_else(|| missing(4))?,
                _ => Vec::new(),
            },
        })
    }
}

impl Stored<'_> {
    fn validate(self) -> Result<Scheme, String> {
        match (self.version, self.fields.is_empty()) {
            (NO_FIELDS, true) | (WITH_FIELDS, false) => {}
            (NO_FIELDS, false) => return Err("scheme format 1 has no field constraints".to_owned()),
            (WITH_FIELDS, true) => {
                return Err("scheme format 2 needs a field constraint".to_owned());
            }
            (other, _) => {
                return Err(format!(
                    "scheme format {other} is unknown: this release reads 1 and 2"
                ));
            }
        }
        let mut draft = DraftGraph::default();
        let defined = |draft: &DraftGraph<'_>, index: u32| match draft.nodes.get(index as usize) {
            Some(_) => Ok(index),
            None => Err(format!("node {index} is used before it is defined")),
        };
        for node in self.nodes {
            let node = match node {
                StoredNode::Variable => DraftNode::Variable,
                StoredNode::Constructor(name) if is_type_name(&name) => {
                    DraftNode::Constructor(name)
                }
                StoredNode::Constructor(name) => {
                    return Err(format!("{name:?} is not the name of a type"));
                }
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
            if !is_field_name(&name) {
                return Err(format!("{name:?} is not the name of a field"));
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
