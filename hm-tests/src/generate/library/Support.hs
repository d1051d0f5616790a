-- Two keys can be equal and still be told apart, which shows which of them a function keeps.
data Key = Key Int Char deriving Show
instance Eq Key where Key a _ == Key b _ = a == b
instance Ord Key where compare (Key a _) (Key b _) = compare a b

choose :: Show a => a -> [b] -> b
choose seen results = results !! mod (foldl mix 7 (take 60 (show seen))) (length results)
  where mix hash c = mod (hash * 31 + fromEnum c) 1009

-- Unlike `cycle`, it allocates for ever, so a walk along it reaches a limit.
endless :: [a] -> [a]
endless xs = xs ++ endless xs

-- What comes before a failure is written too, so laziness is compared.
observe :: Show a => a -> IO ()
observe x = putStr (take 400 (show x))
