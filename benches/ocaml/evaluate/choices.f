// system: system-f+arithmetic
// Pythagorean triples, in a monad of choices that passes continuations.
Many = ∀R. (Nat -> R -> R) -> R -> R;
one = λn:Nat. λR. λk:Nat -> R -> R. λr:R. k n r;
none = λR. λk:Nat -> R -> R. λr:R. r;
bind = λm:Many. λf:Nat -> Many. λR. λk:Nat -> R -> R. λr:R. m [R] (λn:Nat. λr:R. f n [R] k r) r;
range = fix (λrange:Nat -> Nat -> Many. λlow:Nat. λhigh:Nat. λR. λk:Nat -> R -> R. λr:R.
  if high < low then r else range (low + 1) high [R] k (k low r));
triples = λn:Nat. bind (range 1 n) (λc:Nat. bind (range 1 c) (λb:Nat. bind (range 1 b) (λa:Nat.
  if a * a + b * b == c * c then one c else none)));
triples 330 [Nat] (λ_:Nat. λcount:Nat. count + 1) 0;
//= 235
