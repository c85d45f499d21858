type 'r many = (int -> 'r -> 'r) -> 'r -> 'r
let one (n : int) : 'r many = fun k r -> k n r
let none : 'r many = fun _ r -> r
let bind (m : 'r many) (f : int -> 'r many) : 'r many = fun k r -> m (fun n r -> f n k r) r
let rec range (low : int) (high : int) : 'r many = fun k r -> if high < low then r else range (low + 1) high k (k low r)
let triples (n : int) : 'r many = bind (range 1 n) (fun c -> bind (range 1 c) (fun b -> bind (range 1 b) (fun a ->
  if a * a + b * b = c * c then one c else none)))
let () = print_int (triples 330 (fun _ count -> count + 1) 0)
