// system: fj
// Booleans and numbers as objects: dynamic dispatch does the work of `if` and of pattern matching.

class Truth extends Object {
  Truth() { super(); }
  Object choose(Object yes, Object no) { return no; }
}
class No extends Truth { No() { super(); } }
class Yes extends Truth {
  Yes() { super(); }
  Object choose(Object yes, Object no) { return yes; }
}

class Count extends Object {
  Count() { super(); }
  Count next() { return new More(this); }
  Count add(Count other) { return other; }
  Truth atMost(Count other) { return new Yes(); }
  Truth exceeds(Count other) { return new No(); }
  // Without generics, `choose` forgets the class of its arguments, and a downcast recovers it.
  Count max(Count other) { return (Count) this.atMost(other).choose(other, this); }
}
class More extends Count {
  Count rest;
  More(Count rest) { super(); this.rest = rest; }
  Count add(Count other) { return this.rest.add(other.next()); }
  Truth atMost(Count other) { return other.exceeds(this.rest); }
  Truth exceeds(Count other) { return other.atMost(this.rest); }
}

new Count().next().add(new Count().next());
//= new More(new More(new Count()))
//: Count
new Count().next().next().atMost(new Count().next());
//= new No()
//: Truth
new Count().max(new Count().next());
//= new More(new Count())
:join Yes, No;
//: Truth
