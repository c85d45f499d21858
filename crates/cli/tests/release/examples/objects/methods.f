// system: objects
// Abadi and Cardelli's objects. A method binds self with ς, and an update makes a new object.

Timer = [left:Nat, expired:Bool];
timer = [left = 2, expired = ς(t:Timer) iszero t.left];
//: Timer

// A method sees the object that it is selected from, with all updates so far.
{timer.expired, (timer.left := 0).expired, timer.left};
//= {false, true, 2}
(timer.expired <= sigma(t:Timer) iszero (pred (pred t.left))).expired;
//= true

// A plain member is invariant. One marked + can only be selected, and one marked - only updated.
:sub Timer <: [left:Top];
//= false
:sub Timer <: [left+:Top, expired-:Bot];
//= true
λview:[left+:Nat]. view.left := 9;
//! type
λknob:[left-:Nat]. knob.left;
//! type

// An object is selected from as a record is, but a pattern matches only a record.
let {a=x} = [a = 1] in x;
//! type

// A hidden type is promoted away inside a recursive type too.
:type lambda p:{Some X<:Nat, X}. let {X,x} = p in fold [Rec Y. {X}] {x};
//: {Some X<:Nat, X} -> (Rec Y. {Nat})
