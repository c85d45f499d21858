// system: recon+match+arithmetic
// Nested patterns. The first arm that fits is taken.
isSorted = fix (λisSorted. λl. match l with
    cons a (cons b rest) ==> if a <= b then isSorted (cons b rest) else false
  | _ ==> true);
//: List Nat -> Bool
isSorted (cons 1 (cons 4 (cons 2 nil)));
//= false
letrec zip = λl. λr. match {l, r} with
    {cons a l, cons b r} ==> cons {a, b} (zip l r)
  | _ ==> nil
in zip (cons 1 nil) (cons true (cons false nil));
//= cons {1, true} nil
// No arm takes a list of one element.
λl. match l with nil ==> 0 | cons _ (cons _ _) ==> 2;
//! type
