{-# LANGUAGE DerivingStrategies, GeneralizedNewtypeDeriving #-}

-- The prelude of edition 2, for running in GHC. The numeric classes and their functions are base's,
-- so here it is Int that is declared anew, to fail on overflow.
module RunPrelude2 (module RunPrelude2, module Exported) where

import RunPrelude as Exported hiding
  ( Num(..), subtract, even, odd, gcd, lcm, (^), fromIntegral, div, mod, quot, rem, divMod,
    quotRem, (/), (**), sqrt, exp, log, sin, cos, pi, floor, ceiling, round, truncate, fromInteger,
    fromRational, sum, product, Int, Integer, plus, times, square, toEnum, fromEnum, length, (!!),
    take, drop, splitAt, replicate )
import Prelude as Exported
  ( Num(..), Real, Integral(quot, rem, div, mod, quotRem, divMod), Fractional(..),
    Floating(..), RealFrac(..), subtract, even, odd, gcd, lcm, (^), (^^), fromIntegral, realToFrac,
    RealFloat(significand, isNaN, isInfinite, isDenormalized, isNegativeZero, isIEEE, atan2),
    Semigroup((<>)), Monoid(..), errorWithoutStackTrace, (<$), (<*), (*>) )

import qualified Data.List as Base (foldl')
import qualified Prelude as Base
import qualified RunPrelude as One

infixl 9 !!
infixr 5 ??

newtype Int = Checked { unchecked :: Base.Int }
  deriving newtype (Eq, Ord, Show, Read, Enum, Bounded, Real, Integral)

type Integer = Int

instance Num Int where
  Checked x + Checked y = Checked (x One.+ y)
  Checked x - Checked y = Checked (x One.- y)
  Checked x * Checked y = Checked (x One.* y)
  negate = Checked . One.negate . unchecked
  abs = Checked . One.abs . unchecked
  signum = Checked . signum . unchecked
  fromInteger = Checked . One.fromInteger

-- The methods that have an Integer or a Rational in base.

fromMachine :: Num a => Int -> a
fromMachine = fromIntegral
viaInt :: (Int -> a) -> Base.Integer -> a
viaInt method = method . fromInteger
fromDouble :: Fractional a => Double -> a
fromDouble = realToFrac
viaDouble :: (Double -> a) -> Base.Rational -> a
viaDouble method = method . fromRational
toInteger :: Integral a => a -> Int
toInteger = fromIntegral
decodeFloat :: RealFloat a => a -> (Int, Int)
decodeFloat x = case Base.decodeFloat x of (digits, power) -> (fromInteger digits, Checked power)
encodeFloat :: RealFloat a => Int -> Int -> a
encodeFloat digits = Base.encodeFloat (Base.toInteger digits) . unchecked

(??) :: Maybe a -> a -> a
option ?? fallback = maybe fallback id option
sum, product :: Num a => [a] -> a
sum = Base.foldl' (+) 0; product = Base.foldl' (*) 1
traverse :: Applicative f => (a -> f b) -> [a] -> f [b]
traverse = Base.traverse
sequenceA :: Applicative f => [f a] -> f [a]
sequenceA = Base.sequenceA
foldMap :: Monoid m => (a -> m) -> [a] -> m
foldMap = Base.foldMap

-- The functions that take or give an Int.

plus, times :: Int -> Int -> Int
plus = (+); times = (*)
square :: Int -> Int
square x = x * x
toEnum :: Enum a => Int -> a
toEnum = Base.toEnum . unchecked
fromEnum :: Enum a => a -> Int
fromEnum = Checked . One.fromEnum
length :: [a] -> Int
length = Checked . Base.length
(!!) :: [a] -> Int -> a
list !! index = list Base.!! unchecked index
take, drop :: Int -> [a] -> [a]
take = Base.take . unchecked; drop = Base.drop . unchecked
splitAt :: Int -> [a] -> ([a], [a])
splitAt = Base.splitAt . unchecked
replicate :: Int -> a -> [a]
replicate = Base.replicate . unchecked
