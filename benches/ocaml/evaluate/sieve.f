// system: equirec+arithmetic
// Primes, from a stream that is filtered again for each.
Stream = Rec S. Unit -> {Nat, S};
from = fix (λfrom:Nat -> Stream. λn:Nat. λ_:Unit. {n, from (n + 1)});
strike = fix (λstrike:Nat -> Nat -> Stream -> Stream. λstep:Nat. λnext:Nat. λs:Stream. λ_:Unit.
  let {n, rest} = s unit in
  if n < next then {n, strike step next rest}
  else if n == next then strike step (next + step) rest unit
  else strike step (next + step) (λ_:Unit. {n, rest}) unit);
prime = fix (λprime:Nat -> Stream -> Nat. λk:Nat. λs:Stream.
  let {p, rest} = s unit in if k == 1 then p else prime (k - 1) (strike p (p * p) rest));
prime 3500 (from 2);
//= 32609
