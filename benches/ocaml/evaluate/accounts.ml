type account = { deposit : int -> unit; balance : unit -> int }
let plain (start : int) : account =
  let held = ref start in { deposit = (fun n -> held := !held + n); balance = (fun () -> !held) }
let charging (fee : int) (inner : account) : int * account =
  (fee, { balance = inner.balance; deposit = (fun n -> inner.deposit (n - fee)) })
let audited (inner : account) : (unit -> int) * account =
  let uses = ref 0 in
  ((fun () -> !uses),
   { deposit = (fun n -> incr uses; inner.deposit n); balance = (fun () -> incr uses; inner.balance ()) })
let rec pay (a : account) (n : int) : int = if n = 0 then a.balance () else (a.deposit n; pay a (n - 1))
let rec years (k : int) (sum : int) : int =
  if k = 0 then sum else years (k - 1) (pay (snd (audited (snd (charging 1 (plain sum))))) 6)
let () = print_int (years 800000 0)
