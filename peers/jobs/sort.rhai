fn randoms(count) {
    let numbers = [];
    let seed = 1;
    for i in 0..count {
        seed = seed * 48271 % 2147483647;
        numbers.push(seed);
    }
    numbers
}

fn merge(xs, ys) {
    let merged = [];
    let j = 0;
    let count = ys.len();
    for x in xs {
        while j < count && ys[j] < x {
            merged.push(ys[j]);
            j += 1;
        }
        merged.push(x);
    }
    merged += ys.extract(j);
    merged
}

fn merge_sort(xs) {
    let half = xs.len() / 2;
    if half == 0 { xs } else { merge(merge_sort(xs.extract(0, half)), merge_sort(xs.extract(half))) }
}

fn checksum(xs) {
    let hash = 0;
    for x in xs {
        hash = (hash * 31 + x) % 1000000007;
    }
    hash
}

checksum(merge_sort(randoms(100000)))
