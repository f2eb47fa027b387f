(* A strict parser for RFC 8259, with the limits of the Python checker. The usual OCaml library accepts
   comments, NaN, bare keys and bad UTF-8, on which the two checkers would then disagree. *)

type t = Integer of Z.t | Text of string | List of t list | Object of (string * t) list | Other

exception Malformed of string

let max_nesting = 100
let max_digits = 1000

let parse text =
  let at = ref (if String.length text >= 3 && String.sub text 0 3 = "\xef\xbb\xbf" then 3 else 0) in
  let fail what = raise (Malformed (Printf.sprintf "%s at byte %d" what !at)) in
  let peek () = if !at < String.length text then text.[!at] else '\000' in
  let next () = let c = peek () in incr at; c in
  let eat c = peek () = c && (incr at; true) in
  let rec blanks () = if eat ' ' || eat '\n' || eat '\t' || eat '\r' then blanks () in
  let expect c = blanks (); if not (eat c) then fail (Printf.sprintf "shape: expected %c" c) in
  let digits () =
    let start = !at in
    while peek () >= '0' && peek () <= '9' do incr at done;
    if !at = start then fail "shape: expected a value";
    if !at - start > max_digits then fail "limit: too many digits" in
  let number () =
    let start = !at in
    ignore (eat '-');
    if not (eat '0') then digits ();
    let stop = !at in
    if eat '.' then digits ();
    if eat 'e' || eat 'E' then (ignore (eat '+' || eat '-'); digits ());
    if !at = stop then Integer (Z.of_substring text ~pos:start ~len:(stop - start)) else Other in
  let hex () =
    let digit () = match next () with
      | '0' .. '9' | 'a' .. 'f' | 'A' .. 'F' as c -> String.make 1 c
      | _ -> fail "shape: bad escape" in
    int_of_string (List.fold_left (fun sofar () -> sofar ^ digit ()) "0x" [ (); (); (); () ]) in
  (* A lone surrogate is kept as the bytes FF hi lo, which no valid text has. *)
  let add_escaped out =
    let code = hex () in
    let after = !at in
    let low = if code land 0xFC00 = 0xD800 && eat '\\' && eat 'u' then hex () else 0 in
    if low land 0xFC00 = 0xDC00 then
      Buffer.add_utf_8_uchar out (Uchar.of_int (0x10000 + ((code - 0xD800) lsl 10) + (low - 0xDC00)))
    else begin
      at := after;
      if Uchar.is_valid code then Buffer.add_utf_8_uchar out (Uchar.of_int code)
      else (Buffer.add_char out '\xff'; Buffer.add_uint16_be out code)
    end in
  let add_encoded out first =
    let more, least = if first >= 0xF0 then 3, 0x10000 else if first >= 0xE0 then 2, 0x800 else 1, 0x80 in
    let code = ref (first land (0x7F lsr (more + 1))) in
    for _ = 1 to more do
      let byte = Char.code (next ()) in
      if byte land 0xC0 <> 0x80 then fail "shape: bad UTF-8";
      code := (!code lsl 6) lor (byte land 0x3F)
    done;
    if first < 0xC0 || first > 0xF4 || !code < least || not (Uchar.is_valid !code) then fail "shape: bad UTF-8";
    Buffer.add_utf_8_uchar out (Uchar.of_int !code) in
  let string () =
    let out = Buffer.create 16 in
    expect '"';
    while not (eat '"') do
      match next () with
      | '\\' -> (
          match next () with
          | 'u' -> add_escaped out
          | c -> (
              match String.index_opt "\"\\/bfnrt" c with
              | Some i -> Buffer.add_char out "\"\\/\b\012\n\r\t".[i]
              | None -> fail "shape: bad escape"))
      | c when c < ' ' -> fail "shape: unfinished string"
      | c when c < '\x80' -> Buffer.add_char out c
      | c -> add_encoded out (Char.code c)
    done;
    Buffer.contents out in
  let items close item =
    let rec more sofar =
      let sofar = item () :: sofar in
      blanks ();
      if eat ',' then more sofar else (expect close; List.rev sofar) in
    blanks ();
    if eat close then [] else more [] in
  let word letters = String.iter (fun c -> if not (eat c) then fail "shape: expected a value") letters; Other in
  let rec value depth =
    blanks ();
    match peek () with
    | '[' | '{' when depth = max_nesting -> fail "limit: nested too deeply"
    | '[' -> incr at; List (items ']' (fun () -> value (depth + 1)))
    | '{' ->
        incr at;
        let fields = items '}' (fun () -> let key = string () in expect ':'; (key, value (depth + 1))) in
        let keys = List.sort_uniq compare (List.rev_map fst fields) in
        if List.compare_lengths keys fields <> 0 then fail "shape: a repeated key";
        Object fields
    | '"' -> Text (string ())
    | 't' -> word "true"
    | 'f' -> word "false"
    | 'n' -> word "null"
    | _ -> number () in
  let document = value 0 in
  blanks ();
  if !at < String.length text then fail "shape: text after the document";
  document
