// system: untyped
// strategy: need
// By need, an argument is evaluated at most once. An endless list costs only what is read of it.

Y = λf. (λw. f (w w)) (λw. f (w w));
link = λfirst rest ask. ask first rest;
evensFrom = Y (λgo n. link n (go (succ (succ n))));
at = Y (λgo i list. list (λfirst rest. if iszero i then first else go (pred i) rest));
at 21 (evensFrom 0);
//= 42
