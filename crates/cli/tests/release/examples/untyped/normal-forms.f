// system: untyped
// strategy: normal
// Normal order reduces under λ too, and finds a normal form whenever there is one (TAPL 5.1).

import "church.f";

add two two;
//= lambda step. lambda start. step (step (step (step start)))

// `:equiv` compares normal forms.
:equiv multiply two three == add three three;
//= true
:equiv power two three == power three two;
//= false

// The numeral 27 has two λs, 27 applications and 28 variables.
:size power three three;
//= 57

// `y/` declares a free variable. Substitution renames a binder that would capture it.
y/;
(λx. λy. x y) y;
//= lambda y'. y y'

// A term is convertible with itself, even if it has no normal form.
:equiv (λx. x x) (λx. x x) == (λz. z z) (λz. z z);
//= true
