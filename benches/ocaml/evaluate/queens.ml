let apart (a : int) (b : int) : int = abs (a - b)
let rec safe (row : int) (gap : int) : int list -> bool = function
  | [] -> true
  | other :: rest -> if other = row then false else if apart other row = gap then false else safe row (gap + 1) rest
let rec place (left : int) (others : int list) : int =
  let rec each row sum =
    if row = 0 then sum else each (row - 1) (if safe row 1 others then sum + place (left - 1) (row :: others) else sum) in
  if left = 0 then 1 else each 10 0
let () = print_int (place 10 [] + place 10 [] + place 10 [])
