// system: untyped
// strategy: name
// By name, an argument is passed as it is written (TAPL 5.1).

forever = (λw. w w) (λw. w w);
(λunused. 1) forever;
//= 1
(λn. λ_. n) (pred 5);
//= lambda _. pred 5

// So the plain fixed-point combinator works.
Y = λf. (λw. f (w w)) (λw. f (w w));
Y (λhalve n. if iszero (pred n) then 0 else succ (halve (pred (pred n)))) 9;
//= 4
