//! Well-typed snippets that spell a long name once or twice, and then use it many times without
//! spelling it.

/// One such snippet, at any size.
pub struct LongName {
    /// What has the long name, and what uses it.
    pub title: &'static str,
    /// The snippet's start, what it repeats, and its end. `NAME` and `name` stand for the long
    /// name, and `#` for a new number each time.
    parts: [&'static str; 3],
}

/// All of them.
pub const LONG_NAMES: [LongName; 9] = [
    shape("a field, in one scheme", ["f r = r.name\n(f", ", f", ")"]),
    shape("a class, in one scheme", ["class NAME a where m :: a -> a\n(m", ", m", ")"]),
    shape(
        "a class, at an instance",
        ["class NAME a where m :: a -> a\ninstance NAME Int where m = id\n[m 1", ", m #", "]"],
    ),
    shape("a type, that is shown", ["data NAME = C deriving Show\n[show C", ", show C", "]"]),
    shape("a type, in signatures", ["data NAME = C\ntype T = NAME\n", "x# :: T\nx# = C\n", "1"]),
    shape(
        "a type variable, in instances",
        [
            "class K a where m :: a -> name -> a\n",
            "data T# = T#\ninstance K T# where m a b = a\n",
            "1",
        ],
    ),
    shape(
        "a method, that instances lack",
        ["class K a where name :: a\n", "data T#\ninstance K T#\n", "1"],
    ),
    shape("a constructor, that clauses lack", ["data T = A | NAME T\n", "f# A = 1\n", "1"]),
    shape("a field, that constructions lack", ["data T = C { name :: Int }\n", "x# = C {}\n", "1"]),
];

const fn shape(title: &'static str, parts: [&'static str; 3]) -> LongName {
    LongName { title, parts }
}

impl LongName {
    /// The snippet with a name of so many bytes.
    pub fn snippet(&self, bytes: usize, uses: usize) -> String {
        let [start, repeated, end] = self.parts;
        let start = start.replace("NAME", &"X".repeat(bytes)).replace("name", &"x".repeat(bytes));
        let repeats = (0..uses).map(|number| repeated.replace('#', &number.to_string()));
        start + &String::from_iter(repeats) + end
    }
}
