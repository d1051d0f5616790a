-- The prelude of hm, for running in GHC: hm's types, with the definitions and instances of base.
--
-- Num is declared here so that Int can be checked, and Monad so that `fail` is one of its methods.
module RunPrelude (module RunPrelude, module Exported) where

import Data.Function as Exported (fix)
import Prelude as Exported
  ( Bool(..), Char, Double, Either(..), IO, Int, Maybe(..), Ordering(..), String, Bounded(..),
    Enum(succ, pred, toEnum, enumFrom, enumFromThen, enumFromTo, enumFromThenTo),
    Eq(..), Ord(..), Read, Show(show), Functor(fmap), Applicative(pure, (<*>)), id,
    const, (.), ($), flip, until, seq, asTypeOf, undefined, error, fst, snd, curry, uncurry, not,
    (&&), (||), otherwise, maybe, either, read, map, (++), (!!), filter, takeWhile, dropWhile,
    span, break, head, last, tail, init, reverse, cycle, scanl, scanr, iterate, repeat, replicate,
    take, drop, splitAt, zip, zip3, zipWith, unzip, lines, words, unlines, unwords, (<$>) )
import Supervisor as Exported (perform, putStr)

import qualified Control.Exception as Base
import qualified Data.List as Base (foldl')
import qualified Prelude as Base

infixr 8 ^, **
infixl 7 *, /, `div`, `mod`, `quot`, `rem`
infixl 6 +, -
infix 4 `elem`, `notElem`
infixl 1 >>, >>=
infixr 1 =<<

type Integer = Int
type Float = Double

-- What RebindableSyntax looks for. It fixes the types of literals.

fromInteger :: Base.Integer -> Int
fromInteger n
  | n == Base.toInteger narrow = narrow
  | otherwise = Base.throw Base.Overflow
  where narrow = Base.fromInteger n

fromRational :: Base.Rational -> Double
fromRational = Base.fromRational

ifThenElse :: Bool -> a -> a -> a
ifThenElse condition yes no = if condition then yes else no

-- Numbers. An operation that can overflow is done on Integers, and then narrowed.

checked :: (Base.Integer -> Base.Integer -> Base.Integer) -> Int -> Int -> Int
checked operation x y = fromInteger (operation (Base.toInteger x) (Base.toInteger y))

class Num a where
  (+), (-), (*) :: a -> a -> a
  negate, abs, signum :: a -> a
  fromIntegral :: Int -> a

instance Num Int where
  (+) = checked (Base.+)
  (-) = checked (Base.-)
  (*) = checked (Base.*)
  negate = fromInteger . Base.negate . Base.toInteger
  abs = fromInteger . Base.abs . Base.toInteger
  signum = Base.signum
  fromIntegral = id

instance Num Double where
  (+) = (Base.+)
  (-) = (Base.-)
  (*) = (Base.*)
  negate = Base.negate
  abs = Base.abs
  signum = Base.signum
  fromIntegral = Base.fromIntegral

-- Lends our multiplication to the power of base, whose order of rounding shows in a Double.
newtype Factor a = Factor a

instance Num a => Base.Num (Factor a) where
  Factor x * Factor y = Factor (x * y)
  fromInteger = Factor . fromIntegral . fromInteger

(^) :: Num a => a -> Int -> a
x ^ n = case Factor x Base.^ n of Factor power -> power

subtract :: Num a => a -> a -> a
subtract x y = y - x

plus, times, div, mod, quot, rem, gcd, lcm :: Int -> Int -> Int
plus = (+); times = (*); div = Base.div; mod = Base.mod; quot = Base.quot; rem = Base.rem
gcd = checked Base.gcd; lcm = checked Base.lcm
divMod, quotRem :: Int -> Int -> (Int, Int)
divMod = Base.divMod; quotRem = Base.quotRem
square :: Int -> Int
square x = x * x
even, odd :: Int -> Bool
even = Base.even; odd = Base.odd
(/), (**) :: Double -> Double -> Double
(/) = (Base./); (**) = (Base.**)
sqrt, exp, log, sin, cos :: Double -> Double
sqrt = Base.sqrt; exp = Base.exp; log = Base.log; sin = Base.sin; cos = Base.cos
pi :: Double
pi = Base.pi
floor, ceiling, round, truncate :: Double -> Int
floor = fromInteger . Base.floor; ceiling = fromInteger . Base.ceiling
round = fromInteger . Base.round; truncate = fromInteger . Base.truncate

-- Base wraps a Double that no Int is near. Only such a one neither is a range of one nor comes back.
fromEnum :: Enum a => a -> Int
fromEnum x
  | length (take 2 (enumFromTo x x)) == 1 || (reaches x back && reaches back x) = Base.fromEnum x
  | otherwise = Base.throw Base.Overflow
  where back = toEnum (Base.fromEnum x)
        reaches from to = not (null (enumFromTo from to))

-- Foldable's functions, at lists

null :: [a] -> Bool
null = Base.null
length :: [a] -> Int
length = Base.length
foldl :: (b -> a -> b) -> b -> [a] -> b
foldl = Base.foldl
foldr :: (a -> b -> b) -> b -> [a] -> b
foldr = Base.foldr
foldl1, foldr1 :: (a -> a -> a) -> [a] -> a
foldl1 = Base.foldl1; foldr1 = Base.foldr1
concat :: [[a]] -> [a]
concat = Base.concat
concatMap :: (a -> [b]) -> [a] -> [b]
concatMap = Base.concatMap
and, or :: [Bool] -> Bool
and = Base.and; or = Base.or
any, all :: (a -> Bool) -> [a] -> Bool
any = Base.any; all = Base.all
sum, product :: Num a => [a] -> a
sum = Base.foldl' (+) (fromIntegral 0); product = Base.foldl' (*) (fromIntegral 1)
maximum, minimum :: Ord a => [a] -> a
maximum = Base.maximum; minimum = Base.minimum
elem, notElem :: Eq a => a -> [a] -> Bool
elem = Base.elem; notElem = Base.notElem
lookup :: Eq a => a -> [(a, b)] -> Maybe b
lookup = Base.lookup

-- Monads

class Applicative m => Monad m where
  return :: a -> m a
  (>>=) :: m a -> (a -> m b) -> m b
  (>>) :: m a -> m b -> m b
  fail :: String -> m a
  return = pure
  m >> n = m >>= const n
  fail = error

instance Monad [] where { (>>=) = (Base.>>=); fail = Base.fail }
instance Monad Maybe where { (>>=) = (Base.>>=); fail = Base.fail }
instance Monad IO where (>>=) = (Base.>>=)
instance Monad (Either e) where (>>=) = (Base.>>=)
instance Monad ((->) r) where (>>=) = (Base.>>=)

(=<<) :: Monad m => (a -> m b) -> m a -> m b
(=<<) = flip (>>=)
mapM :: Monad m => (a -> m b) -> [a] -> m [b]
mapM = Base.traverse
mapM_ :: Monad m => (a -> m b) -> [a] -> m ()
mapM_ action = foldr ((>>) . action) (return ())
sequence :: Monad m => [m a] -> m [a]
sequence = Base.sequenceA

print :: Show a => a -> IO ()
print = putStrLn . show
putStrLn :: String -> IO ()
putStrLn text = putStr text >> putStr "\n"
