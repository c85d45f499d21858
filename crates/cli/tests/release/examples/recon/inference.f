// system: recon
// Type inference and let-polymorphism (TAPL 22). Try `tapl translate --to system-f` on the definitions.

// The principal type has an unknown for whatever the term leaves free.
flip = λf. λa. λb. f b a;
//: (A -> B -> C) -> B -> A -> C
map = λf. letrec go = λl. if isnil l then nil else cons (f (head l)) (go (tail l)) in go;
//: (A -> B) -> List A -> List B
head (map (λn. iszero n) (cons 0 nil));
//= true

// A `let` may be used at many types, and a parameter at one.
let twin = λx. {x, x} in {twin 1, twin "a"};
//: {{Nat, Nat}, {String, String}}
λtwin. {twin 1, twin "a"};
//! type

// No finite type is its own parameter.
λf. f f;
//! type

// A `let` is checked even if it is not used. The book's OCaml checker skips it.
let unused = iszero "zero" in unit;
//! type

// A capitalised name is an unknown of its own command. In the book's OCaml checker it lasts.
λx:T. pred x;
//: Nat -> Nat
λx:T. if x then 1 else 2;
//: Bool -> Nat

// Only values are generalised. This cell has one type, which its first use settles.
inbox = ref nil;
//: Ref (List A)
inbox := cons "hello" (!inbox);
:type inbox;
//: Ref (List String)
inbox := cons 5 nil;
//! type

// An exception has any type.
λl. if isnil l then raise 404 else head l;
//: List A -> A
