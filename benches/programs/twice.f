// system: dot
// Wraps a number in an object and takes it out again, 2^8 times, through a path-dependent `twice`.
let number = new { type A = Nat } in
let twice = (t: {type A}) => (f: t.A -> t.A) => (x: t.A) => f (f x) in
let through = (n: Nat) => (new { item = n }).item in
let four = (f: Nat -> Nat) => twice number (twice number f) in
(four (four (four (four through))) 7 : Nat)
