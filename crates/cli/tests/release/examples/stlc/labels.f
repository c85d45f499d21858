// system: stlc
// Labels of records and variants. The book's OCaml checkers answer each of these otherwise.

Light = <red:Unit, amber:Unit, green:Unit>;

// A `case` must cover every label, or it could get stuck.
λl:Light. case l of <red=_> ==> false | <green=_> ==> true;
//! type

// A label names one field.
{hour=9, minute=30, hour=21};
//! syntax

// The order of labels means nothing in a type.
:equiv Light == <green:Unit, amber:Unit, red:Unit>;
//= true

// A large numeral is a number, not a deep term.
succ 2999999;
//= 3000000
