(** The rules of format versions 1 and 2, as one function. Every recursion over a list is a tail call,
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

(** Adds the entries. Fails on a repeated key. *)
Fixpoint tabulate {A} (key : A -> pair) (value : A -> Z) (items : list A) (t : table) : option table :=
  match items with
  | [] => Some t
  | a :: rest => need negb (has t (key a)); tabulate key value rest (set t (key a) (value a))
  end.

(** Adds the vertices, each under the key (v, v), with the value i. Fails on a repeat. *)
Definition index (vs : list Z) (i : Z) : table -> option table := tabulate (fun v => (v, v)) (fun _ => i) vs.

Definition distinct (vs : list Z) : bool := if index vs 0 empty then true else false.

(** * Capacities

    A pair (u, v) has two. What it costs with u below v is under the key (u, v), and what it costs with the
    two level is under the key of its lead, whose second half is negative. *)

Definition lead (p : pair) : pair := (fst p, -1 - snd p).

(** Whether a ranking pays a capacity, given each vertex's place. *)
Definition pays (pos : Z -> Z) (key : pair) : bool :=
  if snd key <? 0 then pos (fst key) =? pos (-1 - snd key) else pos (snd key) <? pos (fst key).

(** Amounts for keys. Those for the same key add up to its capacity. *)
Definition charges (c : certificate) : list (pair * Z) :=
  fold_left (fun l a => (fst a, upset c * snd a) :: (lead (fst a), tied_win c * snd a) :: l) (arcs c)
    (fold_left (fun l d => (fst d, split_draw c * snd d) :: ((snd (fst d), fst (fst d)), split_draw c * snd d) :: l)
       (draws c) []).

Definition capacities (amounts : list (pair * Z)) : table :=
  fold_left (fun t a => set t (fst a) (get t (fst a) + snd a)) amounts empty.

(** Where u is above v, neither capacity of (u, v) is paid, so both take any load. *)
Definition assume_above (free : table) (p : pair) : table := set (set free p 0) (lead p) 0.

(** * Rules 2 and 6: rankings *)

Fixpoint index_tiers (r : list (list Z)) (i : Z) (t : table) : option table :=
  match r with [] => Some t | tier :: rest => let? t := index tier i t in index_tiers rest (i + 1) t end.

Definition position (places : table) (v : Z) : Z := get places (v, v).
Definition backward (places : table) (p : pair) : bool := position places (snd p) <=? position places (fst p).

Definition good_tier (c : certificate) (n : Z) (tier : list Z) : bool :=
  forallb (below n) tier && match tier with [] => false | [_] => true | _ => negb (strict c) end.

(** The places of a ranking, if it is one and costs k. *)
Definition check_ranking (c : certificate) (n : Z) (r : list (list Z)) (k : Z) : option table :=
  let? places := index_tiers r 0 empty in
  need forallb (good_tier c n) r && (fold_left (fun sum tier => sum + Zlength tier) r 0 =? n) && number 0 k
    && forallb (fun p => negb (backward places p)) (required c)
    && (fold_left (fun sum a => if pays (position places) (fst a) then sum + snd a else sum) (charges c) 0 =? k);
  Some places.

Definition check_feedback (c : certificate) (weights places : table) : bool :=
  match tabulate (fun p => p) (fun _ => 0) (feedback_arcs c) empty with
  | Some listed =>
      forallb (fun p => has weights p && backward places p) (feedback_arcs c)
      && forallb (fun arc => eqb (has listed (fst arc)) (backward places (fst arc))) (arcs c)
  | None => false
  end.

(** * Rule 3: packings *)

Section Packing.
  Variable allowed : Z -> bool.      (* the vertices that a cycle may name *)
  Variable free : table.             (* the keys that take any load *)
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
        let? load := add_pair k load (lead (u, hd u rest)) in
        let? load := add_walk k load u rest u in add_cycles cs ks (size + k) load
    | _, _ => None
    end.

  (** A packing's size, and its load on the keys that are not free. *)
  Definition check_packing (p : packing) : option (Z * table) :=
    add_cycles (cycles p) (multiplicities p) 0 empty.
End Packing.

(** * Rule 4: trees of cases *)

Definition inside (own : table) (v : Z) : bool := has own (v, v).
Definition restricted (own : table) (f : pair -> Z) (p : pair) : Z := if inside own (fst p) then f p else 0.

(** The second case of a split on (u, v): v is not below u, and in a strict ranking is therefore above it. *)
Definition otherwise (is_strict : bool) (free : table) (u v : Z) : table :=
  if is_strict then assume_above free (v, u) else set free (v, u) 0.

(** [cases] has the free keys of each case still to come, and [least] is what the leaves so far prove. *)
Fixpoint check_steps (is_strict : bool) (own : table) (residual : pair -> Z) (ss : list step)
    (cases : list table) (least : option Z) : option Z :=
  match ss, cases with
  | [], [] => least
  | Split (u, v) :: ss, free :: cases =>
      need both (inside own) (u, v) && negb (u =? v);
      check_steps is_strict own residual ss (assume_above free (u, v) :: otherwise is_strict free u v :: cases) least
  | Leaf p d :: ss, free :: cases =>
      need number 1 d;
      let? (size, _) := check_packing (inside own) free (fun q => d * restricted own residual q) p in
      let proved := (size + d - 1) / d in
      check_steps is_strict own residual ss cases
        (Some (match least with Some b => Z.min b proved | None => proved end))
  | _, _ => None
  end.

Fixpoint check_parts (is_strict : bool) (n : Z) (free : table) (residual : pair -> Z) (ps : list part)
    (taken : table) (sum : Z) : option Z :=
  match ps with
  | [] => Some sum
  | p :: ps =>
      need forallb (below n) (part_vertices p);
      let? own := index (part_vertices p) 0 empty in
      let? taken := index (part_vertices p) 0 taken in
      let? proved := check_steps is_strict own residual (steps p) [free] None in
      check_parts is_strict n free residual ps taken (sum + proved)
  end.

(** * Rule 5: what the proof proves *)

Definition proved_bound (c : certificate) (n : Z) : option Z :=
  let capacity := capacities (charges c) in
  let free := fold_left assume_above (required c) empty in
  let? (size, load) := check_packing (below n) free (get capacity) (top_packing c) in
  check_parts (strict c) n free (fun p => get capacity p - get load p) (remainder c) empty size.

(** * Rule 1, as far as the types leave it open, and the whole *)

Definition weighted (n : Z) (item : pair * Z) : bool := both (below n) (fst item) && number 0 (snd item).

Definition well_formed (c : certificate) (n : Z) : bool :=
  forallb (weighted n) (arcs c) && forallb (weighted n) (draws c)
  && forallb (fun p => both (below n) p && negb (fst p =? snd p)) (required c)
  && number 1 (upset c) && number 0 (tied_win c) && number 0 (split_draw c)
  && (negb (strict c) || (upset c =? 1) && (tied_win c =? 1) && (split_draw c =? 0))
  && (forallb (fun d => fst (fst d) <? snd (fst d)) (draws c) && (if tabulate fst snd (draws c) empty then true else false)
      && forallb (fun name => 1 <? name) (names c) && distinct (names c)
      && number 1 (scale c) && number 0 (lower_bound c)).

Inductive rule := Shape | Ranking | Feedback | Proof | Equality | Audit.

(** The first rule that the certificate breaks, if any. *)
Definition broken_rule (c : certificate) : option rule :=
  let n := Zlength (names c) in
  if negb (well_formed c n) then Some Shape else
  match tabulate fst snd (arcs c) empty, check_ranking c n (tiers c) (upper_bound c) with
  | None, _ => Some Shape
  | _, None => Some Ranking
  | Some weights, Some places =>
      if strict c && negb (check_feedback c weights places) then Some Feedback else
      match proved_bound c n with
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
