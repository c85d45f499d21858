// system: stlc
// A binding can take a built-in name. What was written before keeps its meaning, and a `%` still names it.

next = lambda n:Nat. succ n;
tagged = lambda x:Tag. x;

succ = lambda b:Bool. if b then false else true;
Nat = Bool;
Tag = Unit;

succ true;
//= false
next;
//= lambda n:Nat. succ n
//: Nat -> Nat
(lambda n:%Nat. %succ n) 4;
//= 5
tagged unit;
//! type
lambda x:%Tag. tagged x;
