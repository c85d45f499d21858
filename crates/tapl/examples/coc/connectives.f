// system: coc
// A proposition is a type, and a proof is a term of it. Each connective says how it is used.

False = Pi C:*. C;
Not = lambda A:*. A -> False;
And = lambda (A B:*). Pi C:*. (A -> B -> C) -> C;
Or = lambda (A B:*). Pi C:*. (A -> C) -> (B -> C) -> C;
Exists = lambda (A:*) (P:A -> *). Pi C:*. (Pi x:A. P x -> C) -> C;
//: Pi A:*. (A -> *) -> *

both : Pi (A B:*). A -> B -> And A B = lambda (A B:*) (a:A) (b:B) (C:*) (use:A -> B -> C). use a b;
left : Pi (A B:*). A -> Or A B = lambda (A B:*) (a:A) (C:*) (l:A -> C) (r:B -> C). l a;
right : Pi (A B:*). B -> Or A B = lambda (A B:*) (b:B) (C:*) (l:A -> C) (r:B -> C). r b;

de_morgan : Pi (A B:*). Not (Or A B) -> And (Not A) (Not B) =
  lambda (A B:*) (neither:Not (Or A B)).
    both (Not A) (Not B) (lambda a:A. neither (left A B a)) (lambda b:B. neither (right A B b));

// The excluded middle has no proof, but it cannot be refuted.
irrefutable : Pi A:*. Not (Not (Or A (Not A))) =
  lambda (A:*) (deny:Not (Or A (Not A))). deny (right A (Not A) (lambda a:A. deny (left A (Not A) a)));

no_witness : Pi (A:*) (P:A -> *). (Pi x:A. Not (P x)) -> Not (Exists A P) =
  lambda (A:*) (P:A -> *) (none:Pi x:A. Not (P x)) (some:Exists A P). some False none;

// Write a proof a little at a time. The hole says that it needs `And B A`, and lists `a` and `b` among what it has.
swap : Pi (A B:*). And A B -> And B A = lambda (A B:*) (p:And A B). p (And B A) (lambda (a:A) (b:B). ?);
//! type

// `Sigma` is a stronger `Exists`: its witness can be taken out, and the type of the proof mentions it.
:type lambda (A:*) (P:A -> *) (some:Sigma x:A. P x). some.2;
//: Pi A:*. Pi P:A -> *. Pi some:(Sigma x:A. P x). P some.1
