module Queue : sig type t val empty : t val push : int -> t -> t val pop : t -> int * t end = struct
  type t = { front : int list; back : int list }
  let rec turn l turned = match l with [] -> turned | n :: rest -> turn rest (n :: turned)
  let empty = { front = []; back = [] }
  let push n q = { front = q.front; back = n :: q.back }
  let pop q =
    let q = match q.front with [] -> { front = turn q.back []; back = [] } | _ :: _ -> q in
    match q.front with [] -> failwith "empty" | n :: front -> (n, { front; back = q.back })
end
let rec fill (n : int) (q : Queue.t) : Queue.t = if n = 0 then q else fill (n - 1) (Queue.push 0 q)
let rec rotate (n : int) (q : Queue.t) : int =
  let first, rest = Queue.pop q in if n = 0 then first else rotate (n - 1) (Queue.push (first + 1) rest)
let () = print_int (rotate 6000000 (fill 100 Queue.empty))
