-- The prelude of edition 2, for GHC. The numeric classes are GHC's own, since it defaults no others.
module HmPrelude2 (module HmPrelude2, module Exported) where

import HmPrelude as Exported hiding
  ( Num(..), subtract, even, odd, gcd, lcm, (^), fromIntegral, div, mod, quot, rem, divMod,
    quotRem, (/), (**), sqrt, exp, log, sin, cos, pi, floor, ceiling, round, truncate, fromInteger,
    fromRational, toInteger, logBase, atan2, (^^), recip, realToFrac, significand, tan, asin, acos,
    atan, sinh, cosh, tanh, asinh, acosh, atanh, properFraction, isNaN, isInfinite, isDenormalized,
    isNegativeZero, isIEEE, floatRadix, floatDigits, exponent, floatRange, decodeFloat, encodeFloat,
    scaleFloat, sum, product )
import Prelude as Exported
  ( Num(..), Real, Integral(quot, rem, div, mod, quotRem, divMod), Fractional(..),
    Floating(..), RealFrac(..), subtract, even, odd, gcd, lcm, (^), (^^), fromIntegral, realToFrac,
    RealFloat(floatDigits, floatRange, exponent, significand, scaleFloat, isNaN, isInfinite,
      isDenormalized, isNegativeZero, isIEEE, atan2) )
import qualified Prelude as Base

infixr 6 <>
infixr 5 ??
infixl 4 <$, <*, *>

-- The methods that have an Integer or a Rational in base.

fromMachine :: Num a => Int -> a
fromMachine = undefined
viaInt :: (Int -> a) -> Base.Integer -> a
viaInt = undefined
fromDouble :: Fractional a => Double -> a
fromDouble = undefined
viaDouble :: (Double -> a) -> Base.Rational -> a
viaDouble = undefined
fromDigits :: Fractional a => String -> Double -> a
fromDigits = undefined
toInteger :: Integral a => a -> Int
toInteger = undefined
floatRadix :: RealFloat a => a -> Int
floatRadix = undefined
decodeFloat :: RealFloat a => a -> (Int, Int)
decodeFloat = undefined
encodeFloat :: RealFloat a => Int -> Int -> a
encodeFloat = undefined

sum, product :: Num a => [a] -> a
sum = undefined; product = undefined
(??) :: Maybe a -> a -> a
(??) = undefined
errorWithoutStackTrace :: String -> a
errorWithoutStackTrace = undefined
(<$) :: Functor f => a -> f b -> f a
(<$) = undefined
(<*) :: Applicative f => f a -> f b -> f a
(<*) = undefined
(*>) :: Applicative f => f a -> f b -> f b
(*>) = undefined
liftA2 :: Applicative f => (a -> b -> c) -> f a -> f b -> f c
liftA2 = undefined
foldl' :: (b -> a -> b) -> b -> [a] -> b
foldl' = undefined
traverse :: Applicative f => (a -> f b) -> [a] -> f [b]
traverse = undefined
sequenceA :: Applicative f => [f a] -> f [a]
sequenceA = undefined
foldMap :: Monoid m => (a -> m) -> [a] -> m
foldMap = undefined

class Semigroup a where
  (<>) :: a -> a -> a

class Semigroup a => Monoid a where
  mempty :: a
  mappend :: a -> a -> a
  mconcat :: [a] -> a

instance Semigroup [a]; instance Semigroup Ordering; instance Semigroup ()
instance Semigroup a => Semigroup (Maybe a)
instance Semigroup (Either a b)
instance Semigroup a => Semigroup (IO a)
instance Semigroup b => Semigroup (a -> b)
instance (Semigroup a, Semigroup b) => Semigroup (a, b)
instance (Semigroup a, Semigroup b, Semigroup c) => Semigroup (a, b, c)
instance Monoid [a]; instance Monoid Ordering; instance Monoid ()
instance Semigroup a => Monoid (Maybe a)
instance Monoid a => Monoid (IO a)
instance Monoid b => Monoid (a -> b)
instance (Monoid a, Monoid b) => Monoid (a, b)
instance (Monoid a, Monoid b, Monoid c) => Monoid (a, b, c)
