hm::include_source!("../files/mistakes.rs");

const USES_THEM: [hm::Scheme; 4] = [SELF_APPLIED, GREATER, UNCLOSED, FINE];

fn main() {}
