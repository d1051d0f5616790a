// The examples in the menus. Each tab opens on its first.

import type { Example } from "./tabs/tab.ts";

const hm = String.raw;

function infer(title: string, snippet: string, assumptions = ""): Example {
  return { title, state: { snippet, assumptions } };
}

function unify(title: string, left: string, right: string): Example {
  return { title, state: { left, right } };
}

function run(title: string, program: string, input = ""): Example {
  return { title, state: { program, input, edition: "2" } };
}

export const INFER_EXAMPLES = [
  infer("Apply a function twice", hm`\f x -> f (f x)`),
  infer("Compose two functions", hm`\f g x -> f (g x)`),
  infer("A polymorphic let", hm`let same = \x -> x in (same 1, same True)`),
  infer("Recursion on a list", "let rec size [] = 0\n        size (_ : xs) = 1 + size xs\nin size"),
  infer("A class constraint", hm`\x y -> if x == y then [] else [x, y]`),
  infer("A field of a record", hm`\order -> order.total > 100`),
  infer("An unknown in Γ", hm`let pair = \y -> (x, y) in pair`, "x :: u1"),
  infer("A scheme in Γ", "twice f 1", "f :: u1\ntwice :: forall a. (a -> a) -> a -> a"),
  infer("Error: the occurs check", hm`\x -> x x`),
  infer("Error: one with a fix", "map [1, 2] even"),
];

export const UNIFY_EXAMPLES = [
  unify("Two functions", "a -> a", "Int -> c"),
  unify("Two unknowns", "(a, b)", "(b, c)"),
  unify("A solution that grows", "(a, b, c)", "(b -> b, [c], Bool)"),
  unify("Types of your own", "Tree a -> a", "b -> Pair c Nat"),
  unify("An unknown constructor", "f a", "Either Int Bool"),
  unify("No unifier: a clash", "a -> a", "Int -> Bool"),
  unify("No unifier: the occurs check", "a -> b", "[b] -> a"),
];

export const RUN_EXAMPLES = [
  run(
    "Endless lists",
    hm`fibs = 0 : 1 : zipWith (+) fibs (tail fibs)

take 12 fibs`,
  ),
  run(
    "Numbers",
    hm`mean xs = sum xs / fromIntegral (length xs)

deviation xs = sqrt (mean [(x - mean xs) ^ 2 | x <- xs])

(10 / 4, div 10_000 4, deviation [2, 4, 4, 4, 5, 5, 7, 9])`,
  ),
  run(
    "Output",
    hm`say n
  | mod n 15 == 0 = "FizzBuzz"
  | mod n 3 == 0 = "Fizz"
  | mod n 5 == 0 = "Buzz"
  | otherwise = show n

main = mapM_ (putStrLn . say) [1 .. 15]`,
  ),
  run(
    "Input",
    hm`main = do
  putStrLn "What is your name?"
  name <- getLine
  putStrLn ("Hello, " ++ name ++ "!")`,
    "world\n",
  ),
  run(
    "A data type",
    hm`data Tree a = Leaf | Node (Tree a) a (Tree a)
  deriving Show

insert x Leaf = Node Leaf x Leaf
insert x (Node left y right)
  | x < y = Node (insert x left) y right
  | otherwise = Node left y (insert x right)

foldr insert Leaf "type"`,
  ),
  run(
    "Records",
    hm`data Line = Line { item :: String, price :: Int }

basket = [Line "tea" 3, Line "cake" 5, Line "jam" 4]

[line.item | line <- basket, line.price > 3]`,
  ),
  run(
    "Optional fields",
    hm`data Coupon = Coupon { rate :: Double }
data Order = Order { total :: Double, coupon :: Maybe Coupon }

price o = o.total * (1 - (o.coupon?.rate ?? 0))

map price [Order 80 Nothing, Order 80 (Just (Coupon 0.25))]`,
  ),
  run(
    "Counting words",
    hm`count text = Map.fromListWith (+) [(word, 1) | word <- words text]

Map.toList (count "to be or not to be")`,
  ),
  run(
    "A failure",
    hm`average xs = div (sum xs) (length xs)

map average [[1, 2, 3], []]`,
  ),
  run(
    "A program that never ends",
    hm`-- Press Stop when you have waited long enough.
length [1 ..]`,
  ),
];
