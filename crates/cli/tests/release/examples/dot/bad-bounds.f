// system: dot
// A type member whose lower bound is not below its upper bound proves something false.

Proof = { type Step >: Nat <: Nat -> Nat };

// Given such an object, a number is a function: Nat <: p.Step <: Nat -> Nat.
misuse = (p: Proof) => (7 : p.Step) 0;
//: Proof -> Nat

// That is safe, for no object has the type. A definition gives both bounds at once.
misuse (new { type Step = Nat });
//! type
new (p: Proof) { type Step = Nat };
//! type

// Each half of an intersection can have good bounds while the whole has not.
halves = (p: { type Step >: Nat } & { type Step <: Nat -> Nat }) => (7 : p.Step) 0;

// A field can claim the type by never ending. But types are selected only from variables,
// and a variable is bound only once its term has ended, so the claim is never used.
liar = new { s => proof: Proof = s.proof; honest = 1 };
liar.honest;
//= 1
:type misuse liar.proof;
//: Nat
(n: liar.proof.Step) => n;
//! syntax
