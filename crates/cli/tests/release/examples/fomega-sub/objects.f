// system: fomega-sub
// Purely functional objects (TAPL 32). A message returns a new object, and keeps all of the old one's type.

// An interface is an operator from the hidden state to the methods.
Object M::*=>* = {∃S, {state:S, methods:M S}};
Dial S = {read:S → Nat, turn:S → S};
Stoppable S = {read:S → Nat, turn:S → S, stop:S → S};
:sub Stoppable <: Dial;
//= true
:sub Dial <: Top[* => *];
//= true

// The bound is on the interface, so what comes back from `turn` can still be stopped.
read = ΛM<:Dial. λo:Object M. let {S, b} = o in b.methods.read b.state;
turn = ΛM<:Dial. λo:Object M. let {S, b} = o in {*S, {state=b.methods.turn b.state, methods=b.methods}} as Object M;
//: All M<:Dial. Object M -> Object M
stop = ΛM<:Stoppable. λo:Object M.
  let {S, b} = o in {*S, {state=b.methods.stop b.state, methods=b.methods}} as Object M;

// A class works on any state with its fields. `<-` replaces a field marked #, and keeps those that it does not know.
dialClass = ΛS<:{#angle:Nat}. {read=λs:S. s.angle, turn=λs:S. s <- angle = succ s.angle} as Dial S;
State = {#angle:Nat, #stopped:Bool};
stoppableClass = ΛS<:State. let super = dialClass [S] in
  {read=super.read, turn=λs:S. if s.stopped then s else super.turn s, stop=λs:S. s <- stopped = true} as Stoppable S;

dial = {*State, {state={#angle=0, #stopped=false}, methods=stoppableClass [State]}} as Object Stoppable;
turned = turn [Stoppable] (turn [Stoppable] dial);
{read [Dial] dial, read [Dial] turned, read [Dial] (turn [Dial] (stop [Stoppable] turned))};
//= {0, 2, 2}

// The book's OCaml checkers accept both of these.

// A field that can be replaced is invariant, or a string could be put where a number is read.
:sub {#angle:Nat} <: {#angle:Top};
//= false

// A plain variable ranges over proper types, not operators.
(ΛS. unit) [Dial];
//! kind
