// system: fsub
// Bounded quantification, by the kernel rule (TAPL 26 and 28).

Job = {done:Bool};

// With plain subtyping the result forgets its other fields. A bounded variable remembers them.
pending = ΛJ<:Job. λa:J. λb:J. if a.done then b else a;
//: All J<:Job. J -> J -> J
(pending [{done:Bool, id:Nat}] {done=true, id=1} {done=false, id=2}).id;
//= 2
pending [Nat];
//! type

// A bounded existential shows part of what it hides.
{Ticket, desk} = {*{done:Bool, id:Nat}, {issue={done=false, id=77}, number=λt:{id:Nat}. t.id}}
  as {∃T<:Job, {issue:T, number:T → Nat}};
{desk.issue.done, desk.number desk.issue};
//= {false, 77}
desk.issue.id;
//! type

// The kernel rule compares quantifiers only if their bounds are the same.
:sub ∀J<:Top. J → J <: ∀J<:Job. J → J;
//= false

// The book's OCaml checkers answer each of the rest otherwise.

// Joins look under quantifiers, and through a variable to its bound.
:join ∀X. X → {id:Nat, key:X}, ∀X. X → {key:X, done:Bool};
//: All X. X -> {key:X}
Urgent <: {done:Bool, due:Nat};
:join Urgent, {due:Nat, id:Nat};
//: {due:Nat}

// A hidden type that would escape is replaced by its bound. A cell of it can then only be read.
sealed = {*Job, {done=true}} as {∃T<:Job, T};
let {T, t} = sealed in t;
//: Job
:type let {T, t} = sealed in ref t;
//: Source Job

// `Bot` is below every universal type too.
λnever:Bot. never [Job];
//: Bot -> Bot
