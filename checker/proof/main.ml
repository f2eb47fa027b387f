(* certsolve-check-verified CERT: copy the JSON into the record of Statement.v, and print the verdict
   of the extracted checker. Exit: 0 optimal, 1 rejected, 2 no verdict, 3 valid with a gap. *)

open Json
module V = Verified

let max_bytes = 1 lsl 30

(* The certificate may be valid, but this program would have to hold it whole. *)
exception Too_large
let malformed what = raise (Malformed what)
let wrong what = malformed ("shape: expected " ^ what)

let integer = function Integer z -> z | _ -> wrong "an integer"
let list item = function List items -> List.rev (List.rev_map item items) | _ -> wrong "a list"
let pair = function List [ u; v ] -> (integer u, integer v) | _ -> wrong "a pair"
let arc = function List [ u; v; w ] -> ((integer u, integer v), integer w) | _ -> wrong "an arc"

let name = function
  | Text bytes when not (String.contains bytes '\xff') -> Z.of_bits (bytes ^ "\001")
  | _ -> wrong "a name"

(* The fields of an object that has no other keys than these. *)
let fields keys = function
  | Object given when List.for_all (fun (key, _) -> List.mem key keys) given -> given
  | _ -> wrong ("an object with no keys but " ^ String.concat ", " keys)

let field ?default key given =
  match (List.assoc_opt key given, default) with
  | Some value, _ | None, Some value -> value
  | None, None -> wrong ("the key " ^ key)

let packing given =
  { V.cycles = list (list integer) (field "cycles" given);
    multiplicities = list integer (field "multiplicities" given) }

let step = function
  | Object [ ("split", split) ] -> V.Split (pair split)
  | json ->
      let given = fields [ "cycles"; "multiplicities"; "denominator" ] json in
      V.Leaf (packing given, integer (field "denominator" given ~default:(Integer Z.one)))

let part json =
  let given = fields [ "vertices"; "steps" ] json in
  { V.part_vertices = list integer (field "vertices" given); steps = list step (field "steps" given) }

(* A strict ranking has a tier for each vertex. *)
let ranking_key strict = if strict then "ranking" else "tiers"
let tiers strict given = list (if strict then fun v -> [ integer v ] else list integer) (field (ranking_key strict) given)

let audited strict json =
  let given = fields [ ranking_key strict; "cost" ] json in
  (tiers strict given, integer (field "cost" given))

let certificate json =
  let strict =
    match json with
    | Object top -> (
        match (field "format" top, field "version" top, field "metadata" top ~default:(Object [])) with
        | Text "certsolve-certificate", Integer version, Object _ when List.mem (Z.to_string version) [ "1"; "2" ] ->
            Z.equal version Z.one
        | _ -> wrong "a certsolve certificate of version 1 or 2")
    | _ -> wrong "an object" in
  let top =
    fields
      ((if strict then [ "ranking"; "feedback_arcs" ] else [ "tiers" ])
      @ [ "format"; "version"; "instance"; "upper_bound"; "lower_bound"; "packing"; "remainder"; "audited"; "metadata" ])
      json in
  let instance =
    fields ([ "vertices"; "arcs"; "scale"; "required" ] @ if strict then [] else [ "draws"; "prices" ]) (field "instance" top) in
  let price key if_strict =
    if strict then if_strict
    else integer (field key (fields [ "upset"; "tied_win"; "split_draw" ] (field "prices" instance))) in
  { V.strict;
    names = list name (field "vertices" instance);
    arcs = list arc (field "arcs" instance);
    draws = list arc (field "draws" instance ~default:(List []));
    upset = price "upset" Z.one;
    tied_win = price "tied_win" Z.one;
    split_draw = price "split_draw" Z.zero;
    scale = integer (field "scale" instance ~default:(Integer Z.one));
    required = list pair (field "required" instance ~default:(List []));
    tiers = tiers strict top;
    feedback_arcs = (if strict then list pair (field "feedback_arcs" top) else []);
    upper_bound = integer (field "upper_bound" top);
    lower_bound = integer (field "lower_bound" top);
    top_packing = packing (fields [ "cycles"; "multiplicities" ] (field "packing" top));
    remainder = list part (field "remainder" top ~default:(List []));
    audited = Option.map (audited strict) (List.assoc_opt "audited" top) }

(* Hands each chunk of a channel on, up to the limit. *)
let chunks channel use =
  let chunk = Bytes.create 65536 in
  let rec from size =
    let got = input channel chunk 0 (Bytes.length chunk) in
    if size + got > max_bytes then raise Too_large;
    if got > 0 then (use chunk got; from (size + got)) in
  from 0

let whole channel =
  let out = Buffer.create 65536 in
  chunks channel (fun chunk got -> Buffer.add_subbytes out chunk 0 got);
  Buffer.contents out

(* Through the system's gzip, twice: first only to count, so that a bomb costs no memory. *)
let gunzip packed =
  let path, out = Filename.open_temp_file ~mode:[ Open_binary ] "certsolve" ".gz" in
  let through read =
    let channel = Unix.open_process_args_in "gzip" [| "gzip"; "-dcq"; path |] in
    let result = read channel in
    match Unix.close_process_in channel with
    | Unix.WEXITED 0 -> result
    | Unix.WEXITED (1 | 2) -> malformed "shape: damaged gzip data"
    | _ -> raise (Sys_error "gzip did not run to its end") in
  Fun.protect ~finally:(fun () -> Sys.remove path) (fun () ->
      output_string out packed;
      close_out out;
      through (fun channel -> chunks channel (fun _ _ -> ()));
      through whole)

let read path =
  let channel = if path = "-" then stdin else open_in_bin path in
  if (Unix.fstat (Unix.descr_of_in_channel channel)).st_size > max_bytes then raise Too_large;
  let data = whole channel in
  if String.length data >= 2 && String.sub data 0 2 = "\x1f\x8b" then gunzip data else data

let reason = function
  | Some V.Shape -> "shape: a name, an arc, a draw, a required pair or a number is out of bounds or repeated"
  | Some V.Ranking -> "ranking: it is no ranking, or does not cost upper_bound"
  | Some V.Feedback -> "acyclic: feedback_arcs is not the ranking's backward arcs"
  | Some V.Proof -> "capacity: the packing or the remainder breaks a rule"
  | Some V.Equality -> "equality: lower_bound is not what the proof gives"
  | Some V.Audit | None -> "audit: the audited ranking is none, or does not have its cost"

let verdict path =
  let c = certificate (parse (read path)) in
  if not (V.accepts c) then malformed (reason (V.broken_rule c));
  let optimal = Z.equal c.lower_bound c.upper_bound in
  let unit = Z.mul c.scale c.upset in
  let amount z = Z.to_string z ^ if Z.equal unit Z.one then "" else "/" ^ Z.to_string unit in
  let ties =
    match String.concat "," (List.map Z.to_string [ c.upset; c.tied_win; c.split_draw ]) with
    | _ when c.strict -> ""
    | "2,1,1" -> ", with ties"
    | prices -> ", with ties at the prices " ^ prices ^ " (upset, tied win, split draw)" in
  let pairs = List.length c.required in
  let given = if pairs = 0 then "" else Printf.sprintf ", given %d required pair%s" pairs (if pairs > 1 then "s" else "") in
  ( (if optimal then 0 else 3),
    Printf.sprintf "%s%s%s: the ranking costs %s, and none that counts costs less than %s\n"
      (if optimal then "OPTIMAL" else "VALID, WITH A GAP") ties given (amount c.upper_bound) (amount c.lower_bound) )

(* False if the text was lost, other than to a reader that has gone. *)
let tell stream text =
  try ignore (Unix.write_substring stream text 0 (String.length text)); true
  with Unix.Unix_error (error, _, _) -> error = Unix.EPIPE || error = Unix.EBADF

let accident why = ignore (tell Unix.stderr ("NO VERDICT, " ^ why ^ "\n")); 2

external exit_2_on_abort : unit -> unit = "exit_2_on_abort"

let () =
  exit_2_on_abort ();
  Sys.set_signal Sys.sigpipe Sys.Signal_ignore;
  exit
    (match Sys.argv with
    | [| _; path |] when path <> "-h" && path <> "--help" -> (
        match try verdict path with Malformed why -> (1, "REJECTED, " ^ why ^ "\n") with
        | code, text -> if tell Unix.stdout text then code else accident "the output cannot be written"
        | exception (Out_of_memory | Stack_overflow) -> accident "there is not enough memory to check this certificate"
        | exception Too_large -> accident "this checker takes no certificate of more than 2^30 bytes"
        | exception Sys_error why -> accident ("cannot read it: " ^ String.escaped why)
        | exception Unix.Unix_error (error, _, _) -> accident ("cannot read it: " ^ Unix.error_message error))
    | _ -> ignore (tell Unix.stderr "usage: certsolve-check-verified CERT\n"); 2)
