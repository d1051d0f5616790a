const SAVED_ON_WINDOWS: hm::Scheme = hm!<
	let a = 1
	    b = "é"
	in (a, b)
>;
const TWO_LINES: &str = "a
b";