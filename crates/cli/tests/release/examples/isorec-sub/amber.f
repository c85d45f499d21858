// system: isorec-sub
// The Amber rule (TAPL 21.11): μX. S <: μY. T if S <: T, given X <: Y.

Feed = μX. {item:Nat, next:Unit → X};
Dated = μX. {item:Nat, day:Nat, next:Unit → X};
:sub Dated <: Feed;
//= true
daily = fix (λon:Nat → Dated. λd:Nat. fold [Dated] {item=succ d, day=d, next=λ_:Unit. on (succ d)});
(λf:Feed. (unfold [Feed] ((unfold [Feed] f).next unit)).item) (daily 10);
//= 12

// A binary method has X left of an arrow, where it would need Y <: X.
:sub μX. {day:Nat, same:X → Bool} <: μY. {same:Y → Bool};
//= false

// The two sides must unfold in step.
:sub μX. Nat → Nat → X <: μY. Nat → Y;
//= false
