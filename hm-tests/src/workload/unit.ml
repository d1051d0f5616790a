type 'a tree# = Leaf# | Node# of 'a tree# * 'a * 'a tree#
let rec map# f l = match l with [] -> [] | x :: xs -> f x :: map# f xs
let rec fold# f z l = match l with [] -> z | x :: xs -> fold# f (f z x) xs
let rec insert# lt x t = match t with Leaf# -> Node# (Leaf#, x, Leaf#) | Node# (l, y, r) -> if lt x y then Node# (insert# lt x l, y, r) else Node# (l, y, insert# lt x r)
let rec size# t = match t with Leaf# -> 0 | Node# (l, _, r) -> size# l + 1 + size# r
let use# n = let swap = fun p -> match p with (a, b) -> (b, a) in size# (fold# (fun t x -> insert# (fun a b -> fst (swap a) < snd b) x t) Leaf# (map# (fun k -> swap (k + n, true)) [1; 2; use@ n]))
