// system: sub+arithmetic
// Makes change by backtracking with exceptions, and counts the dead ends.
ends = ref 0;
change = fix (λchange:List Nat -> Nat -> List Nat. λcoins:List Nat. λamount:Nat.
  if amount == 0 then nil[Nat]
  else if isnil[Nat] coins then (ends := !ends + 1; raise amount)
  else let coin = head[Nat] coins in
    if amount < coin then change (tail[Nat] coins) amount
    else try cons[Nat] coin (change coins (amount - coin)) with _ ==> change (tail[Nat] coins) amount);
try head[Nat] (change (cons[Nat] 14 (cons[Nat] 10 (cons[Nat] 6 (cons[Nat] 4 nil[Nat])))) 1201) with _ ==> !ends;
//= 27288968
