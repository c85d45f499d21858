// system: fj
// The three kinds of cast, and why the stupid one must be well-typed (TAPL 19.4).

class Fruit extends Object { Fruit() { super(); } }
class Fig extends Fruit { Fig() { super(); } }
class Lime extends Fruit { Lime() { super(); } }
class Basket extends Object {
  Fruit top;
  Basket(Fruit top) { super(); this.top = top; }
}

// An upcast forgets, and changes only the type.
(Fruit) new Fig();
//= new Fig()
//: Fruit

// A downcast is checked when it runs.
(Fig) new Basket(new Fig()).top;
//= new Fig()
//: Fig
(Fig) new Basket(new Lime()).top;
//! runtime

// That term steps to this one. Java refuses it, but preservation needs it to have a type, so it gets a warning.
:type (Fig) new Lime();
//: Fig

// Without a cast, a `Fruit` is no `Fig`, and an `Object` no `Fruit`.
:sub Fruit <: Fig;
//= false
new Basket((Object) new Fig());
//! type
