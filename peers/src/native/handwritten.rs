//! The kernels in Rust. Arithmetic panics on overflow as hm's does, apart from a loop's own counter.
//! Every divisor is positive, so `rem_euclid` and a shift round down as `mod` and `div` do. So does
//! `%`, where the dividend is positive too.

pub fn fib(n: i64) -> i64 {
    if n < 2 { n } else { fib(n.strict_sub(1)).strict_add(fib(n.strict_sub(2))) }
}

pub fn count(n: i64) -> i64 {
    sum((1..=n).map(|i| i % 7))
}

pub fn collatz(n: i64) -> i64 {
    sum((1..=n).map(|mut n| {
        let mut taken = 0_i64;
        while n != 1 {
            n = if n % 2 == 0 { n >> 1 } else { n.strict_mul(3).strict_add(1) };
            taken = taken.strict_add(1);
        }
        taken
    }))
}

pub fn gcds(n: i64) -> i64 {
    let euclid = |mut a: i64, mut b: i64| {
        while b != 0 {
            (a, b) = (b, a.rem_euclid(b));
        }
        a
    };
    sum((1..=n).flat_map(|a| (1..=n).map(move |b| euclid(a, b))))
}

pub fn ackermann(n: i64) -> i64 {
    fn go(m: i64, n: i64) -> i64 {
        match (m, n) {
            (0, _) => n.strict_add(1),
            (_, 0) => go(m.strict_sub(1), 1),
            _ => go(m.strict_sub(1), go(m, n.strict_sub(1))),
        }
    }
    go(3, n)
}

pub fn integral(f: impl Fn(f64) -> f64, n: i64) -> f64 {
    let width = 1.0 / n as f64;
    width * (1..=n).map(|i| f((i as f64 - 0.5) * width)).sum::<f64>()
}

pub fn spring(n: i64) -> f64 {
    let (mut position, mut speed) = (1.0, 0.0);
    for _ in 0..n {
        let force = -position - 0.001 * speed;
        speed += 0.001 * force;
        position += 0.001 * speed;
    }
    position
}

pub fn primes(n: i64) -> usize {
    let is_prime = |&n: &i64| (2_i64..).take_while(|&d| d.strict_mul(d) <= n).all(|d| n % d != 0);
    (2..=n).filter(is_prime).count()
}

pub fn even_squares(xs: &[i64]) -> i64 {
    sum(xs.iter().filter(|&x| x % 2 == 0).map(|&x| x.strict_mul(x)))
}

pub fn triples(n: i64) -> i64 {
    let mut total = 0_i64;
    for c in 1..n.strict_add(1) {
        for b in 1..c + 1 {
            for a in 1..b + 1 {
                if a.strict_mul(a).strict_add(b.strict_mul(b)) == c.strict_mul(c) {
                    total = total.strict_add(a.strict_add(b).strict_add(c));
                }
            }
        }
    }
    total
}

pub fn dot(xs: &[i64], ys: &[i64]) -> i64 {
    sum(xs.iter().zip(ys).map(|(&x, &y)| x.strict_mul(y)))
}

pub fn right_fold(n: i64) -> i64 {
    (1..=n).rfold(0, |rest, i| (i % 7).strict_sub(rest))
}

fn sum(numbers: impl Iterator<Item = i64>) -> i64 {
    numbers.fold(0, i64::strict_add)
}
