type stream = S of (unit -> int * stream) [@@unboxed]
let rec from (n : int) : stream = S (fun () -> (n, from (n + 1)))
let force (S s : stream) : int * stream = s ()
let rec strike (step : int) (next : int) (S s : stream) : stream = S (fun () ->
  let n, rest = s () in
  if n < next then (n, strike step next rest)
  else if n = next then force (strike step (next + step) rest)
  else force (strike step (next + step) (S (fun () -> (n, rest)))))
let rec prime (k : int) (S s : stream) : int =
  let p, rest = s () in if k = 1 then p else prime (k - 1) (strike p (p * p) rest)
let () = print_int (prime 3500 (from 2))
