// system: coc
// Leibniz's equality: what holds of one holds of the other.

Eq = lambda (A:*) (x y:A). Pi P:A -> *. P x -> P y;
refl : Pi (A:*) (x:A). Eq A x x = lambda (A:*) (x:A) (P:A -> *) (holds:P x). holds;

// To use an equation, choose the property.
symmetry : Pi (A:*) (x y:A). Eq A x y -> Eq A y x =
  lambda (A:*) (x y:A) (same:Eq A x y). same (lambda w:A. Eq A w x) (refl A x);
congruence : Pi (A B:*) (f:A -> B) (x y:A). Eq A x y -> Eq B (f x) (f y) =
  lambda (A B:*) (f:A -> B) (x y:A) (same:Eq A x y) (P:B -> *). same (lambda w:A. P (f w));

Nat = Pi R:*. (R -> R) -> R -> R;
zero : Nat = lambda (R:*) (s:R -> R) (z:R). z;
succ : Nat -> Nat = lambda (n:Nat) (R:*) (s:R -> R) (z:R). s (n R s z);
plus : Nat -> Nat -> Nat = lambda (m n:Nat). m Nat succ n;

// `plus zero n` reduces to `n`, so the conversion rule does all the work.
zero_plus : Pi n:Nat. Eq Nat (plus zero n) n = refl Nat;

// `plus n zero` is stuck on `n`.
(refl Nat) as Pi n:Nat. Eq Nat (plus n zero) n;
//! type

// That takes induction, which this calculus cannot prove of Church's numerals. So assume it.
induction : Pi P:Nat -> *. P zero -> (Pi n:Nat. P n -> P (succ n)) -> Pi n:Nat. P n;

plus_zero = induction (lambda n:Nat. Eq Nat (plus n zero) n)
  (refl Nat zero)
  (lambda n:Nat. congruence Nat Nat succ (plus n zero) n);
//: Pi n:Nat. Eq Nat (plus n zero) n

:type symmetry Nat (plus (succ zero) zero) (succ zero) (plus_zero (succ zero));
//: Eq Nat (succ zero) (plus (succ zero) zero)
