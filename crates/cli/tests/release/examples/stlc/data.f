// system: stlc
// The forms of TAPL 11: records, patterns, sums, variants, lists and recursion.

plus = fix (λplus:Nat → Nat → Nat. λm:Nat. λn:Nat. if iszero m then n else succ (plus (pred m) n));
//: Nat -> Nat -> Nat

// `S * T` is a record with the labels 1 and 2. A pattern may leave fields out.
Segment = {name:String, ends:Nat * Nat};
//:: *
let {ends={from, to}} = {ends={3, 4}, name="short"} as Segment in plus from to;
//= 7

// A sum says which of two things it holds.
checkedPred = λn:Nat. if iszero n then inl unit as Unit + Nat else inr (pred n) as Unit + Nat;
//: Nat -> Unit + Nat
case checkedPred 6 of inl _ ==> 0 | inr n ==> n;
//= 5

// A variant does so by labels.
Move = <stay:Unit, forward:Nat>;
distance = λm:Move. case m of <stay=_> ==> 0 | <forward=n> ==> n;
//: Move -> Nat

journey = cons[Move] (<forward=2> as Move) (cons[Move] (<stay=unit> as Move) (cons[Move] (<forward=9> as Move) nil[Move]));
letrec total:List Move → Nat = λl:List Move.
  if isnil[Move] l then 0 else plus (distance (head[Move] l)) (total (tail[Move] l))
in total journey;
//= 11
head[Move] nil[Move];
//! runtime

// `fix` at a record type gives mutual recursion.
turns = fix (λt:{mine:Nat → String, yours:Nat → String}.
  {mine = λn:Nat. if iszero n then "mine" else t.yours (pred n),
   yours = λn:Nat. if iszero n then "yours" else t.mine (pred n)});
turns.mine 5;
//= "yours"
