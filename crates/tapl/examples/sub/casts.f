// system: sub
// A cast (TAPL 15.5) judges a value as it is now, with values in place of its variables.

pick = λx:Top. λb:Bool. if b then x else x;
//: Top -> Bool -> Top
succ ((cast[Bool → Nat] (pick 4)) true);
//= 5
cast[Bool → Nat] (pick unit);
//= error
(cast[Unit → Nat] ((λx:Top. λ_:Unit. case <a=x> of <a=y> ==> try y with x) 6)) unit;
//= 6

// The function `λ_:Unit. ref 7` has two types, and neither is below the other. Its cells get the one it was cast to.
maker = (λx:Top. λ_:Unit. ref x) 7;
!((cast[Unit → Ref Top] maker) unit);
//= 7
succ (!((cast[Unit → Ref Nat] maker) unit));
//= 8
cast[Ref Top] ((cast[Unit → Ref Nat] maker) unit);
//= error

// This cell must stay a `Ref Top` for the assignment, while the join becomes `Nat`.
logged = (λx:Top. λb:Bool. let last = ref x in (last := b; if b then x else x)) 2;
(cast[Bool → Nat] logged) false;
//= 2

// A cell that exists keeps its type.
cast[Ref Nat] ((λx:Top. ref x) 7);
//= error
