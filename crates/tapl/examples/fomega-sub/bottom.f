// system: fomega-sub
// The least operator of a kind, and so whatever lies below it, is below every operator of that kind.

Never <: Bot;
Empty <: λA. Bot;
Box :: * => *;
Pair :: * => * => *;
:sub λA. Never <: Box;
//= true
:sub λA. Empty {A} <: Box;
//= true
:sub λA. λB. Never <: Pair;
//= true
:sub λA. Never <: Pair Nat;
//= true
:sub λA. Nat <: Box;
//= false
