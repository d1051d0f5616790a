use hm::run::Data;

#[derive(Data)]
#[hm(opaque)]
struct Cursor<'a>(&'a str);

fn main() {}
