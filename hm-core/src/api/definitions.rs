//! The top-level names of a checked program, with their schemes.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::driver::Checked;
use crate::problem::{Limit, ProblemKind};
use crate::resolve::Resolved;
use crate::scheme::Scheme;
use crate::syntax::ast::Binder;
use crate::syntax::is_operator_name;

/// A name defined at the top level, with its scheme.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    name: Box<str>,
    /// The scheme, which definitions of the same type share.
    scheme: Arc<Scheme>,
    pub(super) range: Range<usize>,
}

impl Definition {
    /// Returns the defined name. An operator is returned without brackets.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the definition's signature, or its principal scheme if it has no signature.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// Returns the byte range where the source first defines the name.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }
}

/// Prints `name :: scheme`, with an operator in brackets.
impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, close) =
            if is_operator_name(&self.name) { ("(", ") :: ") } else { ("", " :: ") };
        [open, &self.name, close].iter().try_for_each(|text| f.write_str(text))?;
        write!(f, "{}", self.scheme)
    }
}

impl Checked<'_> {
    /// Returns the definitions in source order, except those whose types are broken or tainted by
    /// an error. There are none if a limit stopped inference. If their schemes take more memory
    /// than the limits allow, this adds an error, which rejects the program.
    pub fn definitions(&mut self) -> Vec<Definition> {
        let Some(inferred) = &self.inferred else { return Vec::new() };
        let Resolved { ast, program, scope, limits, .. } = &inferred.resolved;
        let mut definitions = Vec::with_capacity(program.block.bindings.len());
        let (mut schemes, mut bytes) = (FxHashMap::default(), 0);
        for binder in ast.binders_of(program.block) {
            let Some(polytype) = inferred.polytype(binder) else { continue };
            let Binder { symbol, span } = ast[binder];
            // Equal inferred types share one `Polytype` by now, so its address serves as the key.
            let scheme = schemes.entry(std::ptr::from_ref(polytype)).or_insert_with(|| {
                let scheme = scope.scheme(polytype).with_print_limit(*limits);
                bytes += scheme.bytes();
                Arc::new(scheme)
            });
            if bytes > limits.scheme_bytes() {
                self.problems.add(span, ProblemKind::Limit(Limit::Footprint));
                break;
            }
            let (name, scheme) = (ast[symbol].into(), Arc::clone(scheme));
            definitions.push(Definition { name, scheme, range: span.range() });
        }
        definitions
    }
}
