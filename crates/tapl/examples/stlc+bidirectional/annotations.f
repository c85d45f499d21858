// system: stlc+bidirectional
// One annotation for each definition is enough (Pierce and Turner, "Local type inference").

Option = <none:Unit, some:Nat>;

first = (λxs. if isnil xs then <none=unit> else <some=head xs>) as List Nat → Option;
first (cons 4 (cons 2 nil));
//= <some=4> as Option

// The annotation of a `letrec` flows into its term, and a function's parameter type into its argument.
letrec map : (Nat → Nat) → List Nat → List Nat = λf. λxs.
  if isnil xs then nil else cons (f (head xs)) (map f (tail xs))
in head (map (λn. succ n) (cons 1 nil));
//= 2

// It flows through fields, branches and bodies.
{swap=λs. case s of inl n ==> inr n | inr b ==> let c = b in inl c} as {swap:Nat + Bool → Bool + Nat};
//: {swap:Nat + Bool -> Bool + Nat}

// Nothing is expected of a term that is applied, or bound by a `let`.
(λx. x) 1;
//! type
let empty = nil in cons 1 empty;
//! type
