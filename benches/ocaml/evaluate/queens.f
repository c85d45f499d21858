// system: recon+arithmetic+match
// Counts the ways to place ten queens.
apart = λa. λb. (a - b) + (b - a);
safe = fix (λsafe. λrow. λgap. λothers. match others with
    nil ==> true
  | cons other rest ==> if other == row then false else if apart other row == gap then false else safe row (gap + 1) rest);
place = fix (λplace. λleft. λothers.
  if left == 0 then 1
  else fix (λeach. λrow. λsum.
    if row == 0 then sum
    else each (row - 1) (if safe row 1 others then sum + place (left - 1) (cons row others) else sum)) 10 0);
place 10 nil + place 10 nil + place 10 nil;
//= 2172
