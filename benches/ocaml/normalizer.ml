(* Normalisation by evaluation, with closures over an environment. It reads a file of `name = term;` and `:size term;`
   in which a function is `\x. t`, and prints the nodes of the normal form. *)

type term = Var of int | Abs of term | App of term * term
type value = Closure of value list * term | Free of int | Stuck of value * value

let rec eval (env : value list) : term -> value = function
  | Var index -> List.nth env index
  | Abs body -> Closure (env, body)
  | App (f, a) -> (
      let a = eval env a in
      match eval env f with Closure (env, body) -> eval (a :: env) body | (Free _ | Stuck _) as f -> Stuck (f, a))

let rec quote (depth : int) : value -> term = function
  | Closure (env, body) -> Abs (quote (depth + 1) (eval (Free depth :: env) body))
  | Free level -> Var (depth - level - 1)
  | Stuck (f, a) -> App (quote depth f, quote depth a)

let rec size (so_far : int) : term -> int = function
  | Var _ -> so_far + 1
  | Abs body -> size (so_far + 1) body
  | App (f, a) -> size (size (so_far + 1) f) a

let tokens (text : string) : string list =
  let spaced c = if String.contains "\\.()=;" c then Printf.sprintf " %c " c else String.make 1 c in
  let words line = String.to_seq line |> Seq.map spaced |> List.of_seq |> String.concat "" |> String.split_on_char ' ' in
  let is_code line = not (String.length line > 1 && String.sub line 0 2 = "//") in
  String.split_on_char '\n' text |> List.filter is_code |> List.concat_map words |> List.filter (( <> ) "")

let rec index (name : string) : string list -> int = function
  | [] -> failwith name
  | first :: rest -> if first = name then 0 else 1 + index name rest

let rec term (names : string list) (input : string list) : term * string list =
  let rec more (f, input) = match input with
    | [] | (")" | ";") :: _ -> (f, input)
    | _ :: _ -> let a, input = atom names input in more (App (f, a), input) in
  more (atom names input)

and atom (names : string list) : string list -> term * string list = function
  | "\\" :: x :: "." :: rest -> let body, rest = term (x :: names) rest in (Abs body, rest)
  | "(" :: rest -> let inner, rest = term names rest in (inner, List.tl rest)
  | x :: rest -> (Var (index x names), rest)
  | [] -> failwith "the text ends"

let rec commands (names : string list) (env : value list) : string list -> unit = function
  | ":size" :: rest -> print_int (size 0 (quote 0 (eval env (fst (term names rest)))))
  | x :: "=" :: rest -> let bound, rest = term names rest in commands (x :: names) (eval env bound :: env) (List.tl rest)
  | _ -> failwith "no command"

let () =
  let file = open_in Sys.argv.(1) in
  commands [] [] (tokens (really_input_string file (in_channel_length file)))
