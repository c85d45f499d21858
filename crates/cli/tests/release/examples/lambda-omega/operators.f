// system: lambda-omega
// Type operators and kinds (TAPL 29).

// An abbreviation with parameters is a function on types.
Outcome E A = <failed:E, ok:A>;
//:: * => * => *
Twice F::*=>* A = F (F A);
//:: (* => *) => * => *
:kind Outcome String;
//:: * => *

// Types are the same if they reduce to the same.
Both = λA. {A, A};
:equiv Twice Both Nat == {{Nat, Nat}, Both Nat};
//= true
(λgrid:Twice Both Nat. grid.2.1) {{1, 2}, {3, 4}};
//= 3
case <ok=5> as Outcome String Nat of <failed=_> ⇒ 0 | <ok=n> ⇒ n;
//= 5

// Only a type of kind * has terms.
Container :: * ⇒ *;
λc:Container. c;
//! kind
:kind Both Both;
//! kind
