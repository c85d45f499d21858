// system: stlc
// References (TAPL 13).

// Two names for one cell see each other's writes.
let cell = ref 1 in let alias = cell in (alias := succ (!cell); !cell);
//= 2

// Each call makes a cell that only the returned function can reach. The store lasts between commands.
dispenser = λfirst:Nat. let next = ref first in λ_:Unit. let ticket = !next in (next := succ ticket; ticket);
//: Nat -> Unit -> Nat
bakery = dispenser 100;
bank = dispenser 1;
{bakery unit, bank unit, bakery unit};
//= {100, 1, 101}

// A cell that holds a function gives recursion without `fix`, so terms need no longer halt.
knot = ref (λn:Nat. 0);
//: Ref (Nat -> Nat)
knot := λn:Nat. if iszero n then 0 else succ (succ (succ ((!knot) (pred n))));
(!knot) 4;
//= 12
