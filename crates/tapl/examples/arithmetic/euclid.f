// system: stlc+arithmetic
// Subtraction stops at 0, so Euclid compares first.
gcd = fix (λgcd:Nat -> Nat -> Nat. λm:Nat. λn:Nat.
  if m == n then m else if m < n then gcd m (n - m) else gcd (m - n) n);
gcd (6 * 7) (7 * 7 + 14);
//= 21
//: Nat
3 - 5;
//= 0
// A comparison gives a boolean, which is no operand of another.
(1 < 2) < 3;
//! type
