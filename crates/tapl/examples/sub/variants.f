// system: sub
// With subtyping a tag needs no annotation (TAPL Figure 15-5): it has the variant type of its one case.

<idle=unit>;
//: <idle:Unit>
state = λn:Nat. if iszero n then <idle=unit> else <busy=n>;
//: Nat -> <idle:Unit, busy:Nat>
case state 3 of <idle=_> ==> 0 | <busy=n> ==> n | <broken=_> ==> 99;
//= 3
(λs:<idle:Unit>. 0) <busy=1>;
//! type
