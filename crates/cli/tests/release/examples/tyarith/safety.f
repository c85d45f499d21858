// system: tyarith
// Types for booleans and numbers (TAPL 8). Try `tapl derive` on this file.

if iszero 4 then 0 else pred 4;
//= 3
//: Nat
:type iszero (succ 8);
//: Bool

// This would get stuck, and the checker refuses it.
pred (iszero 2);
//! type

// This would not get stuck, and is refused all the same: the checker does not run the condition.
if false then true else 5;
//! type
