fn randoms(count) {
    let numbers = [];
    let seed = 1;
    for i in 0..count {
        seed = seed * 48271 % 2147483647;
        numbers.push(seed);
    }
    numbers
}

fn checksum(xs) {
    let hash = 0;
    for x in xs {
        hash = (hash * 31 + x) % 1000000007;
    }
    hash
}

let numbers = randoms(100000);
numbers.sort();
checksum(numbers)
