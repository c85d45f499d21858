// system: system-f
// Existential types (TAPL 24). Try `tapl translate --to universals` on the commands that check.

// An abstract data type is a package that is opened once. Its clients cannot tell how a switch is kept.
Switches = {∃S, {off:S, toggle:S → S, isOn:S → Bool}};
byNumber = {*Nat, {off=1, toggle=λn:Nat. if iszero n then 1 else 0, isOn=λn:Nat. iszero n}} as Switches;
{Switch, switch} = byNumber;
//: {off:Switch, toggle:Switch -> Switch, isOn:Switch -> Bool}
switch.isOn (switch.toggle switch.off);
//= true
succ switch.off;
//! type

// An object is a package that stays shut. Each message opens it, and packs the new state.
Lamp = Some S. {state:S, toggle:S → S, isOn:S → Bool};
isOn = λlamp:Lamp. let {S, l} = lamp in l.isOn l.state;
toggle = λlamp:Lamp. let {S, l} = lamp in {*S, {state=l.toggle l.state, toggle=l.toggle, isOn=l.isOn}} as Lamp;
//: Lamp -> Lamp

// So objects with different states have one type.
desk = {*Bool, {state=false, toggle=λb:Bool. if b then false else true, isOn=λb:Bool. b}} as Lamp;
broken = {*Unit, {state=unit, toggle=λu:Unit. u, isOn=λu:Unit. false}} as Lamp;
{isOn (toggle desk), isOn (toggle broken)};
//= {true, false}

// The hidden type may not leave its scope. The book's OCaml checker crashes here.
let {S, l} = desk in l.state;
//! type
