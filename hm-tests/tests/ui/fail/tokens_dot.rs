const S: hm::Scheme = hm::hm! { data Pet = Pet { legs :: Int }; filter (even . legs) };

fn main() {}
