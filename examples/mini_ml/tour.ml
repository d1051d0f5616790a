(* Functions are polymorphic. *)
let twice f x = f (f x);;
(twice not true, twice (fun s -> s ^ "!") "hi");;
let lengths (words : string list) = List.map String.length words;;

(* Variants and matches. *)
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree;;
let rec insert x t =
  match t with
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) -> if x < y then Node (insert x l, y, r) else Node (l, y, insert x r);;
let first xs = match xs with [Some x] -> x | [] -> 0;;
let name n = match n with 0 -> "none" | 1 -> "one" | 0 -> "nought";;

(* A reference has one type. *)
let counter = ref 0;;
let next () = counter := !counter + 1; !counter;;
let empty = Some [];;
let r = ref [] in r := [1]; r := [true];;
let cache = ref None;;
let cache = (ref None : string option ref);;

(* Mistakes. *)
String.lenght "abc";;
if !counter then 1 else 0;;
fun n -> if n > 0 then n else "negative";;
insert 1 Leaf Leaf;;
fun f -> f f;;
fun t -> match t with Node -> 1 | Laef -> 0;;
type shape = Circle of int | Group of (shape, int) list;;
type int = Zero;;
let broken = (1 + ;;
