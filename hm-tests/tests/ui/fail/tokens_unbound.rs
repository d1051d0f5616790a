const S: hm::Scheme = hm::hm! { map lenght };

fn main() {}
