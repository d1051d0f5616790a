-- A function argument chooses its result by the weights of its own arguments, as in `support.rs`.
class Weigh a where weigh :: a -> Int
instance Weigh Int where weigh n = mod n 101
instance Weigh Double where weigh x = fromEnum (x > 0.75)
instance Weigh Bool where weigh = fromEnum
instance Weigh Char where weigh = fromEnum
instance Weigh Ordering where weigh = fromEnum
instance Weigh () where weigh = fromEnum
instance Weigh a => Weigh [a] where weigh = mixWeights . map weigh
instance Weigh a => Weigh (Maybe a) where weigh = maybe 0 ((+ 1) . weigh)
instance (Weigh e, Weigh a) => Weigh (Either e a) where weigh = either weigh ((+ 1) . weigh)
instance (Weigh a, Weigh b) => Weigh (a, b) where weigh (a, b) = mixWeights [weigh a, weigh b]
instance (Weigh a, Weigh b, Weigh c) => Weigh (a, b, c) where
  weigh (a, b, c) = mixWeights [weigh a, weigh b, weigh c]
mixWeights = foldl (\hash weight -> mod (hash * 31 + weight) 1009) 7
pickBy weights results = results !! mod (mixWeights weights) (length results)
