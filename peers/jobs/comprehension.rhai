// Rhai has no comprehensions, so this is the plain loop.
let total = 0;
for i in 1..=3000000 {
    total += i % 7;
}
total
