// system: gradual
// One program, from no annotations to all of them (Siek, Vitousek, Cimini and Boyland, "Refined criteria for gradual typing").

// With none, a mistake shows when the program runs.
twice = λf. λx. f (f x);
//: ? -> ? -> ?
(twice (λn. succ n) 3) as Nat;
//= 5
twice (λn. succ n) true;
//! runtime

// With some, typed and untyped code call each other.
twice = λf:Nat → ?. λx. f (f x);
(twice (λn. succ n) 3) as Nat;
//= 5
twice (λb:Bool. b) 3;
//! type

// With all, it is a program of `stlc`, and has no casts.
twice = λf:Nat → Nat. λx:Nat. f (f x);
twice (λn:Nat. succ n) 3;
//= 5
twice (λn:Nat. succ n) true;
//! type

// A term of type `?` may be projected, whatever other fields it has, and cased.
area = λshape. case shape of <square=s> ==> s.side as Nat | <point=_> ==> 0;
area (<square={side=4, filled=true}> as <square:?, point:Unit>);
//= 4

// Branches have the meet of their types.
λb:Bool. if b then {1, unit as ?} else {2 as ?, unit};
//: Bool -> {Nat, Unit}

// Self-application needs no recursive type.
letrec count = λn. if iszero n then 0 else succ (count (pred n)) in ((λx. x x) (λy. count 3)) as Nat;
//= 3
