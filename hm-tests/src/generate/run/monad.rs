//! Monads of the user's own. They are written out, since chance would not keep the laws.

use crate::generate::scope::{Generator, Instance, Value};
use crate::generate::tree::{Level, Node, Sort};
use crate::generate::types::{Scheme, Type};

struct Monad {
    constructor: &'static str,
    /// The type of the constructor.
    scheme: &'static str,
    /// Each line is printed as it is.
    declarations: &'static str,
}

const MONADS: [Monad; 3] = [
    Monad {
        constructor: "State",
        scheme: "(s -> (a, s)) -> State s a",
        declarations: "\
newtype State s a = State (s -> (a, s))
instance Functor (State s) where fmap f (State m) = State (\\s -> let (a, t) = m s in (f a, t))
instance Applicative (State s) where { pure a = State ((,) a); f <*> x = f >>= \\g -> fmap g x }
instance Monad (State s) where
  State m >>= k = State (\\s -> let (a, t) = m s; State n = k a in n t)",
    },
    Monad {
        constructor: "Logged",
        scheme: "[w] -> a -> Logged w a",
        declarations: "\
data Logged w a = Logged [w] a
instance Functor (Logged w) where fmap f m = m >>= return . f
instance Applicative (Logged w) where { pure = Logged []; f <*> x = do { g <- f; g <$> x } }
instance Monad (Logged w) where Logged v a >>= k = case k a of Logged w b -> Logged (v ++ w) b",
    },
    Monad {
        constructor: "Parser",
        scheme: "([Char] -> Maybe (a, [Char])) -> Parser a",
        declarations: "\
newtype Parser a = Parser (String -> Maybe (a, String))
instance Functor Parser where fmap f p = pure f <*> p
instance Applicative Parser where
  pure a = Parser (Just . (,) a)
  f <*> x = f >>= \\g -> x >>= pure . g
instance Monad Parser where
  Parser p >>= k = Parser (\\s -> p s >>= \\(a, t) -> case k a of Parser q -> q t)",
    },
];

impl Generator {
    /// The declarations of a monad, and its type applied to its parameters.
    pub fn user_monad(&mut self) -> (Vec<Node>, Type) {
        let monad = &MONADS[self.rng.usize(..MONADS.len())];
        let scheme = Scheme::read(monad.scheme).expect("the scheme is readable");
        let ty = scheme.ty.uncurried(usize::MAX).1.clone();
        let Type::Apply(head, _) = &ty else { unreachable!("a monad has a parameter") };
        for class in ["Functor", "Applicative", "Monad"] {
            let (class, head) = (class.to_owned(), (**head).clone());
            self.declared.instances.push(Instance { context: Vec::new(), class, head });
        }
        self.declared.constructors.push(Value { name: monad.constructor.to_owned(), scheme });
        self.declared.types.push(ty.clone());
        // The instances need each other, so shrinking has to take them away together.
        let lines: Vec<Node> = monad.declarations.lines().map(|it| Node::other(it, [])).collect();
        (vec![Node::new(Sort::Clauses, Level::Atom, "", lines)], ty)
    }
}
