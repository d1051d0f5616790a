const A: hm::Scheme = hm::scheme!(Maybe -> Int);
const B: hm::Scheme = hm::scheme!("Intt");
const C: hm::Scheme = hm::scheme!(Int ->);

fn main() {}
