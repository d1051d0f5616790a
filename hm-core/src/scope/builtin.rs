//! The types and constructors that the syntax itself needs, and that exist even without the
//! prelude.

use std::sync::Arc;

use super::{DataDefinition, Declarations, DeclaredType, Role, Scope, TypeMeaning, Value, ValueId};
use crate::scheme::{ARROW, CHAR, LIST};
use crate::support::{Id, List};
use crate::syntax::Edition;
use crate::syntax::ast::{Associativity, Fixity};
use crate::types::{Constructor, Kind, PolytypeBuilder, Ref};

pub const NIL: ValueId = Id::new(0);
pub const CONS: ValueId = Id::new(1);
pub const FALSE: ValueId = Id::new(2);
pub const TRUE: ValueId = Id::new(3);

/// The precedence of `:`, which is `infixr 5` as in Haskell.
const CONS_PRECEDENCE: u8 = 5;

impl Declarations {
    /// Returns the built-in declarations. Their order must match the constants above, and the
    /// constants of [`Constructor`].
    pub fn builtin() -> Arc<Declarations> {
        let mut declarations = Arc::default();
        let mut scope = Scope::over(&declarations);
        for (name, arguments, constructors) in [
            (ARROW, 2, 0..0),
            (LIST, 1, 0..2),
            ("Int", 0, 0..0),
            ("Double", 0, 0..0),
            (CHAR, 0, 0..0),
            ("Bool", 0, 2..4),
        ] {
            let meaning = TypeMeaning::Data(DataDefinition {
                constructors: List::new(constructors),
                ..DataDefinition::default()
            });
            scope.types.insert(name, DeclaredType { kind: Kind::taking(arguments), meaning });
        }

        let mut builder = PolytypeBuilder::default();
        let string = builder.apply_all(Constructor::LIST, [Constructor::CHAR.into()]);
        let meaning = TypeMeaning::Synonym {
            parameters: 0,
            body: Arc::new(builder.finish(string, Vec::new())),
        };
        scope.types.insert("String", DeclaredType { kind: Kind::STAR, meaning });

        for (name, fields) in [(LIST, 0), (":", 2)] {
            let mut builder = PolytypeBuilder::with_variables([Kind::STAR]);
            let list = builder.apply_all(Constructor::LIST, [Ref::Part(0)]);
            let parameters = [list, Ref::Part(0)].into_iter().take(fields);
            let ty = parameters.fold(list, |result, parameter| {
                builder.apply_all(Constructor::ARROW, [parameter, result])
            });
            let role = Role::Constructor { of: Constructor::LIST, fields };
            scope.values.insert(name, Value::new(Some(builder.finish(ty, Vec::new())), role));
        }
        scope.values[CONS].fixity =
            Fixity { precedence: CONS_PRECEDENCE, associativity: Associativity::Right };
        for name in ["False", "True"] {
            let polytype = PolytypeBuilder::default().finish(Constructor::BOOL.into(), Vec::new());
            let role = Role::Constructor { of: Constructor::BOOL, fields: 0 };
            scope.values.insert(name, Value::new(Some(polytype), role));
        }

        scope.merge_into(&mut declarations);
        Arc::make_mut(&mut declarations).seal_prelude(Edition::One);
        declarations
    }
}
