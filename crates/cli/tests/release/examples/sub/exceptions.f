// system: sub
// Exceptions (TAPL 14) and casts (15.5).

exception <empty:Unit, short:Nat>;
Fault = <empty:Unit, short:Nat>;

// `raise` never returns, so it has type `Bot`, which fits anywhere.
take = fix (λtake:Nat → Nat → Nat. λstock:Nat. λwanted:Nat.
  if iszero wanted then stock
  else if iszero stock then raise (<short=wanted> as Fault)
  else take (pred stock) (pred wanted));
take 5 3;
//= 2
try take 3 7 with fault ==> case fault of <empty=_> ==> 0 | <short=missing> ==> missing;
//= 4

// A handler without a variable catches `error` too. The book's OCaml checker leaves such a term unevaluated.
try succ error with 12;
//= 12

// An exception that nothing catches is the command's value. A definition cannot end so.
{1, error, 3};
//= error
left = take 0 1;
//! runtime

// A cast looks at the value when it runs, and fails with `error`.
parcel = {weight=8, fragile=true} as Top;
(cast[{weight:Nat}] parcel).weight;
//= 8
try (cast[{price:Nat}] parcel).price with 0;
//= 0
