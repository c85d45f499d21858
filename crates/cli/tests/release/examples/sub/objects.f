// system: sub
// Imperative objects with open recursion (TAPL 18). An object is a record of methods that share a hidden state.

Tank = {level:Unit → Nat, pour:Unit → Unit, fill:Nat → Unit};
State = {litres:Ref Nat};

// A class takes the state and `self`, the finished object. `self` is delayed, for it does not exist yet.
// `fill` pours through `self`, so it will use the `pour` of whichever subclass the object has.
tankClass = λs:State. λself:Unit → Tank. λ_:Unit.
  {level = λ_:Unit. !(s.litres),
   pour = λ_:Unit. s.litres := succ (!(s.litres)),
   fill = λn:Nat. if iszero n then unit else ((self unit).pour unit; (self unit).fill (pred n))} as Tank;
newTank = λ_:Unit. fix (tankClass {litres = ref 0}) unit;
//: Unit -> Tank

// The subclass adds a field and a method, overrides `pour`, and inherits the rest from `super`.
Metered = {level:Unit → Nat, pour:Unit → Unit, fill:Nat → Unit, bill:Unit → Nat};
meteredClass = λs:{litres:Ref Nat, cents:Ref Nat}. λself:Unit → Metered. λ_:Unit.
  let super = tankClass s self unit in
  {level = super.level,
   pour = λ_:Unit. (s.cents := succ (succ (!(s.cents))); super.pour unit),
   fill = super.fill,
   bill = λ_:Unit. !(s.cents)} as Metered;
newMetered = λ_:Unit. fix (meteredClass {litres = ref 0, cents = ref 0}) unit;

// Code for tanks works on both.
:sub Metered <: Tank;
//= true
topUp = λt:Tank. (t.fill 3; t.pour unit; t.level unit);
topUp (newTank unit);
//= 4
metered = newMetered unit;
topUp metered;
//= 4

// All four litres were billed: the inherited `fill` called the new `pour`.
metered.bill unit;
//= 8
