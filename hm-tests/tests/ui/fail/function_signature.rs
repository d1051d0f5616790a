hm::function!(fn label = |x| show x);
hm::function!(fn total = r"
    extern data Order = Order { total :: Double }
    \o -> o.total * 2.0
");
hm::function!(fn index = r"import qualified Data.Map as Map; \names -> Map.fromList (zip names [0 ..])");

fn main() {}
