// system: fj
// A visitor over trees. The classes refer to each other, and a subclass changes one case through `this`.

class Tree extends Object {
  Tree() { super(); }
  Tree accept(Copy visitor) { return visitor.tip(this); }
}
class Bud extends Tree { Bud() { super(); } }
class Fork extends Tree {
  Tree left;
  Tree right;
  Fork(Tree left, Tree right) { super(); this.left = left; this.right = right; }
  Tree accept(Copy visitor) { return visitor.fork(this.left.accept(visitor), this.right.accept(visitor)); }
}

class Copy extends Object {
  Copy() { super(); }
  Tree tip(Tree tip) { return tip; }
  Tree fork(Tree left, Tree right) { return new Fork(left, right); }
  Tree twice(Tree tree) { return tree.accept(this).accept(this); }
}
class Mirror extends Copy {
  Mirror() { super(); }
  Tree fork(Tree left, Tree right) { return new Fork(right, left); }
}
class Grow extends Copy {
  Grow() { super(); }
  Tree tip(Tree tip) { return this.fork(tip, tip); }
}

new Fork(new Bud(), new Fork(new Tree(), new Bud())).accept(new Mirror());
//= new Fork(new Fork(new Bud(), new Tree()), new Bud())
//: Tree
new Mirror().twice(new Fork(new Bud(), new Tree()));
//= new Fork(new Bud(), new Tree())
:size new Grow().twice(new Bud());
//= 7

// An override keeps the type of the method.
class Picky extends Copy { Picky() { super(); } Tree tip(Bud tip) { return tip; } }
//! type
