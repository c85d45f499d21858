// system: arith
// Booleans and numbers, with no types (TAPL 3). Try `tapl trace` on this file.

/* A numeral stands for a chain of `succ`. /* Comments nest. */ */
succ (succ (pred 7));
//= 8
pred 0;
//= 0

// Only the chosen branch is evaluated, so the other may be nonsense.
if iszero (pred 1) then 10 else succ false;
//= 10

// A term that is no value and takes no step is stuck. Chapter 8 rules these out.
iszero (if true then false else 0);
//= iszero false

// A numeral is kept as a number, however large, up to 2^63 - 1.
pred 40000000000;
//= 39999999999
succ 9223372036854775807;
//! runtime

// Functions come with `untyped`.
lambda n. n;
//! unsupported

// A numeral that is too large is the same error whether it is computed or written.
pred 9223372036854775808;
//! runtime
