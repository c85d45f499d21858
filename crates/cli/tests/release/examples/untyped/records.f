// system: untyped
// The untyped calculus also has `let`, records, strings and floats.

let box = {label="tea", side=1.5} in {box.label, timesfloat box.side box.side};
//= {"tea", 2.25}
{10, {20, 30},}.2.1;
//= 20

// Nothing checks a projection beforehand.
{width=3}.height;
//= {width=3}.height
