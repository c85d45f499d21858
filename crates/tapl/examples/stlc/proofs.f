// system: stlc
// Propositions as types, and proofs as programs (TAPL 9.4).
// Read → as "implies", × as "and", and + as "or". A term without `fix` or references is a proof of its type.

Rain; Wet; Slippery; Absurd;

// Implication is transitive: the proof composes two functions.
chain = λf:Rain → Wet. λg:Wet → Slippery. λr:Rain. g (f r);
//: (Rain -> Wet) -> (Wet -> Slippery) -> Rain -> Slippery

// "And" distributes over "or": the proof goes by cases.
Either = (Rain × Wet) + (Rain × Slippery);
λp:Rain × (Wet + Slippery). case p.2 of inl w ⇒ inl {p.1, w} as Either | inr s ⇒ inr {p.1, s} as Either;
//: {Rain, Wet + Slippery} -> Either

// "Not P" is P → Absurd. The excluded middle has no proof here, but it cannot be denied.
Decided = Rain + (Rain → Absurd);
λdeny:Decided → Absurd. deny (inr (λr:Rain. deny (inl r as Decided)) as Decided);
//: (Decided -> Absurd) -> Absurd

// An assumption is an axiom, and `inert` is one without a name.
raining : Rain;
:type chain inert[Rain → Wet] inert[Wet → Slippery] raining;
//: Slippery

// A fallacy is a type error: wet streets do not prove rain.
λf:Rain → Wet. λw:Wet. f w;
//! type
