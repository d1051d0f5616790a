hm::function!(|x| x + 1);
hm::function!(fn next(x) = x + 1);
hm::function!(pub const fn one = 1);
hm::function!(externs = "parsers", fn two = 2);
const ONE: hm::Scheme = hm::hm!(externs = crate::parsers, 1);

fn main() {}
