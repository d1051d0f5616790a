//! The host's structs and enums. Only those that a function returns from its parameters are `Clone`.

use hm::function;

struct Order {
    order_id: i64,
    r#type: String,
    tier: Tier,
    lines: Vec<Line>,
    customer: Customer,
    coupon: Option<(String, f64)>,
}

struct Line {
    sku: String,
    price: i64,
}

#[derive(Clone, Debug, PartialEq)]
struct Customer(String, bool);

#[derive(Debug, PartialEq)]
enum Tier {
    Basic,
    Gold,
}

#[derive(Debug, PartialEq)]
enum Verdict {
    Accept,
    Review { reasons: Vec<String>, tier: Tier },
}

#[derive(Debug, PartialEq)]
enum Expr {
    Number(i64),
    Add(Box<Expr>, Box<Expr>),
    Sum(Vec<Expr>),
    Or(Option<Box<Expr>>, i64),
}

#[derive(Debug, PartialEq)]
struct Tagged<A> {
    tags: Vec<A>,
    first: A,
}

fn order() -> Order {
    let lines =
        [("b", 30), ("a", 5), ("c", 70)].map(|(sku, price)| Line { sku: sku.to_owned(), price });
    let customer = Customer("Ada".to_owned(), true);
    Order {
        order_id: 7,
        r#type: "web".to_owned(),
        tier: Tier::Gold,
        lines: lines.into(),
        customer,
        coupon: Some(("X".to_owned(), 0.5)),
    }
}

#[test]
fn a_record_is_read_in_place() {
    fn weight(line: &Line, sku: &str) -> i64 {
        line.price + sku.len() as i64
    }
    function!(env = "../../files/orders.hm", fn facts = r#"
        import Data.List
        extern weight :: Line -> String -> Int
        total o = sum (map (.price) o.lines)
        isVip (Customer _ vip) = vip
        checks = [\o -> o.tier == Gold, \o -> total o > 100, isVip . (.customer)]
        \o -> ( map ($ o) checks, [l.sku | l <- sortOn (.price) o.lines], maybe 0.0 snd o.coupon
              , sum [weight l l.sku | l <- o.lines], case o of Order { orderId = n, lines = ls } -> n + length ls )
    "#);
    function!(env = "../../files/orders.hm", fn buyers = r"(\orders -> [o.customer | o <- orders, o.orderId > 0]) :: [Order] -> [Customer]");
    function!(env = "../../files/orders.hm", fn shown = r"show :: Order -> String");
    function!(env = "../../files/orders.hm", fn dearest = r"\score o -> maximum (map score (o :: Order).lines) + 0");

    let order = order();
    assert_eq!(
        facts(&order),
        (vec![true; 3], ["a", "b", "c"].map(String::from).into(), 0.5, 108, 10)
    );
    assert_eq!(dearest(|line| line.price * 2, &order), 140);
    assert!(
        shown(&order).starts_with(
            r#"Order {orderId = 7, tier = Gold, lines = [Line {sku = "b", price = 30},"#
        )
    );
    assert_eq!(
        (&*order.r#type, buyers(std::slice::from_ref(&order))),
        ("web", vec![order.customer.clone()])
    );
}

#[test]
fn a_value_of_the_hosts_is_built_and_updated() {
    function!(env = "../../files/orders.hm", fn judge = r#"
        extern data Verdict = Accept | Review { reasons :: [String], tier :: Tier }
        (\o -> if o.tier == Basic then Accept else Review { reasons = map (.sku) o.lines, tier = pred o.tier }) :: Order -> Verdict
    "#);
    function!(env = "../../files/orders.hm", fn cheaper = r"\line -> (line :: Line) { price = line.price - 1 }");
    function!(fn tag = r"extern data Tagged a = Tagged { tags :: [a], first :: a }; \x -> (Tagged [x] x, Tagged ['a'] 'b')");
    function!(fn untag = r"extern data Tagged a = Tagged { tags :: [a], first :: a }; \(Tagged xs x) (Tagged cs c) -> (x : xs, succ c : cs ++ [' '])");

    assert_eq!(
        judge(&order()),
        Verdict::Review { reasons: ["b", "a", "c"].map(String::from).into(), tier: Tier::Basic }
    );
    assert_eq!(judge(&Order { tier: Tier::Basic, ..order() }), Verdict::Accept);
    assert_eq!(cheaper(&order().lines[0]).price, 29);
    let (numbers, letters) = tag(1_u8);
    assert_eq!(letters, Tagged { tags: vec!['a'], first: 'b' });
    assert_eq!(untag(&numbers, &letters), (vec![1, 1], "ca ".to_owned()));
}

#[test]
fn a_recursive_field_is_a_box_unless_it_is_in_a_list() {
    function!(env = "../../files/orders.hm", fn evaluate = r"
        eval (Number n) = n
        eval (Add a b) = eval a + eval b
        eval (Sum terms) = sum (map eval terms)
        eval (Or first other) = maybe other eval first
        eval
    ");
    function!(env = "../../files/orders.hm", fn grow = r"\e -> Add (Sum [e, Number 1]) (Or (Just e) 0)");

    assert_eq!(evaluate(&grow(&grow(&Expr::Or(None, 5)))), 23);
    let number = |n| Box::new(Expr::Number(n));
    let expected = Expr::Add(
        Box::new(Expr::Sum(vec![*number(2), *number(1)])),
        Box::new(Expr::Or(Some(number(2)), 0)),
    );
    assert_eq!(grow(&number(2)), expected);
}

#[test]
fn a_record_can_be_used_in_a_closure_that_an_extern_keeps() {
    fn call_later(function: impl Fn(i64) -> i64 + 'static) -> i64 {
        function(1)
    }
    function!(env = "../../files/orders.hm", fn later = r"
        extern callLater :: (Int -> Int) -> Int
        \line text -> callLater (\n -> n + (line :: Line).price + length (text ++ line.sku))
    ");

    assert_eq!(later(&order().lines[0], "ab"), 34);
}

#[test]
fn a_generic_type_can_nest_and_hold_either_form_of_text() {
    #[derive(Clone, Debug, PartialEq)]
    struct One<A>(A);
    #[derive(Clone, Debug, PartialEq)]
    struct Sealed<A>(A);
    struct Letter<A> {
        body: Sealed<Vec<A>>,
    }
    fn listed<A>(item: A) -> One<Vec<A>> {
        One(vec![item])
    }
    fn count<A>(items: &One<Vec<A>>) -> i64 {
        items.0.len() as i64
    }
    function!(fn texts = r"
        extern data One a = One a
        extern listed :: a -> One [a]
        extern count :: One [a] -> Int
        \given -> case listed 'a' of One text -> (text, count (given :: One String))
    ");
    function!(fn same = r"extern data One a = One a; data Own a = Own (One (One a)); \x -> case head [Own x] of Own y -> y");
    function!(fn body = r"
        extern data Sealed a
        extern data Letter a = Letter { body :: Sealed [a] }
        \letter -> (letter :: Letter Char).body
    ");

    assert_eq!(texts(&One("bc".to_owned())), ("a".to_owned(), 2));
    assert_eq!(same(&One(One(1))), One(One(1)));
    assert_eq!(body(&Letter { body: Sealed(vec!['a']) }), Sealed(vec!['a']));
}

#[test]
fn optional_chains_and_odd_names_reach_the_hosts_fields() {
    struct Request {
        r#type: i64,
        body: Option<Body>,
    }
    struct Body {
        content_type: Option<String>,
        size: i64,
    }
    function!(edition = 2, fn describe = r#"
        extern data Request = Request { type :: Int, body :: Maybe Body }
        extern data Body = Body { "Content-Type" :: Maybe String, size :: Int }
        describe :: Request -> (Int, Maybe Int, Maybe String)
        describe r = (r.type, r.body?.size, (.body?."Content-Type"?) r)
        describe
    "#);
    let request = |body| Request { r#type: 1, body };
    let body = |content_type| Some(Body { content_type, size: 2 });
    assert_eq!(describe(&request(None)), (1, None, None));
    assert_eq!(describe(&request(body(None))), (1, Some(2), None));
    assert_eq!(describe(&request(body(Some("a".into())))), (1, Some(2), Some("a".into())));

    function!(edition = 2, fn own =
        data T = T { "a \"b\"\n" :: Maybe Int, in :: Bool } deriving Show;
        |b| let t = T { "a \"b\"\n" = Just 1_0, in = b } in (show t, t."a \"b\"\n"?, r"\d")
    );
    let shown = r#"T {"a \"b\"\n" = Just 10, in = True}"#.to_owned();
    assert_eq!(own(true), (shown, Some(10), r"\d".to_owned()));

    let odd = r#"{-# EDITION 2 #-} extern data T = T { "a; b" :: Int }; \t -> (t :: T)."a; b""#;
    assert!(super::translate(odd).unwrap_err().message().contains(r#""a; b""#));
}
