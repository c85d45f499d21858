// system: sub+arithmetic
// Objects as records of methods, wrapped in decorators and used at a supertype.
Account = {deposit:Nat -> Unit, balance:Unit -> Nat};
plain = λstart:Nat. let held = ref start in {deposit = λn:Nat. held := !held + n, balance = λ_:Unit. !held};
charging = λfee:Nat. λinner:Account. {fee = fee, balance = inner.balance, deposit = λn:Nat. inner.deposit (n - fee)};
audited = λinner:Account. let uses = ref 0 in
  {uses = λ_:Unit. !uses,
   deposit = λn:Nat. (uses := !uses + 1; inner.deposit n),
   balance = λ_:Unit. (uses := !uses + 1; inner.balance unit)};
pay = fix (λpay:Account -> Nat -> Nat. λa:Account. λn:Nat. if n == 0 then a.balance unit else (a.deposit n; pay a (n - 1)));
years = fix (λyears:Nat -> Nat -> Nat. λk:Nat. λsum:Nat.
  if k == 0 then sum else years (k - 1) (pay (audited (charging 1 (plain sum))) 6));
years 800000 0;
//= 12000000
