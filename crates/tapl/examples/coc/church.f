// system: coc
// Data needs no forms of its own: a value is its own fold. One `Pi` is both `All` and `->`.

Bool = Pi R:*. R -> R -> R;
true : Bool = lambda (R:*) (yes no:R). yes;
false : Bool = lambda (R:*) (yes no:R). no;
not : Bool -> Bool = lambda b:Bool. b Bool false true;

Nat = Pi R:*. (R -> R) -> R -> R;
zero : Nat = lambda (R:*) (s:R -> R) (z:R). z;
succ : Nat -> Nat = lambda (n:Nat) (R:*) (s:R -> R) (z:R). s (n R s z);
plus : Nat -> Nat -> Nat = lambda (m n:Nat). m Nat succ n;
times : Nat -> Nat -> Nat = lambda (m n:Nat). m Nat (plus n) zero;
even : Nat -> Bool = lambda n:Nat. n Bool not true;

// A term prints its normal form, and a type keeps its names.
two = succ (succ zero);
plus two (succ zero);
//= lambda R:*. lambda s:R -> R. lambda z:R. s (s (s z))
//: Nat
:equiv even (times two (succ two)) == true;
//= true

// A type operator is an ordinary function.
List = lambda A:*. Pi R:*. (A -> R -> R) -> R -> R;
//: * -> *
nil : Pi A:*. List A = lambda (A R:*) (c:A -> R -> R) (n:R). n;
cons : Pi A:*. A -> List A -> List A = lambda (A:*) (x:A) (xs:List A) (R:*) (c:A -> R -> R) (n:R). c x (xs R c n);
length = lambda (A:*) (xs:List A). xs Nat (lambda _:A. succ) zero;
//: Pi A:*. List A -> Nat
:equiv length Bool (cons Bool true (cons Bool false (nil Bool))) == two;
//= true

// `R` ranges over types, and `*` is not one. So no fold gives a type.
true * Nat Bool;
//! type
