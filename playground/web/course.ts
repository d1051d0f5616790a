// The exercises of the Practise tab. Their answers are not stored, since the checker judges them.

export interface Exercise {
  title: string;
  snippet: string;
  /** What the exercise shows, which is told after a right answer. */
  lesson: string;
}

/** A teacher's text may have more snippets than this, but the rest are left out. */
const MAX_OWN_EXERCISES = 500;

const hm = String.raw;

const ROWS: [title: string, snippet: string, lesson: string][] = [
  ["The identity", hm`\x -> x`, "Nothing constrains the parameter, so its type stays a variable."],
  ["A literal", hm`\x -> True`, "A parameter that is never used can have any type."],
  [
    "Two parameters",
    hm`\x y -> x`,
    "Two parameters get different variables, unless something ties them together.",
  ],
  ["A pair", hm`\x y -> (y, x)`, "Each component of a tuple has a type of its own."],
  [
    "A list",
    hm`\x y -> [x, y]`,
    "The items of a list are unified, so the two variables become one.",
  ],
  [
    "A condition",
    hm`\c x -> if c then x else 0`,
    "The condition is unified with `Bool`, and the branches with each other.",
  ],
  [
    "Two branches",
    hm`\c -> if c then 1 else c`,
    "`c` is a `Bool` as the condition, and cannot also be an `Int` as a branch.",
  ],
  [
    "Application",
    hm`\f x -> f x`,
    "To apply `f` is to unify its type with a function from the argument's type.",
  ],
  [
    "A known argument",
    hm`\f -> f 1`,
    "The argument decides what `f` takes, but nothing decides what it gives.",
  ],
  [
    "Applying a lambda",
    hm`(\x y -> x) True`,
    "The argument solves the first variable, and the second is left.",
  ],
  [
    "Swapping arguments",
    hm`\f x y -> f y x`,
    "`f y x` is `(f y) x`, so the application rule is used twice.",
  ],
  ["Composition", hm`\f g x -> f (g x)`, "What `g` gives is what `f` takes."],
  [
    "Twice",
    hm`\f x -> f (f x)`,
    "`f` is applied to its own result, so it takes and gives the same type.",
  ],
  [
    "The S combinator",
    hm`\f g x -> f x (g x)`,
    "`x` is used twice, and has the same type both times.",
  ],
  [
    "A pattern",
    hm`\p -> case p of (f, x) -> f x`,
    "The pattern's type is unified with that of the value.",
  ],
  [
    "Matching a list",
    hm`\d xs -> case xs of { [] -> d; y : ys -> y }`,
    "The branches tie the default to the list's items.",
  ],
  [
    "A parameter at two types",
    hm`\f -> (f 1, f True)`,
    "A parameter has one type, and not a scheme, so both uses must agree.",
  ],
  [
    "A let at two types",
    hm`let f = \x -> x in (f 1, f True)`,
    "`let` generalises `f`, and each use gets a fresh copy of its scheme.",
  ],
  [
    "The same, without let",
    hm`(\f -> (f 1, f True)) (\x -> x)`,
    "It would run, but only `let` generalises, and here `f` is a parameter.",
  ],
  [
    "What let holds back",
    hm`\x -> let f = \y -> x in (f 1, f True)`,
    "`f` is polymorphic in the type of `y`, but that of `x` is in Γ.",
  ],
  [
    "A let of a parameter",
    hm`\g -> let f = g in (f 1, f True)`,
    "The type of `g` is in Γ, so `let` has nothing to generalise.",
  ],
  [
    "A let applied to itself",
    hm`let f = \x -> x in f f`,
    "The two uses of `f` are different instances, so neither contains itself.",
  ],
  [
    "A parameter applied to itself",
    hm`\x -> x x`,
    "The unknown would have to equal a function from itself. That is the occurs check.",
  ],
  [
    "An item and its list",
    hm`\x -> [x, [x]]`,
    "The occurs check is not only about functions: no type is a list of itself.",
  ],
  [
    "Recursion",
    hm`let rec fix = \f -> f (fix f) in fix`,
    "`let rec` gives a fixed point the type that self-application cannot.",
  ],
];

export const COURSE: Exercise[] = ROWS.map(([title, snippet, lesson]) => ({
  title,
  snippet,
  lesson,
}));

/** Reads a teacher's snippets, which blank lines separate. A comment on the first line is a title. */
export function ownExercises(text: string): Exercise[] {
  const paragraphs = text
    .replaceAll("\r", "")
    .split(/\n[ \t]*\n/)
    .map((paragraph) => {
      const [comment = "", title = ""] = /^\s*--(.*)/.exec(paragraph) ?? [];
      return {
        title: title.trim(),
        snippet: paragraph.slice(comment.length).replace(/^\n+/, "").trimEnd(),
      };
    });
  return paragraphs
    .filter(({ snippet }) => snippet !== "")
    .slice(0, MAX_OWN_EXERCISES)
    .map(({ title, snippet }, index) => ({
      title: title || `Exercise ${String(index + 1)}`,
      snippet,
      lesson: "",
    }));
}
