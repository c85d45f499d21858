exception Short of int
let ends : int ref = ref 0
let rec change (coins : int list) (amount : int) : int list =
  if amount = 0 then []
  else match coins with
    | [] -> incr ends; raise_notrace (Short amount)
    | coin :: rest ->
      if amount < coin then change rest amount
      else try coin :: change coins (amount - coin) with Short _ -> change rest amount
let () = print_int (try List.hd (change [14; 10; 6; 4] 1201) with Short _ -> !ends)
