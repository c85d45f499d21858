// system: untyped
// strategy: normal
// The mirror image of a Fibonacci tree, as its own fold.
leaf = \n. \l. l;
node = \a. \b. \n. \l. n (a n l) (b n l);
mirror = \t. \n. t (\a. \b. n b a);
three = \s. \z. s (s (s z));
tree = \depth. depth (\p. p (\a. \b. \k. k b (node a b))) (\k. k leaf leaf) (\a. \b. b);
:size mirror (tree (three three));
//= 2056915
