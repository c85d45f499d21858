// system: equirec-sub
// Subtyping of infinite trees (TAPL 21). A goal that comes round again is taken to hold.

// The two sides need not unfold in step.
Alternating = μX. {value:{n:Nat, even:Unit}, next:Unit → {value:{n:Nat, odd:Unit}, next:Unit → X}};
Numbers = μY. {value:{n:Nat}, next:Unit → Y};
:sub Alternating <: Numbers;
//= true
:sub Numbers <: Alternating;
//= false

blink = fix (λagain:Unit → Alternating. λ_:Unit.
  {value={n=0, even=unit}, next=λ_:Unit. {value={n=1, odd=unit}, next=again}});
(λs:Numbers. (s.next unit).value.n) (blink unit);
//= 1

// A process that accepts anything can stand for one that accepts numbers.
:sub μP. Top → P <: μQ. Nat → Q;
//= true
