// system: stlc+control
// Continuations: leaving early, and coming back.

// A search that leaves all its pending calls behind as soon as it meets a zero.
length = λl:List Nat. letcc[Nat] exit in
  letrec count:List Nat -> Nat = λl:List Nat.
    if isnil[Nat] l then 0 else if iszero (head[Nat] l) then throw[Nat] 0 to exit else succ (count (tail[Nat] l))
  in count l;
length (cons[Nat] 3 (cons[Nat] 5 nil[Nat]));
//= 2
length (cons[Nat] 3 (cons[Nat] 0 nil[Nat]));
//= 0

// The excluded middle. It first answers "there is no number", and takes that back when it is shown one.
Answer = Nat + Cont Nat;
middle = λ_:Unit. letcc[Answer] k in inl (letcc[Nat] refute in throw[Nat] inr refute as Answer to k) as Answer;
case middle unit of inl n ==> succ n | inr refute ==> throw[Nat] 41 to refute;
//= 42

// A loop with no `fix`: a jump goes back, and the store does not.
rounds = ref 0;
again = ref (λn:Nat. n);
let n = letcc[Nat] top in (again := (λm:Nat. throw[Nat] m to top); 3) in
(rounds := succ (!rounds); if iszero n then !rounds else (!again) (pred n));
//= 4

// That command has ended, so nothing can go back into it.
(!again) 1;
//! runtime
