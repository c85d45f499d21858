// system: linear
// Each qualifier allows its own structural rules: weakening drops a variable, and contraction copies it.

// `aff` has weakening, and no contraction.
λa:aff Nat. 0;
//: aff Nat -> Nat
λa:aff Nat. aff {a, a};
//! type

// `rel` has contraction, and no weakening.
λr:rel Nat. rel {r, r};
//: rel Nat -> rel {rel Nat, rel Nat}
λr:rel Nat. 0;
//! type

// Every qualifier has exchange.
(λx:lin Nat. lin λy:lin Bool. lin {y, x}) (lin 1) (lin true);
//= lin {lin true, lin 1}

// Only `lin` holds both an `aff` and a `rel`.
lin {aff 1, rel 2};
//: lin {aff Nat, rel Nat}
aff {aff 1, rel 2};
//! type

// A qualifier is part of the type, and `un` is the one that goes without saying.
(λn:lin Nat. n) 1;
//! type
(λn:un Nat. n) 1;
//: Nat
