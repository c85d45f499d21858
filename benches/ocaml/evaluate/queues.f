// system: system-f
// A queue of two lists, behind an abstract type.
Queue = ∃Q. {empty:Q, push:Nat -> Q -> Q, pop:Q -> {Nat, Q}};
Lists = {front:List Nat, back:List Nat};
turn = fix (λturn:List Nat -> List Nat -> List Nat. λl:List Nat. λdone:List Nat.
  if isnil[Nat] l then done else turn (tail[Nat] l) (cons[Nat] (head[Nat] l) done));
queue = {*Lists, {
  empty = {front = nil[Nat], back = nil[Nat]},
  push = λn:Nat. λq:Lists. {front = q.front, back = cons[Nat] n q.back},
  pop = λq:Lists.
    let q = if isnil[Nat] q.front then {front = turn q.back nil[Nat], back = nil[Nat]} else q in
    {head[Nat] q.front, {front = tail[Nat] q.front, back = q.back}}}} as Queue;
let {Q, m} = queue in
letrec fill:Nat -> Q -> Q = λn:Nat. λq:Q. if iszero n then q else fill (pred n) (m.push 0 q) in
letrec rotate:Nat -> Q -> Nat = λn:Nat. λq:Q.
  let {first, rest} = m.pop q in if iszero n then first else rotate (pred n) (m.push (succ first) rest) in
rotate 6000000 (fill 100 m.empty);
//= 60000
