//! Added modules, and imports in files and snippets.

use std::collections::BTreeMap;

use hm::Env;

use super::*;

const TAX: &str = "\
{-# LANGUAGE OverloadedRecordDot #-}
module Shop.Tax (Rate(..), gross, share) where
import Data.List (sort)
data Rate = Low | High
gross :: Order -> Int
gross o = o.total + vat o.country
share n = 100 `div` n
secret = sort [2, 1]
";

fn shop() -> Engine {
    let mut engine = Engine::new();
    engine.register_type::<Order>().unwrap();
    engine.register("vat", |country: String| country.chars().count()).unwrap();
    engine.add_module("Shop.Tax", TAX).unwrap();
    engine
}

#[track_caller]
fn interface_agrees(engine: &Engine, snippets: &[&str]) {
    let (mut env, interface) = (Env::prelude(), engine.interface());
    env.load(&interface).unwrap_or_else(|error| panic!("{error}\n{interface}"));
    for snippet in snippets {
        assert_eq!(env.infer(snippet).unwrap(), engine.env().infer(snippet).unwrap(), "{snippet}");
    }
}

#[test]
fn a_module_uses_what_was_registered_before_it() -> Result<(), Error> {
    let mut engine = shop();
    assert_eq!(
        engine.compile::<fn(Order) -> i64>("import Shop.Tax; gross")?.call(order()),
        Ok(133)
    );
    assert_eq!(fault(engine.eval::<i64>("share 1")).0, Code::Unbound);
    assert_eq!(fault(engine.eval::<Vec<i64>>("import Shop.Tax; secret")).0, Code::Unbound);

    engine.load("import qualified Shop.Tax")?;
    assert_eq!(engine.eval("Shop.Tax.share 4"), Ok(25));
    assert_eq!(fault(engine.eval::<Vec<i64>>("Shop.Tax.secret")).0, Code::Unbound);

    engine.add_module("Early", "x = late")?;
    engine.register("late", || 1)?;
    let (code, _, blamed) = fault(engine.eval::<i64>("import Early; x"));
    assert_eq!((code, &*blamed), (Code::Unbound, "late"));
    Ok(())
}

#[test]
fn a_failure_in_a_module_points_into_it() -> Result<(), Error> {
    let mut engine = shop();
    let expected = (Code::Arithmetic, "division by zero".to_owned(), "100 `div` n".to_owned());
    assert_eq!(fault(engine.eval::<i64>("import Shop.Tax; share 0")), expected);
    engine.load("import Shop.Tax\nnothing = share 0")?;
    assert_eq!(fault(engine.eval::<i64>("nothing")), expected);

    // A built-in module's is its caller's.
    let missing = fault(engine.eval::<i64>("import qualified Data.Map as M; M.empty M.! 'k'"));
    assert_eq!((missing.0, &*missing.2), (Code::Failed, "M.empty M.! 'k'"));

    engine.add_module("Sly", "extern secret :: Int")?;
    assert_eq!(fault(engine.eval::<i64>("import Sly; secret")).0, Code::Limit);
    Ok(())
}

#[test]
fn a_module_is_replaced_only_for_later_imports() -> Result<(), Error> {
    let mut engine = Engine::new();
    engine.add_module("Rate", "rate = 1 :: Int")?;
    engine.load("import Rate\nold = rate")?;
    engine.add_module("Rate", "rate = 2 :: Int")?;
    assert_eq!(engine.eval("import Rate; (old, rate)"), Ok((1, 2)));
    for name in ["Data.Map", "Data.Set"] {
        assert_eq!(fault(engine.add_module(name, "data Map k v = Map")).0, Code::Duplicate);
    }
    Ok(())
}

#[test]
fn a_files_imports_stay_and_are_in_the_interface() -> Result<(), Error> {
    let mut engine = shop();
    engine.load(
        "import Data.List (sort)\nimport qualified Data.Map as M\n\
         data Stock = Stock -- as in Other.Place\n  (M.Map String Int)\n\
         keys (Stock m) = M.keysSet m",
    )?;
    assert_eq!(engine.eval("sort (M.elems (M.singleton 'a' 1))"), Ok(vec![1]));
    interface_agrees(&engine, &["keys", "Stock", "sort", "M.empty"]);

    engine
        .load("import Prelude hiding (lookup, Ordering)\nlookup = 1 :: Int\nrank = compare 'a'")?;
    engine.register("stock", || BTreeMap::from([("a".to_owned(), 1)]))?;
    assert_eq!(engine.eval("lookup + M.size stock"), Ok(2));
    interface_agrees(&engine, &["Stock stock", "lookup", "rank"]);
    Ok(())
}

#[test]
fn a_files_imports_cannot_take_the_engines_names() -> Result<(), Error> {
    #[derive(Data)]
    struct Set(i64);

    let mut engine = shop();
    engine.register("sets", |_: Set| BTreeMap::from([(1, 1)]))?;
    engine.add_module("Rival", "data Order = Mine\ndata Map k v = Item\ndata Bool = No")?;
    for (import, name) in [
        ("import Data.Set (Set)", "Set"),
        ("import Rival (Order)", "Order"),
        ("import Rival (Map(..))", "Item"),
        ("import Rival (Bool)", "Bool"),
        ("import qualified Rival as Data.Map", "Data.Map.Map"),
        ("import Prelude hiding (Int)", "Int"),
    ] {
        let message = format!("the engine needs its `{name}`, so an import cannot hide that");
        assert_eq!(fault(engine.load(import)), (Code::Duplicate, message, import.to_owned()));
    }
    engine.load("import qualified Rival\nimport qualified Data.Map.Strict as Data.Map")?;
    assert_eq!(engine.eval("Data.Map.size (sets (Set 1))"), Ok(1));
    Ok(())
}

#[test]
fn a_files_imports_take_no_name_from_the_hosts_values() -> Result<(), Error> {
    let mut engine = Engine::new();
    engine.register("isDigit", |c: char| c == 'x')?;
    engine.register("max", |a: i64, b: i64| a * b)?;
    engine.load("sort = 7")?;
    engine.load("import Prelude hiding (min)\nimport Data.Char\nimport Data.List (sort)")?;
    let all = "(isDigit 'x', Data.Char.isDigit 'x', max 2 3, sort, ord 'a')";
    assert_eq!(engine.eval::<(bool, bool, i64, i64, i64)>(all)?, (true, false, 6, 7, 97));
    interface_agrees(&engine, &[all]);
    Ok(())
}
