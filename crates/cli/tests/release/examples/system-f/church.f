// system: system-f
// Church encodings with types (TAPL 23.4). Try `tapl translate --to erased` on this file.

// A value's type says what can be done with it, for any type of result.
Count = ∀R. (R → R) → R → R;
none = (ΛR. λstep:R → R. λstart:R. start) as Count;
next = λn:Count. (ΛR. λstep:R → R. λstart:R. step (n [R] step start)) as Count;
//: Count -> Count
toNat = λn:Count. n [Nat] (λk:Nat. succ k) 0;

// A numeral can be used at its own type: the quantifier ranges over `Count` too.
add = λm:Count. λn:Count. m [Count] next n;
multiply = λm:Count. λn:Count. m [Count] (add n) none;
three = next (next (next none));
toNat (multiply three (next three));
//= 12

// An optional value takes a default and a function.
nothing = ΛA. ΛR. λdefault:R. λuse:A → R. default;
just = ΛA. λa:A. ΛR. λdefault:R. λuse:A → R. use a;
//: All A. A -> (All R. R -> (A -> R) -> R)
{just [Nat] 0 [Bool] false (λn:Nat. iszero n), nothing [Nat] [Bool] false (λn:Nat. iszero n)};
//= {true, false}

// A tree is its own fold, so this recursion needs no `fix`, and must halt.
Tree = ∀R. R → (R → R → R) → R;
leaf = (ΛR. λl:R. λf:R → R → R. l) as Tree;
fork = λa:Tree. λb:Tree. (ΛR. λl:R. λf:R → R → R. f (a [R] l f) (b [R] l f)) as Tree;
toNat (fork (fork leaf leaf) leaf [Count] (next none) add);
//= 3
