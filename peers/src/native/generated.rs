//! The kernels in hm.

use hm::function;

function!(pub fn fib = r"
    fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
    fib
");

function!(pub fn count = r"
    loop n total i = if i > n then total else loop n (total + i `mod` 7) (i + 1)
    \n -> loop n 0 1
");

function!(pub fn collatz = r"
    steps taken n
      | n == 1 = taken
      | even n = steps (taken + 1) (n `div` 2)
      | otherwise = steps (taken + 1) (3 * n + 1)
    \n -> sum (map (steps 0) [1 .. n])
");

function!(pub fn gcds = r"
    euclid a b = if b == 0 then a else euclid b (a `mod` b)
    \n -> sum [euclid a b | a <- [1 .. n], b <- [1 .. n]]
");

function!(pub fn ackermann = r"
    ackermann 0 n = n + 1
    ackermann m 0 = ackermann (m - 1) 1
    ackermann m n = ackermann (m - 1) (ackermann m (n - 1))
    ackermann 3
");

function!(pub fn integral = r"
    integral f n = width * sum [f ((fromIntegral i - 0.5) * width) | i <- [1 .. n]]
      where width = 1.0 / fromIntegral n
    integral
");

function!(pub fn spring = r"
    step position speed n
      | n == 0 = position
      | otherwise = step (position + 0.001 * faster) faster (n - 1)
      where
        force = negate position - 0.001 * speed
        faster = speed + 0.001 * force
    step 1.0 0.0
");

function!(pub fn primes = r"
    isPrime n = from 2
      where from d = d * d > n || (n `rem` d /= 0 && from (d + 1))
    \n -> length (filter isPrime [2 .. n])
");

function!(pub fn even_squares = r"\xs -> sum (map (\x -> x * x) (filter even xs))");

function!(pub fn triples = r"
    \n -> sum [a + b + c | c <- [1 .. n], b <- [1 .. c], a <- [1 .. b], a * a + b * b == c * c]
");

function!(pub fn dot = r"\xs ys -> sum (zipWith (*) xs ys) :: Int");

function!(pub fn right_fold = r"\n -> foldr (\i rest -> i `mod` 7 - rest) 0 [1 .. n]");
