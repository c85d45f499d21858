// system: sub
// Joins, meets and `Bot` at their corners. The book's OCaml checkers answer each of these otherwise.

// Variants join by pooling their cases.
:join <cash:Nat>, <card:String>;
//: <cash:Nat, card:String>

// What may be either function must be given the fields that each one needs.
:join {width:Nat} → Nat, {height:Nat} → Nat;
//: {width:Nat, height:Nat} -> Nat

// No cell is both of these, so nothing but `Bot` is below them.
:meet Ref {width:Nat}, Ref {height:Nat};
//: Bot

// A term of type `Bot` can be used in any way, and each use keeps its own result type.
λnever:Bot. never := 5;
//: Bot -> Unit
λnever:Bot. case never of <cash=_> ==> {paid=true, change=2} | <card=_> ==> {paid=false};
//: Bot -> {paid:Bool}
