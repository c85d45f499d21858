// system: equirec
// Equi-recursive types (TAPL 20.1). A recursive type is the same as its unfolding.

Items = μL. <done:Unit, more:{Nat, L}>;
:equiv Items == <done:Unit, more:{Nat, Items}>;
//= true
done = <done=unit> as Items;
more = λn:Nat. λrest:Items. <more={n, rest}> as Items;
count = fix (λcount:Items → Nat. λl:Items. case l of <done=_> ⇒ 0 | <more=p> ⇒ succ (count p.2));
count (more 8 (more 8 (more 8 done)));
//= 3

// Two streams, taken in turn.
Stream = μS. {now:Nat, later:Unit → S};
from = fix (λfrom:Nat → Stream. λn:Nat. {now=n, later=λ_:Unit. from (succ n)});
weave = fix (λweave:Stream → Stream → Stream. λs:Stream. λt:Stream. {now=s.now, later=λ_:Unit. weave t (s.later unit)});
((((weave (from 0) (from 50)).later unit).later unit).later unit).now;
//= 51

// Types are compared as infinite trees.
:equiv μA. Nat → A == μB. Nat → Nat → B;
//= true

// Self-application has a type, so recursion needs no `fix`.
Self = μX. X → Nat → Bool;
(λgo:Self. go go) (λgo:Self. λn:Nat. if iszero n then true else go go (pred n)) 30;
//= true

// This type never unfolds to a form. The book's OCaml checker loops on it.
λx:Rec A. Rec B. A. succ x;
//! type
