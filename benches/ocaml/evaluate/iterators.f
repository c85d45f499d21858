// system: recon
// Small polymorphic functions, composed and partly applied.
compose = λf. λg. λx. f (g x);
flip = λf. λa. λb. f b a;
swap = λp:{A, B}. {p.2, p.1};
first = λf. λp:{A, B}. {f p.1, p.2};
times = fix (λtimes. λn. λf. λx. if iszero n then x else times (pred n) f (f x));
adding = λn. flip (times n) 0;
step = λk. compose swap (first (times k (λn. succ n)));
(times 1500000 (compose (step 3) (step 2)) {adding 7 (λn. succ n), 0}).1;
//= 3000007
