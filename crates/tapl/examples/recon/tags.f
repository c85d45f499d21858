// system: recon
// A tag without `as` takes its other cases from how it is used.

(λs. case s of <idle=_> ==> 0 | <busy=n> ==> n) <busy=2>;
//= 2
λn. if iszero n then <idle=unit> else <busy=n>;
//: Nat -> <idle:Unit, busy:Nat>
let r = ref <idle=unit> in (r := <busy=5>; case !r of <idle=_> ==> 0 | <busy=n> ==> n);
//= 5

// Each use of a polymorphic tag has cases of its own.
let found = λx. <found=x> in
  {case found 1 of <found=n> ==> n | <lost=_> ==> 0, case found true of <found=b> ==> b};
//= {1, true}

// If nothing tells more, it has just that case. A definition's type is final.
waiting = <busy=nil>;
//: <busy:List A>
if true then waiting else <idle=unit>;
//! type

// The uses must agree.
case <busy=1> of <idle=_> ==> 0;
//! type
if true then <busy=1> else <busy=true>;
//! type
let s = <busy=true> in case s of <idle=_> ==> 0 | <busy=n> ==> succ n;
//! type
(λs. {case s of <a=x> ==> x, if true then s else <b=1>}) <a=1>;
//! type
λs. if true then s else <more=s>;
//! type
