let compose (f : 'b -> 'c) (g : 'a -> 'b) (x : 'a) : 'c = f (g x)
let flip (f : 'b -> 'a -> 'c) (a : 'a) (b : 'b) : 'c = f b a
let swap ((a, b) : 'a * 'b) : 'b * 'a = (b, a)
let first (f : 'a -> 'c) ((a, b) : 'a * 'b) : 'c * 'b = (f a, b)
let rec times : 'a. int -> ('a -> 'a) -> 'a -> 'a = fun n f x -> if n = 0 then x else times (n - 1) f (f x)
let adding (n : int) : (int -> int) -> int = flip (times n) 0
let step (k : int) : int * int -> int * int = compose swap (first (times k (fun n -> n + 1)))
let () = print_int (fst (times 1500000 (compose (step 3) (step 2)) (adding 7 (fun n -> n + 1), 0)))
