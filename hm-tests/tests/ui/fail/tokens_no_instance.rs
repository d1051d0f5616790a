const S: hm::Scheme = hm::hm! { show not };

fn main() {}
