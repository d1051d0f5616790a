macro_rules! negated {
    ($inner:expr) => {
        hm::hm!(not $inner)
    };
}

const S: hm::Scheme = negated!(1 + 2);

fn main() {}
