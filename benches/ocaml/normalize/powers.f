// system: untyped
// strategy: normal
// The Church numeral 3 to the 13th.
three = \s. \z. s (s (s z));
plus = \m. \n. \s. \z. m s (n s z);
times = \m. \n. \s. m (n s);
thirteen = plus (times three three) (plus three (\s. s));
:size thirteen three;
//= 3188649
