//! hm through `function!`, which reads the order in place and has no limits.

use super::{Order, Outcome, Repeat, Task, limit, order, repeat};

hm::function!(fn rule = r#"
    extern data Order = Order { total :: Int, items :: Int, country :: String }
    rule :: Order -> Bool
    rule o = o.total > 100 && o.items < 5 && o.country == "NL"
    rule
"#);

hm::function!(fn rule_with_callback = r"
    extern data Order = Order { total :: Int, items :: Int, country :: String }
    extern limit :: String -> Int
    rule :: Order -> Bool
    rule o = o.total > limit o.country
    rule
");

pub fn prepare(task: Task) -> Outcome<Repeat> {
    match task {
        Task::Call => Ok(repeat(|number| Ok(rule(&order(number))))),
        Task::CallBack => Ok(repeat(|number| Ok(rule_with_callback(&order(number))))),
        Task::Compile => Err("it compiles nothing at run time".into()),
    }
}
