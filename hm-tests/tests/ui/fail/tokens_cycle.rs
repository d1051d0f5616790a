const S: hm::Scheme = hm::hm! { type T = [T]; 1 };

fn main() {}
