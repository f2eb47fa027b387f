(** The rules of format version 1, as a function. Every recursion over a list is a tail call,
    so the extracted program needs no deep stack. *)

From Coq Require Import ZArith List Bool.
Require Import Statement Table.
Import ListNotations.
Open Scope Z_scope.

Notation "'let?' x := e 'in' rest" := (match e with Some x => rest | None => None end)
  (at level 200, x pattern, rest at level 200).
Notation "'need' b ; rest" := (if b then rest else None) (at level 200, b at level 100, rest at level 200).

Definition limit := 10 ^ 200.
Definition number (least x : Z) : bool := (least <=? x) && (x <? limit).
Definition below (n v : Z) : bool := (0 <=? v) && (v <? n).
Definition both (ok : Z -> bool) (p : pair) : bool := ok (fst p) && ok (snd p).

(** Adds the vertices, each under the key (v, v), with their places from i. Fails on a repeat. *)
Fixpoint index (vs : list Z) (i : Z) (t : table) : option table :=
  match vs with
  | [] => Some t
  | v :: rest => need negb (has t (v, v)); index rest (i + 1) (set t (v, v) i)
  end.

Definition distinct (vs : list Z) : bool := if index vs 0 empty then true else false.

(** Adds the entries. Fails on a repeated key. *)
Fixpoint tabulate {A} (key : A -> pair) (value : A -> Z) (items : list A) (t : table) : option table :=
  match items with
  | [] => Some t
  | a :: rest => need negb (has t (key a)); tabulate key value rest (set t (key a) (value a))
  end.

(** * Rules 2 and 6: rankings *)

Definition upset (places : table) (p : pair) : bool :=
  get places (snd p, snd p) <=? get places (fst p, fst p).

(** The places of a ranking, if it is one and costs k. *)
Definition check_ranking (c : certificate) (n : Z) (r : list Z) (k : Z) : option table :=
  let? places := index r 0 empty in
  need forallb (below n) r && (Zlength r =? n) && number 0 k
    && forallb (fun p => negb (upset places p)) (required c)
    && (fold_left (fun sum arc => if upset places (fst arc) then sum + snd arc else sum) (arcs c) 0 =? k);
  Some places.

Definition check_feedback (c : certificate) (weights places : table) : bool :=
  match tabulate (fun p => p) (fun _ => 0) (feedback_arcs c) empty with
  | Some listed =>
      forallb (fun p => has weights p && upset places p) (feedback_arcs c)
      && forallb (fun arc => eqb (has listed (fst arc)) (upset places (fst arc))) (arcs c)
  | None => false
  end.

(** * Rule 3: packings *)

Section Packing.
  Variable allowed : Z -> bool.      (* the vertices that a cycle may name *)
  Variable free : table.             (* the pairs that take any load *)
  Variable capacity : pair -> Z.

  Definition add_pair (k : Z) (load : table) (p : pair) : option table :=
    if has free p then Some load
    else let carried := get load p + k in need carried <=? capacity p; Some (set load p carried).

  Fixpoint add_walk (k : Z) (load : table) (u : Z) (rest : list Z) (final : Z) : option table :=
    match rest with
    | [] => add_pair k load (u, final)
    | v :: later => let? load := add_pair k load (u, v) in add_walk k load v later final
    end.

  Fixpoint add_cycles (cs : list (list Z)) (ks : list Z) (size : Z) (load : table) : option (Z * table) :=
    match cs, ks with
    | [], [] => Some (size, load)
    | (u :: rest) :: cs, k :: ks =>
        need number 1 k && forallb allowed (u :: rest) && distinct (u :: rest);
        let? load := add_walk k load u rest u in add_cycles cs ks (size + k) load
    | _, _ => None
    end.

  (** A packing's size, and its load on the pairs that are not free. *)
  Definition check_packing (p : packing) : option (Z * table) :=
    add_cycles (cycles p) (multiplicities p) 0 empty.
End Packing.

(** * Rule 4: trees of cases *)

Definition inside (own : table) (v : Z) : bool := has own (v, v).
Definition restricted (own : table) (f : pair -> Z) (p : pair) : Z := if inside own (fst p) then f p else 0.

(** [cases] has the free pairs of each case still to come, and [least] is what the leaves so far prove. *)
Fixpoint check_steps (own : table) (residual : pair -> Z) (ss : list step) (cases : list table)
    (least : option Z) : option Z :=
  match ss, cases with
  | [], [] => least
  | Split (u, v) :: ss, free :: cases =>
      need both (inside own) (u, v) && negb (u =? v);
      check_steps own residual ss (set free (u, v) 0 :: set free (v, u) 0 :: cases) least
  | Leaf p d :: ss, free :: cases =>
      need number 1 d;
      let? (size, _) := check_packing (inside own) free (fun q => d * restricted own residual q) p in
      let proved := (size + d - 1) / d in
      check_steps own residual ss cases (Some (match least with Some b => Z.min b proved | None => proved end))
  | _, _ => None
  end.

Fixpoint check_parts (n : Z) (free : table) (residual : pair -> Z) (ps : list part) (taken : table)
    (sum : Z) : option Z :=
  match ps with
  | [] => Some sum
  | p :: ps =>
      need forallb (below n) (part_vertices p);
      let? own := index (part_vertices p) 0 empty in
      let? taken := index (part_vertices p) 0 taken in
      let? proved := check_steps own residual (steps p) [free] None in
      check_parts n free residual ps taken (sum + proved)
  end.

(** * Rule 5: what the proof proves *)

Definition proved_bound (c : certificate) (n : Z) (weights : table) : option Z :=
  let free := fold_left (fun t p => set t p 0) (required c) empty in
  let? (size, load) := check_packing (below n) free (get weights) (top_packing c) in
  check_parts n free (fun p => get weights p - get load p) (remainder c) empty size.

(** * Rule 1, as far as the types leave it open, and the whole *)

Definition well_formed (c : certificate) (n : Z) : bool :=
  forallb (fun arc => both (below n) (fst arc) && number 0 (snd arc)) (arcs c)
  && forallb (fun p => both (below n) p && negb (fst p =? snd p)) (required c)
  && forallb (fun name => 1 <? name) (names c) && distinct (names c)
  && number 1 (scale c) && number 0 (lower_bound c).

Inductive rule := Shape | Ranking | Feedback | Proof | Equality | Audit.

(** The first rule that the certificate breaks, if any. *)
Definition broken_rule (c : certificate) : option rule :=
  let n := Zlength (names c) in
  if negb (well_formed c n) then Some Shape else
  match tabulate fst snd (arcs c) empty, check_ranking c n (ranking c) (upper_bound c) with
  | None, _ => Some Shape
  | _, None => Some Ranking
  | Some weights, Some places =>
      if negb (check_feedback c weights places) then Some Feedback else
      match proved_bound c n weights with
      | None => Some Proof
      | Some bound =>
          if negb (bound =? lower_bound c) then Some Equality else
          match audited c with
          | Some (r, k) => if check_ranking c n r k then None else Some Audit
          | None => None
          end
      end
  end.

Definition accepts (c : certificate) : bool := if broken_rule c then false else true.
