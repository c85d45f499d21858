// system: untyped
// Data as functions (TAPL 5.2). Each value is the choice or the loop that it drives.

// A boolean picks one of two things.
yes = λa b. a;
no = λa b. b;
not = λp. p no yes;
both = λp q. p q p;
toBool = λp. p true false;
toBool (both yes (not no));
//= true

// A numeral repeats a step.
none = λstep start. start;
next = λn step start. step (n step start);
add = λm n. m next n;
multiply = λm n step. m (n step);
power = λbase n. n base;
toNat = λn. n (λk. succ k) 0;
two = next (next none);
three = next two;
toNat (add (multiply two three) (power three two));
//= 15

// A pair hands both parts to whoever asks. The predecessor drags the last numeral along in one.
pair = λa b ask. ask a b;
previous = λn. n (λp. pair (p no) (next (p no))) (pair none none) yes;
toNat (previous three);
//= 2

// A list is its own fold. A definition may take a built-in name, such as these two.
nil = λjoin end. end;
cons = λx rest join end. join x (rest join end);
toNat (cons three (cons two (cons two nil)) add none);
//= 7

// Recursion comes from self-application. By value, the `λv` keeps it from running ahead.
fix = λf. (λself. self self) (λself. f (λv. self self v));
triangle = fix (λagain n. n (λ_ _. add n (again (previous n))) (λ_. none) {});
toNat (triangle (add two two));
//= 10
