// system: objects
// Binary trees whose binary methods can be inherited, after Abadi and Cardelli's A Theory of Objects.

// A protocol is an operator over the type of self, and an object type is its fixed point.
Tree T = [bare:Bool, left:T, right:T, beside:T → T];
Weighted T = [bare:Bool, left:T, right:T, beside:T → T, weight:Nat];
Self P::*=>* = μT. P T;

// `beside` takes a tree of its own type, so weighted trees are not trees. But the protocols are related.
:sub Self Weighted <: Self Tree;
//= false
:sub Weighted <: Tree;
//= true

// So a class keeps each method as a function of self, for every protocol below its own.
TreeClass = [new+:Self Tree, child+:∀P<:Tree. Self P → Self P, beside+:∀P<:Tree. Self P → Self P → Self P];
treeClass = [
  child = ΛP<:Tree. λme:Self P. me,
  beside = ΛP<:Tree. λme:Self P. λother:Self P.
    fold [Self P] ((((unfold me).left := me).right := other).bare := false),
  new = ς(class:TreeClass) fold [Self Tree] [
    bare = true,
    left = ς(t:Tree (Self Tree)) class.child [Tree] (fold [Self Tree] t),
    right = ς(t:Tree (Self Tree)) class.child [Tree] (fold [Self Tree] t),
    beside = ς(t:Tree (Self Tree)) class.beside [Tree] (fold [Self Tree] t)]];
sprout = treeClass.new;
(unfold ((unfold sprout).beside sprout)).bare;
//= false

// The subclass inherits `child` and `beside` as they are. Their types fit by the full rule for quantifiers.
WeightedClass =
  [new+:Self Weighted, child+:∀P<:Weighted. Self P → Self P, beside+:∀P<:Weighted. Self P → Self P → Self P];
weightedClass = [
  child = treeClass.child,
  beside = treeClass.beside,
  new = ς(class:WeightedClass) fold [Self Weighted] [
    bare = true,
    weight = 0,
    left = ς(t:Weighted (Self Weighted)) class.child [Weighted] (fold [Self Weighted] t),
    right = ς(t:Weighted (Self Weighted)) class.child [Weighted] (fold [Self Weighted] t),
    beside = ς(t:Weighted (Self Weighted)) class.beside [Weighted] (fold [Self Weighted] t)]];
//: WeightedClass

// The inherited method takes and gives weighted trees, and no weight is lost.
weighing = λn:Nat. fold [Self Weighted] ((unfold weightedClass.new).weight := n);
both = unfold ((unfold (weighing 3)).beside (weighing 8));
{both.bare, (unfold both.left).weight, (unfold both.right).weight};
//= {false, 3, 8}
both.beside sprout;
//! type
