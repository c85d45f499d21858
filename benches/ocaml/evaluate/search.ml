type tree = Tip | Fork of tree * int * tree
let rec insert (x : int) (t : tree) : tree = match t with
  | Tip -> Fork (t, x, t)
  | Fork (l, n, r) -> if x < n then Fork (insert x l, n, r) else Fork (l, n, insert x r)
let rec height : tree -> int = function
  | Tip -> 0
  | Fork (l, _, r) -> let a = height l in let b = height r in 1 + (if a < b then b else a)
let rec grow (k : int) (x : int) (t : tree) : tree =
  if k = 0 then t else grow (k - 1) (if x < 3821 then x + 6186 else x - 3821) (insert x t)
let rec rounds (k : int) (sum : int) : int = if k = 0 then sum else rounds (k - 1) (sum + height (grow 4000 k Tip))
let () = print_int (rounds 120 0)
