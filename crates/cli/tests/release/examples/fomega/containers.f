// system: fomega
// Higher-order polymorphism (TAPL 30): a term may take an operator.

Mappable F::*=>* = ∀A. ∀B. (A → B) → F A → F B;
//:: (* => *) => *
Both A = {A, A};
mapBoth = (ΛA. ΛB. λf:A → B. λp:Both A. {f p.1, f p.2}) as Mappable Both;
Lazy A = Unit → A;
mapLazy = (ΛA. ΛB. λf:A → B. λl:Lazy A. λ_:Unit. f (l unit)) as Mappable Lazy;

// If two containers can be mapped over, so can one inside the other.
nest = ΛF::*=>*. ΛG::*=>*. λouter:Mappable F. λinner:Mappable G.
  (ΛA. ΛB. λf:A → B. outer [G A] [G B] (inner [A] [B] f)) as Mappable (λA. F (G A));
nest [Lazy] [Both] mapLazy mapBoth [Nat] [Bool] (λn:Nat. iszero n) (λ_:Unit. {0, 1}) unit;
//= {true, false}

// A package may hide an operator.
{Box, box} = {*Lazy, {wrap=ΛA. λa:A. λ_:Unit. a, open=ΛA. λl:Lazy A. l unit}}
  as {∃F::*=>*, {wrap:∀A. A → F A, open:∀A. F A → A}};
box.open [Nat] (box.wrap [Nat] 6);
//= 6
box.wrap [Nat] 6 unit;
//! type
