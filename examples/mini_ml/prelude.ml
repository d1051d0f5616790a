type int;;
type string;;
type unit = ();;
type bool = false | true;;
type 'a list = [] | (::) of 'a * 'a list;;
type 'a option = None | Some of 'a;;

(* ref is a function, and not a constructor, so the value restriction applies to its calls. *)
type 'a ref;;
external ref : 'a -> 'a ref;;
external (!) : 'a ref -> 'a;;
external (:=) : 'a ref -> 'a -> unit;;

external (+) : int -> int -> int;;
external (-) : int -> int -> int;;
external ( * ) : int -> int -> int;;
external (/) : int -> int -> int;;
external (=) : 'a -> 'a -> bool;;
external (<>) : 'a -> 'a -> bool;;
external (<) : 'a -> 'a -> bool;;
external (>) : 'a -> 'a -> bool;;
external (<=) : 'a -> 'a -> bool;;
external (>=) : 'a -> 'a -> bool;;
external (&&) : bool -> bool -> bool;;
external (||) : bool -> bool -> bool;;
external (^) : string -> string -> string;;
external (@) : 'a list -> 'a list -> 'a list;;
external String.length : string -> int;;
external failwith : string -> 'a;;

let not b = if b then false else true;;
let rec List.map f xs = match xs with [] -> [] | x :: rest -> f x :: List.map f rest;;
