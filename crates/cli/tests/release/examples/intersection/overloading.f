// system: intersection
// Intersections and unions (TAPL 15.7).

// An intersection of arrows is an overloaded function: the argument picks the result.
Negate = (Nat → Nat) ∧ (Bool → Bool);
λnegate:Negate. {negate 3, negate true};
//: Negate -> {Nat, Bool}
λnegate:Negate. negate "three";
//! type

// No rule introduces an intersection. A function has one if its own type is below both sides.
describe = (λ_:Top. {code=7, urgent=false}) as (Nat → {code:Nat}) /\ (String → {urgent:Bool});
{(describe 0).code, (describe "fire").urgent};
//= {7, false}

// Arrows and records distribute over an intersection.
:sub (Nat → {code:Nat}) ∧ (Nat → {urgent:Bool}) <: Nat → {code:Nat, urgent:Bool};
//= true

// The join of two types is their union, which allows what both sides allow.
shape = if true then {area=9, side=3} else {area=12, radius=2};
//: {area:Nat, side:Nat} \/ {area:Nat, radius:Nat}
shape.area;
//= 9
shape.side;
//! type
:sub Nat <: Bool ∨ Nat;
//= true

// A fixed point may rest on several parts of an intersection at once.
:type λf:({b:Nat} → {a:Nat}) ∧ ({a:Nat} → {b:Nat}). (fix f).b;
//: ({b:Nat} -> {a:Nat}) /\ ({a:Nat} -> {b:Nat}) -> Nat
λf:(Nat → Nat) ∨ (Bool → Bool). fix f;
//! type
