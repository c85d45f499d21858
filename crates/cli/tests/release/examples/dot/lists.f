// system: dot
// Covariant lists. The type of the elements is a member, and `& { type Elem <: T }` says "of T".

seq = (new { m =>
  type List = { l =>
    type Elem;
    match: (r: { type T }) -> r.T -> (l.Elem -> m.List & { type Elem <: l.Elem } -> r.T) -> r.T
  };
  empty = new {
    type Elem = Nothing;
    match = (r: { type T }) => (ifEmpty: r.T) => (otherwise: Any) => ifEmpty
  };
  push = (e: { type T }) => (first: e.T) => (rest: m.List & { type Elem <: e.T }) => new {
    type Elem = e.T;
    match = (r: { type T }) => (ifEmpty: r.T) => (otherwise: e.T -> m.List & { type Elem <: e.T } -> r.T) =>
      otherwise first rest
  }
} : { m =>
  type List <: { l =>
    type Elem;
    match: (r: { type T }) -> r.T -> (l.Elem -> m.List & { type Elem <: l.Elem } -> r.T) -> r.T
  };
  empty: m.List & { type Elem = Nothing };
  push: (e: { type T }) -> e.T -> m.List & { type Elem <: e.T } -> m.List & { type Elem = e.T }
});

numbers = new { type T = Nat };
Numbers = seq.List & { type Elem <: Nat };

// A field that selects itself needs its type written.
walk = new { w =>
  last: Nat -> Numbers -> Nat = (default: Nat) => (list: Numbers) => list.match numbers default w.last
};

primes = seq.push numbers 2 (seq.push numbers 3 (seq.push numbers 5 seq.empty));
walk.last 0 primes;
//= 5
walk.last 0 seq.empty;
//= 0

// A list of numbers is a list of anything, but not the other way round.
mixed = seq.push (new { type T = Any }) walk primes;
walk.last 0 mixed;
//! type
:sub Numbers <: seq.List & { type Elem <: Any };
//= true
