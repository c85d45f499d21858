// system: lf
// A type may depend on a term: here, on a length.

Nat : *;
zero : Nat;
succ : Nat -> Nat;
Bit : *;
off : Bit;
on : Bit;

Vector : Nat -> *;
nil : Vector zero;
cons : Pi n:Nat. Bit -> Vector n -> Vector (succ n);
head : Pi n:Nat. Vector (succ n) -> Bit;

one = succ zero;
bits = cons one on (cons zero off nil);
//: Vector (succ one)
:type head one bits;
//: Bit

// No `n` makes `Vector (succ n)` the type of `nil`.
head zero nil;
//! type

// Types are compared after reduction.
pad = lambda (n:Nat) (v:Vector n). cons (succ n) off (cons n off v);
//: Pi n:Nat. Vector n -> Vector (succ (succ n))
:equiv Vector (let n = one in succ n) == Vector (succ (succ zero));
//= true

// A vector of any length is a pair, whose second type depends on its first part.
Word = Sigma n:Nat. Vector n;
push = lambda (b:Bit) (w:Word). {succ w.1, cons w.1 b w.2} as Word;
(push on {zero, nil} as Word).1;
//= succ zero

// A relation is a family of types, and its rules are assumptions. A term is then a derivation.
Shorter : Nat -> Nat -> *;
least : Pi n:Nat. Shorter zero (succ n);
later : Pi (m n:Nat). Shorter m n -> Shorter (succ m) (succ n);
nth : Pi (i n:Nat). Shorter i n -> Vector n -> Bit;
:type nth one (succ one) (later zero one (least zero)) bits;
//: Bit

// `lf` has no polymorphism, so there is no vector of any type of elements.
Vectors : * -> Nat -> *;
//! type
