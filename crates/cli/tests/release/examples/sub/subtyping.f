// system: sub
// Subtyping, joins and meets (TAPL 15 and 16). Try `tapl translate --to coercions` on this file.

Named = {name:String};
Pet = {name:String, legs:Nat};

// More fields make a smaller type, and a function may ask for less than it is given.
(λn:Named. n.name) {legs=4, name="Rex"};
//= "Rex"
:sub Named → Pet <: Pet → Named;
//= true
:sub Pet → Nat <: Named → Nat;
//= false

// A conditional has the join of its branches.
if true then {name="Rex", legs=4} else {name="Nemo", fins=7};
//: {name:String}
:meet {legs:Nat}, {fins:Nat};
//: {legs:Nat, fins:Nat}
:join Nat, Bool;
//: Top

// A reference is invariant. The right to read it is covariant, and the right to write it contravariant.
:sub Ref Pet <: Ref Named;
//= false
kennel = ref ({name="Rex", legs=4} as Pet);
(kennel as Sink {name:String, legs:Nat, age:Nat}) := {name="Tom", legs=3, age=9};
(!(kennel as Source Named)).name;
//= "Tom"
