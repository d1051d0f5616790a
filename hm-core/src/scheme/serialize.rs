//! The stored form of a [`Scheme`]. `docs/library.md` specifies it.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Draft, DraftNode, Node, Scheme, is_class_name, is_type_name};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Scheme", deny_unknown_fields)]
struct Stored<'a> {
    version: u32,
    nodes: Vec<StoredNode<'a>>,
    root: u32,
    constraints: Vec<StoredConstraint<'a>>,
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

impl Serialize for Scheme {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let nodes = self.nodes.iter().map(|node| match *node {
            Node::Variable(_) => StoredNode::Variable,
            Node::Constructor(name) => StoredNode::Constructor(name.within(&self.text).into()),
            Node::Apply(function, argument) => StoredNode::Apply(function, argument),
        });
        let constraints = self.constraints.iter().map(|&(class, argument)| StoredConstraint {
            class: class.within(&self.text).into(),
            argument,
        });
        Stored {
            version: VERSION,
            nodes: nodes.collect(),
            root: self.root,
            constraints: constraints.collect(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Scheme {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Scheme, D::Error> {
        Stored::deserialize(deserializer)?.validate().map_err(D::Error::custom)
    }
}

impl Stored<'_> {
    fn validate(self) -> Result<Scheme, String> {
        if self.version != VERSION {
            return Err(format!(
                "scheme format {} is unknown: this release reads {VERSION}",
                self.version
            ));
        }
        let mut draft = Draft::default();
        let defined = |draft: &Draft<'_>, index: u32| match draft.nodes.get(index as usize) {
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
            draft.constraints.push((class, defined(&draft, argument)?));
        }
        match draft.stray_constraint(defined(&draft, self.root)?) {
            Some((index, _)) => Err(format!("constraint {index} is not on a variable of the type")),
            None => Ok(draft.finish(self.root)),
        }
    }
}
