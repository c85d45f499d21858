// system: recon+control
// The types of control operators are theorems of classical logic.

// Peirce's law.
callcc = λf. letcc k in f (λx. throw x to k);
//: ((A -> B) -> A) -> A
callcc (λreturn. succ (return 6));
//= 6

// A `letcc` is no value, so its type is not generalised.
let same = λx. x in {same 1, same true};
//= {1, true}
let same = letcc k in λx. x in {same 1, same true};
//! type
