// system: untyped
// strategy: normal
// 9! on Church numerals, by iterating on a pair.
pair = \a. \b. \k. k a b;
next = \n. \s. \z. s (n s z);
one = \s. \z. s z;
three = next (next one);
factorial = \n. n (\p. p (\k. \f. pair (next k) (\s. k (f s)))) (pair one one) (\k. \f. f);
:size factorial (\s. three (three s));
//= 725763
