// system: fsub-full
// Bounded quantification, by the full rule (TAPL 26.2). Bounds are contravariant, as parameters are.

Job = {done:Bool};
:sub ∀J<:Top. J → J <: ∀J<:Job. J → J;
//= true
:sub ∀J<:Job. J → J <: ∀J<:Top. J → J;
//= false

// So a function on all types serves where one on jobs is wanted.
(λkeep:∀J<:Job. J → J. (keep [Job] {done=true}).done) (ΛX. λx:X. x);
//= true

// The price is that subtyping is undecidable (TAPL 28.5). Where the search has no end, the checker gives up
// with an error of class `limit`.
