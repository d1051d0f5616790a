module Shop.Item (Item(..), tea) where

data Item = Item { name :: String, net :: Double }

tea = Item { name = "tea", net = 2.0 }
