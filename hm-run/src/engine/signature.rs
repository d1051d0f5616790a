//! Declares the Rust signatures that snippets are compiled to. The results are cached, because
//! declaring a signature costs more than compiling a snippet.

use std::any::TypeId;
use std::collections::BTreeSet;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use hm_core::{Error, Scheme};
use rustc_hash::FxHashMap;

use super::scope::{self, Scope};
use crate::data::{Collection, Type};
use crate::elaborate::RunMode;
use crate::failure::Role;

/// The function that describes the parameters and the result of a signature.
pub type SignatureTypes = fn() -> (Vec<Type>, Type);

/// All that a snippet needs to be compiled to one signature.
pub struct DeclaredSignature {
    /// The engine's scope, with the types that the signature reaches.
    pub scope: Scope,
    pub scheme: Scheme,
    pub mode: RunMode,
}

/// The signatures that have been declared in one scope. Only the host's program can name a
/// signature, so their number is bounded.
#[derive(Default)]
pub struct SignatureCache {
    /// The key is the address of the [`SignatureTypes`], since a type with a lifetime has no
    /// [`TypeId`]. Two functions share an address only if they do the same.
    signatures: Mutex<FxHashMap<usize, Arc<DeclaredSignature>>>,
    /// Signatures that reach the same types share a scope, and so share the modules it has loaded.
    scopes: Mutex<FxHashMap<ScopeKey, Scope>>,
}

/// The host's types and the collections that a signature reaches.
type ScopeKey = (Vec<TypeId>, BTreeSet<Collection>);

impl SignatureCache {
    pub fn of(
        &self,
        scope: &Scope,
        types: SignatureTypes,
    ) -> Result<Arc<DeclaredSignature>, Error> {
        cached(&self.signatures, types as usize, || self.declare(scope, types).map(Arc::new))
    }

    fn declare(&self, scope: &Scope, types: SignatureTypes) -> Result<DeclaredSignature, Error> {
        let (parameters, result) = types();
        scope::require_buildable(&result, Role::ResultOfSnippet)?;
        let reachable = scope::reachable_types(&parameters, &result)?;
        let identities = reachable.declarations.iter().map(|declaration| declaration.identity);
        let scope =
            cached(&self.scopes, (identities.collect(), reachable.collections.clone()), || {
                let mut extended = scope.clone();
                extended.add_types(&reachable).map(|()| extended)
            })?;
        let mode = RunMode::Call { arity: parameters.len() as u32, is_flat: result.is_flat() };
        Ok(DeclaredSignature { scope, scheme: scope::scheme(&parameters, &result)?, mode })
    }
}

/// Returns the value of `key`, which is made if it is missing. The lock is not held while `make`
/// runs, so that other threads can go on compiling.
fn cached<K: Eq + Hash, V: Clone>(
    cache: &Mutex<FxHashMap<K, V>>,
    key: K,
    make: impl FnOnce() -> Result<V, Error>,
) -> Result<V, Error> {
    let known = || cache.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(value) = known().get(&key) {
        return Ok(value.clone());
    }
    let value = make()?;
    Ok(known().entry(key).or_insert(value).clone())
}
