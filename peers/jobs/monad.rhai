// An action is a closure from a state to [value, next state].
fn pure(x) {
    |s| [x, s]
}

fn bind(action, next) {
    |s| {
        let step = action.call(s);
        next.call(step[0]).call(step[1])
    }
}

// This names the monad's functions: a map of them would be copied at every call.
fn combine(operator, left, right) {
    bind(left, |x| bind(right, |y| pure(operator.call(x, y))))
}

// A method, since an argument would be a deep copy.
fn interpret() {
    switch this[0] {
        "literal" => pure(this[1]),
        "tick" => |n| [n, n + 1],
        "add" => combine(|x, y| (x + y) % 1000003, this[1].interpret(), this[2].interpret()),
        "multiply" => combine(|x, y| x * y % 1000003, this[1].interpret(), this[2].interpret()),
    }
}

fn grow(label, depth) {
    if depth == 0 {
        if label % 2 == 0 { ["tick"] } else { ["literal", label] }
    } else {
        let tag = if label % 3 == 0 { "multiply" } else { "add" };
        [tag, grow(2 * label, depth - 1), grow(2 * label + 1, depth - 1)]
    }
}

let score = 0;
for root in 1..=100 {
    let outcome = grow(root, 10).interpret().call(0);
    score += outcome[0] + outcome[1];
}
score
