//! Values, on their way in and out.

use std::marker::PhantomData;
use std::rc::Rc;

use super::*;

/// Unchanged, rebuilt from its parts by `show` and `==`, and through a host function.
#[track_caller]
fn survives<T: Data + Clone + Debug + PartialEq + 'static>(value: T, shown: &str) {
    gives("id", &value, value.clone());
    gives("show", &value, shown.to_owned());
    gives(r"\x -> x == x && compare x x == EQ", &value, true);
    let mut engine = Engine::new();
    engine.register("same", |it: T| it).unwrap();
    for engine in tunings(&engine) {
        let through =
            engine.compile::<fn(T) -> (T, String)>(r"\x -> (same (same x), show (same x))");
        assert_eq!(through.unwrap().call(&value).unwrap(), (value.clone(), shown.to_owned()));
        assert_eq!(engine.eval::<T>(shown).unwrap(), value);
    }
}

#[test]
fn the_standard_types_survive() {
    survives((i8::MIN, u8::MAX, i16::MIN, u16::MAX), "(-128,255,-32768,65535)");
    survives((i32::MIN, u32::MAX, 7_usize, -7_isize), "(-2147483648,4294967295,7,-7)");
    survives(
        (i64::MAX, 1_u64 << 62, -(1_i128 << 62) - 1, 0_u128),
        "(9223372036854775807,4611686018427387904,-4611686018427387905,0)",
    );
    survives((0.5_f32, 1e300, 5e-324, -0.0), "(0.5,1.0e300,5.0e-324,-0.0)");
    survives((true, false, (), 'é', char::MAX), r"(True,False,(),'\233','\1114111')");
    survives(vec![String::new(), "a\0é🦀".into()], r#"["","a\NUL\233\129408"]"#);
    survives(vec!['a', 'b'], r#""ab""#);
    survives(vec![vec![], vec![(), ()]], "[[],[(),()]]");
    survives(
        vec![None, Some(None), Some(Some(Box::new(1)))],
        "[Nothing,Just Nothing,Just (Just 1)]",
    );
    survives(vec![Ok(1), Err("no".to_owned())], r#"[Right 1,Left "no"]"#);
    let wide = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 'z');
    gives(r"\(a, _, _, _, _, _, _, _, _, _, k, z) -> (a + k, z)", &wide, (12, 'z'));
    gives("id", &wide, wide);
}

#[test]
fn derived_types_survive() {
    #[derive(Data, Clone, Debug, PartialEq)]
    struct Unit;
    #[derive(Data, Clone, Debug, PartialEq)]
    struct Metres(f64);
    #[derive(Data, Clone, Debug, PartialEq)]
    struct Both<A: Clone, B>
    where
        B: Debug,
    {
        left: Result<A, B>,
        right: Vec<(B, i64)>,
    }

    survives((Unit, Metres(-1.5)), "(Unit,Metres (-1.5))");
    survives(
        Both { left: Ok('a'), right: vec![(true, 1)] },
        "Both {left = Right 'a', right = [(True,1)]}",
    );
    let verdicts =
        vec![Verdict::Accept, Verdict::Review("a".into()), Verdict::Reject { reason: "b".into() }];
    survives(verdicts, r#"[Accept,Review "a",Reject {reason = "b"}]"#);
    fn one<T>(it: T) -> Tree<T> {
        Tree::Node(Tree::Leaf.into(), it, Tree::Leaf.into())
    }
    survives((one(one(1)), one('x')), "(Node Leaf (Node Leaf 1 Leaf) Leaf,Node Leaf 'x' Leaf)");
}

#[test]
fn a_lent_value_is_read_matched_and_updated() {
    let order = order();
    gives(r"\o -> (o.total, length o.country, o.coupon)", &order, (125, 8, Some("X".to_owned())));
    gives(r"\Order {items = Item p q : _} -> p * fromIntegral q", &order, 10.0);
    gives(r"\o -> map (.price) o.items", &order, vec![2.5, 1e300]);
    gives(r"\o -> 'x' : drop 5 o.country", &order, "xα 🦀".to_owned());
    gives(
        r"\o -> Item 0.5 1 : tail o.items",
        &order,
        vec![Item { price: 0.5, quantity: 1 }, order.items[1].clone()],
    );
    gives(r"\o -> o {total = 1}", &order, Order { total: 1, ..order.clone() });
    gives(r"\o -> [x.total | x <- [o, o {total = 2}]]", &order, vec![125, 2]);
}

#[test]
fn texts_are_equal_however_they_are_stored() -> Result<(), Error> {
    let long = "é".repeat(40);
    let texts = ["", "a", "ab", "abc", "ba", "é", "aé", &long, &long[2..]];
    let engine = Engine::new();
    for literal in texts {
        let snippet = format!(
            r#"\a b -> [a == "{literal}", "{literal}" == a, a == b, tail ('x' : a) == map id b, drop 1 a == b]"#
        );
        let compare = engine.compile::<fn(String, String) -> Vec<bool>>(&snippet)?;
        for text in texts {
            let (same, rest) = (text == literal, text.chars().skip(1).eq(literal.chars()));
            assert_eq!(
                compare.call(text, literal)?,
                [same, same, same, same, rest],
                "{text} {literal}"
            );
        }
    }
    Ok(())
}

#[test]
fn every_kind_of_list_can_be_a_result() {
    gives(r"\n -> 0 : [n .. 3]", &1, vec![0, 1, 2, 3]);
    gives(r"\n -> tail [n .. 1]", &-3, vec![-2, -1, 0, 1]);
    gives(r"\n -> [maxBound - n .. maxBound]", &1, vec![i64::MAX - 1, i64::MAX]);
    gives(r"\c -> [c .. 'c']", &'a', "abc".to_owned());
    gives(r#"\c -> c : "bé""#, &'a', vec!['a', 'b', 'é']);
    gives(r"\n -> [1 .. n]", &0, Vec::<u8>::new());
}

#[test]
#[allow(clippy::needless_borrows_for_generic_args, reason = "they are what is tested")]
fn arguments_go_by_value_or_by_reference() -> Result<(), Error> {
    let engine = Engine::new();
    let six = engine.compile::<fn(u8, String, Vec<i64>, Order, bool, f32) -> String>(
        r"\a b c d e f -> show (a, b, c, d.total, e, f)",
    )?;
    let expected = r#"(1,"b",[3],125,True,0.5)"#;
    assert_eq!(six.call(1, "b".to_owned(), vec![3], order(), true, 0.5)?, expected);
    assert_eq!(six.call(&1, "b", &[3][..], &order(), &mut true, &0.5)?, expected);
    assert_eq!(engine.compile::<fn() -> i64>("6 * 7")?.call()?, 42);
    assert_eq!(engine.compile::<fn(i64, i64) -> i64>("max")?.call(1, 2)?, 2);
    Ok(())
}

#[test]
fn a_number_that_does_not_fit_names_its_field_when_it_is_needed() {
    #[derive(Data, Debug, PartialEq)]
    struct Counts {
        small: u8,
        large: u64,
        many: Vec<Option<u128>>,
    }
    let counts = Counts { small: 1, large: u64::MAX, many: vec![Some(1), Some(1 << 100)] };
    gives(
        r"\(Counts small large many) -> (small, head many, length [large])",
        &counts,
        (1, Some(1), 1),
    );
    for engine in tunings(&Engine::new()) {
        let call = |snippet| engine.compile::<fn(Counts) -> Counts>(snippet).unwrap().call(&counts);
        assert_eq!(
            complaint(call(r"\c -> if c.large > 0 then c else c")),
            "18446744073709551615 does not fit an `Int`, in the field `large` of `Counts`"
        );
        assert!(
            complaint(call(r"\c -> c {large = 0}"))
                .ends_with("`Int`, in the field `many` of `Counts`")
        );
        assert!(
            complaint(call(r"\c -> Counts (sum [n | Just n <- c.many]) 0 []"))
                .ends_with("`many` of `Counts`")
        );
        assert_eq!(
            complaint(call(r"\_ -> Counts 256 0 []")),
            "256 does not fit Rust's `u8`, in the field `small` of `Counts`"
        );
        assert!(
            complaint(call(r"\_ -> Counts 0 0 [Just (-1)]"))
                .ends_with("`u128`, in the field `many` of `Counts`")
        );
    }

    let engine = Engine::new();
    let add =
        engine.compile::<fn(i64, usize) -> i64>(r"\a b -> if a < 0 then a else a + b").unwrap();
    assert_eq!(add.call(-1, usize::MAX), Ok(-1));
    let (_, message, blamed) = fault(add.call(1, usize::MAX));
    assert!(
        message.ends_with("in argument 2 of the snippet") && blamed == "a + b",
        "{message} {blamed}"
    );
    assert_eq!(
        complaint(engine.eval::<f32>("1.0e39")),
        "1e39 does not fit Rust's `f32`, in the result of the snippet"
    );
    assert_eq!(engine.eval::<f32>("1.0 / 0.0"), Ok(f32::INFINITY));
    assert!(
        complaint(engine.eval::<String>("[toEnum 55296]")).starts_with(r"'\55296' does not fit")
    );
}

#[test]
fn a_call_costs_only_what_it_touches() {
    let engine =
        Engine::new().with_budget(hm::run::Budget::default().with_fuel(50).with_memory(4096));
    let large = Order {
        items: vec![Item { price: 1.0, quantity: 2 }; 100_000],
        country: "x".repeat(100_000),
        ..order()
    };
    let rule = engine
        .compile::<fn(Order) -> bool>(r#"\o -> (head o.items).quantity == 2 && o.country /= "NL""#);
    assert_eq!(rule.unwrap().call(&large), Ok(true));
}

#[test]
fn fields_are_renamed_and_skipped() {
    #[derive(Data, Debug, PartialEq)]
    #[hm(rename = "Entry")]
    struct Row<S> {
        #[hm(skip)]
        cache: Rc<u8>,
        #[hm(rename = "kind")]
        r#type: Kind,
        #[hm(skip)]
        state: PhantomData<S>,
        r#fn: Tagged,
    }
    #[derive(Data, Debug, PartialEq)]
    enum Kind {
        #[hm(rename = "Plain")]
        None,
    }
    #[derive(Data, Debug, PartialEq)]
    struct Tagged(#[hm(skip)] u8, i64);
    #[derive(Debug, PartialEq)]
    struct NoData;

    let row = |cache, tag| Row::<NoData> {
        cache: Rc::new(cache),
        r#type: Kind::None,
        state: PhantomData,
        r#fn: Tagged(tag, 2),
    };
    gives("show", &row(9, 9), "Entry {kind = Plain, fn = Tagged 2}".to_owned());
    gives("id", &row(9, 9), row(0, 0));
}

#[test]
fn borrowed_types_can_only_be_read() -> Result<(), Error> {
    #[derive(Data)]
    struct Request<'a> {
        path: &'a str,
        orders: &'a [Order],
        best: Option<&'a Item>,
    }
    #[derive(Data)]
    struct Timed(#[hm(skip)] std::time::Instant, i64);

    let mut engine = Engine::new();
    let rule = engine.compile::<fn(Request<'static>) -> (String, Vec<Order>, Option<Item>)>(
        r"\r -> (r.path, r.orders, r.best)",
    )?;
    let (path, orders) = (String::from("/a"), [order()]);
    let request = Request { path: &path, orders: &orders, best: orders[0].items.first() };
    assert_eq!(rule.call(&request)?, (path.clone(), orders.to_vec(), request.best.cloned()));

    assert_eq!(
        complaint(engine.compile::<fn(Request<'static>) -> Request<'static>>("id")),
        "`Request` cannot be the result of a snippet: the field `path` of `Request` has a reference"
    );
    assert!(
        complaint(engine.eval::<Vec<Timed>>("[]")).ends_with("is skipped, and has no `Default`")
    );
    assert!(
        complaint(engine.register("size", |it: &str| it.len()))
            .starts_with("an argument of `size` cannot be a reference")
    );
    engine.register("now", || (Timed(std::time::Instant::now(), 3), "static"))?;
    assert_eq!(engine.eval::<String>("show now")?, r#"(Timed 3,"static")"#);
    Ok(())
}

#[test]
fn constructors_are_ordered_by_their_discriminants() {
    const BASE: u8 = 100;

    #[derive(Data, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    enum Level {
        High = 3,
        Highest,
        Low = -1,
        Middle = Self::MIDDLE,
    }

    impl Level {
        const MIDDLE: isize = 1 << 1;
    }

    #[derive(Data, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
    #[repr(u8)]
    enum Job<T> {
        Later(T) = BASE + 100,
        Now { level: Level } = BASE,
        Soon,
    }

    use Level::*;
    let levels = vec![High, Highest, Low, Middle];
    gives("import Data.List; sort", &levels, vec![Low, Middle, High, Highest]);
    gives("show", &levels, "[High,Highest,Low,Middle]".to_owned());
    gives(r"\_ -> (High, Low < High)", &Low, (High, true));
    let set = std::collections::BTreeSet::from_iter(levels);
    gives("import Data.Set; toAscList", &set, Vec::from_iter(set.iter().copied()));
    let jobs = vec![Job::Later(1), Job::Soon, Job::Now { level: High }, Job::Now { level: Low }];
    let mut sorted = jobs.clone();
    sorted.sort();
    gives("import Data.List; sort", &jobs, sorted);
}

#[test]
#[allow(non_camel_case_types, reason = "only a keyword needs to be raw")]
fn a_raw_type_parameter_and_a_packed_struct_of_bytes_are_data() {
    #[derive(Data)]
    struct Raw<r#type, r#A, B> {
        keyword: r#type,
        declared_raw: Vec<A>,
        used_raw: r#B,
    }

    #[derive(Data)]
    #[repr(C, packed)]
    struct Header {
        version: u8,
        #[hm(skip)]
        checksum: u64,
    }

    let raw = Raw { keyword: 1, declared_raw: vec![2], used_raw: 3 };
    gives(r"\r -> r.keyword + sum r.declared_raw + r.used_raw", &raw, 6);
    gives("(.version)", &Header { version: 2, checksum: 0 }, 2);
}
