// system: untyped
// strategy: applicative
// Applicative order normalises a function and its argument before the call.

λa. (λtwice. twice (twice a)) (λb. (λc. {c}) b);
//= lambda a. {{a}}
