// system: exceptions
// Exceptions that carry values (TAPL 14.3). A handler is a function, and `try` applies it to what was raised.

withdraw = fix (λwithdraw:Nat → Nat → Nat. λbalance:Nat. λamount:Nat.
  if iszero amount then balance
  else if iszero balance then raise amount
  else withdraw (pred balance) (pred amount));
overdrawn = λshort:Nat. {left=0, short=short};

// The type is the join of the body's and of the handler's result.
try {left=withdraw 9 4} with overdrawn;
//= {left=5}
//: {left:Nat}
try {left=withdraw 4 9} with overdrawn;
//= {left=0, short=5}

// The handler is not evaluated until it is needed.
alarms = ref 0;
guard = λamount:Nat. try withdraw 4 amount with (alarms := succ (!alarms); λ_:Top. 0);
{guard 1, guard 6, guard 2, !alarms};
//= {3, 0, 2, 1}

// A handler may raise in its turn, for the next one out.
try (try withdraw 0 2 with λshort:Nat. raise (succ short)) with λshort:Nat. short;
//= 3

// `error` carries nothing to apply a handler to, so nothing catches it.
try succ error with overdrawn;
//= error

// A handler must take whatever can be raised.
try withdraw 1 2 with 0;
//! type
try withdraw 1 2 with λu:Unit. 0;
//! type
