//! A scheme, and a number from the caller's variable.
match count {
    0 => (hm!< () >, 0),
    _ => (hm!< \x -> x > 0 >, count + 1),
}.clone()
