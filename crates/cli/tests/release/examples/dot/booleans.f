// system: dot
// Church booleans in a module that hides what they are.

// A type argument is an object with a type member.
numbers = new { type T = Nat };

Chooser = { choose: (r: { type T }) -> r.T -> r.T -> r.T };

Logic = { m =>
  type Truth <: Chooser;
  yes: m.Truth;
  no: m.Truth;
  not: m.Truth -> m.Truth;
  both: m.Truth -> m.Truth -> m.Truth
};

logic = (new { m =>
  type Truth = Chooser;
  truths = new { type T = m.Truth };
  yes = new { choose = (r: { type T }) => (first: r.T) => (second: r.T) => first };
  no = new { choose = (r: { type T }) => (first: r.T) => (second: r.T) => second };
  not = (p: m.Truth) => p.choose m.truths m.no m.yes;
  both = (p: m.Truth) => (q: m.Truth) => p.choose m.truths q m.no
} : Logic);

digit = (p: logic.Truth) => (p.choose numbers 1 0 : Nat);
//: logic.Truth -> Nat
digit (logic.not logic.no);
//= 1
digit (logic.both logic.yes (logic.not logic.yes));
//= 0

// Outside the module, `Truth` has no lower bound: nobody can add a third truth value.
digit (new { choose = (r: { type T }) => (first: r.T) => (second: r.T) => first });
//! type

// The same module under another name has other truths.
other = logic;
digit other.yes;
//! type
