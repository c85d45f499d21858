// system: isorec
// Iso-recursive types (TAPL 20.2). A recursive type and its unfolding differ, and `fold` and `unfold` go between them.

Items = μL. <done:Unit, more:{Nat, L}>;
Layer = <done:Unit, more:{Nat, Items}>;
:equiv Items == Layer;
//= false
done = fold [Items] (<done=unit> as Layer);
more = λn:Nat. λrest:Items. fold [Items] (<more={n, rest}> as Layer);
//: Nat -> Items -> Items
last = fix (λlast:Nat → Items → Nat. λseen:Nat. λl:Items.
  case unfold [Items] l of <done=_> ⇒ seen | <more=p> ⇒ last p.1 p.2);
last 0 (more 4 (more 6 done));
//= 6

// A stream has no end, so its rest waits under a λ.
Stream = Rec S. {now:Nat, later:Unit → S};
iterate = λf:Nat → Nat. fix (λfrom:Nat → Stream. λn:Nat. fold [Stream] {now=n, later=λ_:Unit. from (f n)});
prefix = fix (λprefix:Nat → Stream → Items. λn:Nat. λs:Stream.
  if iszero n then done else let {now=x, later=rest} = unfold [Stream] s in more x (prefix (pred n) (rest unit)));
last 0 (prefix 5 (iterate (λn:Nat. succ (succ (succ n))) 1));
//= 13

// A stream must be unfolded before it is read.
λs:Stream. s.now;
//! type
