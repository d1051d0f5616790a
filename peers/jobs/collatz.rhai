// The number of steps from n down to 1.
fn steps(n) {
    let taken = 0;
    while n != 1 {
        n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 };
        taken += 1;
    }
    taken
}

let longest = 0;
for n in 1..=30000 {
    longest = max(longest, steps(n));
}
longest
