-- The prelude of hm, for GHC. Only the types matter, and every run checks them against hm's.
--
-- The classes that can be derived have to be GHC's own. The others are declared here, so that
-- they have only the methods and instances that hm gives them.
module HmPrelude (module HmPrelude, module Exported) where

import Prelude as Exported
  ( Bool(..), Char, Double, Either(..), IO, Int, Maybe(..), Ordering(..), String, Bounded(..),
    Enum(..), Eq(..), Ord(..), Read(readsPrec, readList), Show(..), ShowS, ReadS,
    shows, showChar, showString, showParen, reads, readParen, lex, id, const, (.), flip, until, asTypeOf, fst,
    snd, curry, uncurry, not, (&&), (||), otherwise, maybe, either, read, map, (++), (!!),
    filter, takeWhile, dropWhile, span, break, head, last, tail, init, reverse, cycle, scanl,
    scanr, iterate, repeat, replicate, take, drop, splitAt, zip, zip3, zipWith, unzip, lines,
    words, unlines, unwords, print, putStr, putStrLn, getLine, scanl1, scanr1, zipWith3, unzip3,
    FilePath, putChar, getChar, getContents, interact, readIO, readLn )
import qualified Prelude as Base

infixr 8 ^, ^^, **
infixl 7 *, /, `div`, `mod`, `quot`, `rem`
infixl 6 +, -
infix 4 `elem`, `notElem`
infixl 4 <$>, <*>
infixl 1 >>, >>=
infixr 1 =<<
infixr 0 $, $!, `seq`

type Integer = Int
type Float = Double

-- What RebindableSyntax looks for. It fixes the types of literals, and lets a pattern fail in
-- any monad, as in Haskell 2010.

fromInteger :: Base.Integer -> Int
fromInteger = undefined
fromRational :: Base.Rational -> Double
fromRational = undefined
ifThenElse :: Bool -> a -> a -> a
ifThenElse = undefined
fail :: Monad m => String -> m a
fail = undefined

class Num a where
  (+), (-), (*) :: a -> a -> a
  negate, abs, signum :: a -> a

class Functor f where
  fmap :: (a -> b) -> f a -> f b

class Functor f => Applicative f where
  pure :: a -> f a
  (<*>) :: f (a -> b) -> f a -> f b

class Applicative m => Monad m where
  return :: a -> m a
  (>>=) :: m a -> (a -> m b) -> m b
  (>>) :: m a -> m b -> m b

instance Num Int; instance Num Double
instance Functor []; instance Functor Maybe; instance Functor IO
instance Functor (Either e); instance Functor ((->) r)
instance Applicative []; instance Applicative Maybe; instance Applicative IO
instance Applicative (Either e); instance Applicative ((->) r)
instance Monad []; instance Monad Maybe; instance Monad IO
instance Monad (Either e); instance Monad ((->) r)

($) :: (a -> b) -> a -> b
($) = undefined
fix :: (a -> a) -> a
fix = undefined
seq :: a -> b -> b
seq = undefined
undefined :: a
undefined = Base.undefined
error :: String -> a
error = undefined
plus, times, div, mod, quot, rem, gcd, lcm :: Int -> Int -> Int
plus = undefined; times = undefined; div = undefined; mod = undefined; quot = undefined
rem = undefined; gcd = undefined; lcm = undefined
divMod, quotRem :: Int -> Int -> (Int, Int)
divMod = undefined; quotRem = undefined
square :: Int -> Int
square = undefined
even, odd :: Int -> Bool
even = undefined; odd = undefined
subtract :: Num a => a -> a -> a
subtract = undefined
(^) :: Num a => a -> Int -> a
(^) = undefined
fromIntegral :: Num a => Int -> a
fromIntegral = undefined
(/), (**) :: Double -> Double -> Double
(/) = undefined; (**) = undefined
sqrt, exp, log, sin, cos :: Double -> Double
sqrt = undefined; exp = undefined; log = undefined; sin = undefined; cos = undefined
pi :: Double
pi = undefined
floor, ceiling, round, truncate :: Double -> Int
floor = undefined; ceiling = undefined; round = undefined; truncate = undefined
null :: [a] -> Bool
null = undefined
length :: [a] -> Int
length = undefined
foldl :: (b -> a -> b) -> b -> [a] -> b
foldl = undefined
foldr :: (a -> b -> b) -> b -> [a] -> b
foldr = undefined
foldl1, foldr1 :: (a -> a -> a) -> [a] -> a
foldl1 = undefined; foldr1 = undefined
concat :: [[a]] -> [a]
concat = undefined
concatMap :: (a -> [b]) -> [a] -> [b]
concatMap = undefined
and, or :: [Bool] -> Bool
and = undefined; or = undefined
any, all :: (a -> Bool) -> [a] -> Bool
any = undefined; all = undefined
sum, product :: Num a => [a] -> a
sum = undefined; product = undefined
maximum, minimum :: Ord a => [a] -> a
maximum = undefined; minimum = undefined
elem, notElem :: Eq a => a -> [a] -> Bool
elem = undefined; notElem = undefined
lookup :: Eq a => a -> [(a, b)] -> Maybe b
lookup = undefined
(<$>) :: Functor f => (a -> b) -> f a -> f b
(<$>) = undefined
(=<<) :: Monad m => (a -> m b) -> m a -> m b
(=<<) = undefined
mapM :: Monad m => (a -> m b) -> [a] -> m [b]
mapM = undefined
mapM_ :: Monad m => (a -> m b) -> [a] -> m ()
mapM_ = undefined
sequence :: Monad m => [m a] -> m [a]
sequence = undefined
toInteger :: Int -> Int
toInteger = undefined
logBase, atan2 :: Double -> Double -> Double
logBase = undefined; atan2 = undefined
(^^) :: Double -> Int -> Double
(^^) = undefined
recip, realToFrac, significand :: Double -> Double
recip = undefined; realToFrac = undefined; significand = undefined
tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh :: Double -> Double
tan = undefined; asin = undefined; acos = undefined; atan = undefined
sinh = undefined; cosh = undefined; tanh = undefined; asinh = undefined
acosh = undefined; atanh = undefined
properFraction :: Double -> (Int, Double)
properFraction = undefined
isNaN, isInfinite, isDenormalized, isNegativeZero, isIEEE :: Double -> Bool
isNaN = undefined; isInfinite = undefined; isDenormalized = undefined; isNegativeZero = undefined
isIEEE = undefined
floatRadix, floatDigits, exponent :: Double -> Int
floatRadix = undefined; floatDigits = undefined; exponent = undefined
floatRange, decodeFloat :: Double -> (Int, Int)
floatRange = undefined; decodeFloat = undefined
encodeFloat :: Int -> Int -> Double
encodeFloat = undefined
scaleFloat :: Int -> Double -> Double
scaleFloat = undefined
($!) :: (a -> b) -> a -> b
($!) = undefined
sequence_ :: Monad m => [m a] -> m ()
sequence_ = undefined
userError :: String -> IOError
userError = undefined
ioError :: IOError -> IO a
ioError = undefined

data IOError
instance Eq IOError; instance Show IOError
