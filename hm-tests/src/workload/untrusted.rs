//! Rules that are built to make checking or compiling as costly as [`hm::Limits::untrusted`] lets them.

use hm::run::Engine;
use hm::{Error, Limits};

/// The size of a text that those limits allow.
const MOST_BYTES: usize = 64 << 10;

/// Compiles a rule as a host would, and drops it.
pub fn compile(rule: &str) -> Result<(), Error> {
    Engine::new().with_limits(Limits::untrusted()).compile::<fn(i64) -> i64>(rule).map(drop)
}

/// `template` so many times, with its number in place of `#` and the one before in place of `@`.
fn times(count: usize, template: &str) -> String {
    let one = |n: usize| template.replace('#', &n.to_string()).replace('@', &(n - 1).to_string());
    (1..=count).map(one).collect()
}

/// The same, as often as there is room for between a start and an end. In the end, `#` is the count.
fn filled(start: &str, template: &str, end: &str) -> String {
    let text =
        |count| [start, &times(count, template), &end.replace('#', &count.to_string())].concat();
    let counts = Vec::from_iter(1..MOST_BYTES);
    text(counts.partition_point(|&count| text(count).len() <= MOST_BYTES))
}

/// Each rule, after its name.
pub fn rules() -> Vec<(&'static str, String)> {
    let lists = format!("f0 x=[x];{}", times(13, "f# x=f@(f@ x);"));
    let local_lists = format!("\\o->let f0 x=[x] in {}", times(13, "let f# x=f@(f@ x) in "));
    let pairs = format!("p0 x=(x,x);{}", times(10, "p# x=p@(p@ x);"));
    let fields = times(1_000, ",a#::Int");
    let tags = format!("data T=C0{};", times(2_000, "|C#"));
    let classes = format!("class C0 a;{}", times(600, "class C@ a=>C# a;"));
    let long = "x".repeat(20_000);
    vec![
        (
            "ordinary",
            filled("f0 x=x;", "f# x=if even x then sum (map (+#) [1..x]) else f@ (x-1);", "f#"),
        ),
        (
            "one dictionary",
            format!("{local_lists}let v=f13 o in length [{}\"\"]", times(100, "show v,")),
        ),
        (
            "one dictionary, filled",
            filled(&format!("{local_lists}let v=f13 o in length ["), "show v,", "\"\"]"),
        ),
        ("equal dictionaries", filled(&lists, "g#=show(f13 1);", "id")),
        (
            "distinct dictionaries",
            filled(&lists, "data T#=C# deriving Show;g#=show(f13 C#);", "id"),
        ),
        ("dictionaries of givens", filled(&lists, "g# x=show(f13 x)++g@ x;", "g0=show;length.g#")),
        ("doubling dictionaries", format!("{pairs}g x=show(p10 x);length.g")),
        ("large types", filled(&lists, "g#=seq(f13 1)1;", "id")),
        ("large types, wrong", filled(&lists, "g#=not(f13 1);", "id")),
        ("large schemes", filled(&lists, "g#=f13;", "id")),
        ("specialising", filled("f0 x=length(show x);", "f# x=f@(x,1)+f@[x];", "f#")),
        ("inlining", filled("f0 g x=g(g x);", "f# g x=f@(f@ g)(g x);", "f#(+1)")),
        (
            "inlining in constants",
            filled("c0=[1];", "c#=map(+1)(filter odd(concatMap(take 2.repeat)c@));", "(+sum c#)"),
        ),
        ("library calls", filled("\\o->0", "+sum(zipWith(*)[o..9][1..])", "")),
        ("operators", filled("\\o->o", "+o", "")),
        ("list", filled("\\o->sum[o", ",o", "]")),
        (
            "captured variables",
            format!("\\o->head(do{{{}[0{}]}})", times(3_000, "v#<-[o];"), times(3_000, "+v#")),
        ),
        ("lambdas", filled("\\o->const o(", "\\x->", "o)")),
        ("guards", filled("f x", "|x==# =#", ";f")),
        ("deriving", filled("", "data T#=A# Int|B#{f#::[T#]}deriving(Eq,Ord,Show,Read);", "id")),
        (
            "deriving ring",
            filled(
                "data T0 a=C0 a deriving Eq;",
                "data T# a=C#(T@[a])(T@(a,a))deriving Eq;",
                "\\o->fromEnum((undefined::T# Int)==undefined)",
            ),
        ),
        (
            "wide updates",
            filled(&format!("data R=R{{a0::Int{fields}}};\\o->a0((R{{a0=o}})"), "{a1=o}", ")"),
        ),
        ("incomplete matches", filled(&tags, "g# C1=1;", "id")),
        ("superclasses", filled(&classes, "g#::C600 a=>a->a;g# x=x;", "id")),
        (
            "coverage",
            filled(
                "",
                &format!(
                    "g#{};",
                    ["(True,_,_,_)=1", "(_,[_,_],_,_)=2", "(_,_,Just 1,'a')=3"].join(";g#")
                ),
                "id",
            ),
        ),
        (
            "missing superclasses",
            filled(
                &format!("class C a;class({}C a)=>D a;", times(8_000, "C a,")),
                "data T#;instance D T#;",
                "id",
            ),
        ),
        (
            "methods of one type",
            format!("class C a where{{m0{}::a{}}};id", times(5_000, ",m#"), times(11_000, "->a")),
        ),
        (
            "definitions of one type",
            format!(
                "module M where{{g0{}::a{};{}1}}",
                times(2_000, ",g#"),
                times(11_000, "->a"),
                times(2_000, "g#=g0;")
            ),
        ),
        ("kinds", filled("f::", "a# a@ a@->", "Int;f=f;id")),
        ("wide deriving", filled("data T a=C", " a", " deriving(Eq,Ord,Show,Read);id")),
        ("mismatches", filled("", "g#=map 1 g@;", "g0=1;id")),
        ("one large mismatch", format!("\\o->let g=id in 0{}+not o", times(8_000, "+g o"))),
        ("dots", format!("\\o->let x=1;y=2 in 0{}", times(2_000, "+x.y+not.y"))),
        ("unknown names", filled("\\o->0", "+mapp#", "")),
        ("long unknown names", format!("{long}a=1;\\o->{long}b+{long}c")),
        ("holes", format!("\\o->0{}", times(10_000, "+_"))),
        ("syntax errors", filled("", ");", "id")),
        ("unknown modules", filled("", "import M#;", "id")),
        ("imports", filled("", "import qualified Data.Map as M#;", "id")),
        ("warnings", filled("", "g#[]=1;", "id")),
    ]
}
