// system: sub
// The type that `raise` carries can be chosen, and chosen again, until something relies on it.

exception Bool;
exception String;
try raise "full" with reason ==> reason;
//= "full"
exception Nat;
//! type

// An injection can be ascribed a larger type.
inl 1 as Nat + Bot as Top + Bool;
//: Top + Bool
