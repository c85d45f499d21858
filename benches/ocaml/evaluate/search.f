// system: equirec+arithmetic+match
// Builds binary search trees, and adds up their heights.
Tree = Rec T. <tip:Unit, fork:{T, Nat, T}>;
tip = <tip=unit> as Tree;
fork = λl:Tree. λn:Nat. λr:Tree. <fork={l, n, r}> as Tree;
insert = fix (λinsert:Nat -> Tree -> Tree. λx:Nat. λt:Tree. match t with
    <tip=_> ==> fork t x t
  | <fork={l, n, r}> ==> if x < n then fork (insert x l) n r else fork l n (insert x r));
height = fix (λheight:Tree -> Nat. λt:Tree. match t with
    <tip=_> ==> 0
  | <fork={l, _, r}> ==> let a = height l in let b = height r in 1 + (if a < b then b else a));
grow = fix (λgrow:Nat -> Nat -> Tree -> Tree. λk:Nat. λx:Nat. λt:Tree.
  if k == 0 then t else grow (k - 1) (if x < 3821 then x + 6186 else x - 3821) (insert x t));
rounds = fix (λrounds:Nat -> Nat -> Nat. λk:Nat. λsum:Nat. if k == 0 then sum else rounds (k - 1) (sum + height (grow 4000 k tip)));
rounds 120 0;
//= 4080
