(** What it means for a certificate to be true. This file is all that a reader has to trust:
    Theorem.v proves [sound], the last definition, of the checker in Checker.v. *)

From Coq Require Import ZArith List Bool.
Import ListNotations.
Open Scope Z_scope.

(** * A certificate: the JSON document, key by key. Z is the integers.

    Version 1 is [strict]. Each vertex of its rankings is a tier, it has no draws, and its prices are 1, 1, 0,
    so that a ranking costs the weight of its backward arcs, loops included. *)

Definition pair : Type := Z * Z.

Record packing := { cycles : list (list Z); multiplicities : list Z }.
Inductive step := Split (p : pair) | Leaf (leaf : packing) (denominator : Z).
Record part := { part_vertices : list Z; steps : list step }.

Record certificate := {
  strict : bool;
  names : list Z;              (* each name's bytes and a final 1, read as one number *)
  arcs : list (pair * Z);      (* ((u, v), w): u beat v with weight w *)
  draws : list (pair * Z);     (* ((u, v), d): they drew with weight d *)
  upset : Z;
  tied_win : Z;
  split_draw : Z;
  scale : Z;
  required : list pair;
  tiers : list (list Z);
  feedback_arcs : list pair;
  upper_bound : Z;
  lower_bound : Z;
  top_packing : packing;
  remainder : list part;
  audited : option (list (list Z) * Z)
}.

(** * Rankings *)

Definition is_vertex (c : certificate) (v : Z) : Prop := 0 <= v < Zlength (names c).

(** How many tiers stand above that of v. *)
Fixpoint place (r : list (list Z)) (v : Z) : Z :=
  match r with [] => 0 | tier :: rest => if in_dec Z.eq_dec v tier then 0 else 1 + place rest v end.

(** Of a pair (u, v): u stands above v, or in its tier. *)
Definition above (r : list (list Z)) (p : pair) : bool := place r (fst p) <? place r (snd p).
Definition level (r : list (list Z)) (p : pair) : bool := place r (fst p) =? place r (snd p).

(** r lists every vertex once and keeps the required pairs. If strict, it has no two in one tier. *)
Definition is_ranking (c : certificate) (r : list (list Z)) : Prop :=
  NoDup (concat r) /\ (forall v, In v (concat r) <-> is_vertex c v) /\
  (forall p, In p (required c) -> above r p = true) /\
  (strict c = true -> forall tier, In tier r -> length tier = 1%nat).

(** The sum of the weights, each times the price of its pair. *)
Definition total (price : pair -> Z) (weighted : list (pair * Z)) : Z :=
  fold_right (fun item sum => price (fst item) * snd item + sum) 0 weighted.

Definition cost (c : certificate) (r : list (list Z)) : Z :=
  total (fun p => if above r p then 0 else if level r p then tied_win c else upset c) (arcs c) +
  total (fun p => if level r p then 0 else split_draw c) (draws c).

(** The total weight of the arcs that [chosen] picks. *)
Definition weight (c : certificate) (chosen : pair -> bool) : Z :=
  total (fun p => if chosen p then 1 else 0) (arcs c).

(** * Cycles *)

(** The consecutive pairs of u, rest, final. *)
Fixpoint walk (u : Z) (rest : list Z) (final : Z) : list pair :=
  match rest with [] => [(u, final)] | v :: later => (u, v) :: walk v later final end.

(** u and rest are distinct vertices, with an arc from each to the next, and from the last back to u. *)
Definition is_cycle (c : certificate) (u : Z) (rest : list Z) : Prop :=
  NoDup (u :: rest) /\ forall p, In p (walk u rest u) -> In p (map fst (arcs c)).

(** Deleting the arcs in F leaves no cycle. *)
Definition meets_all_cycles (c : certificate) (F : list pair) : Prop :=
  forall u rest, is_cycle c u rest -> exists p, In p (walk u rest u) /\ In p F.

Definition among (F : list pair) (p : pair) : bool :=
  existsb (fun q => (fst p =? fst q) && (snd p =? snd q)) F.

(** * The claim *)

Definition is_true (c : certificate) : Prop :=
  (* The tiers are a ranking, and cost the upper bound. *)
  (is_ranking c (tiers c) /\ cost c (tiers c) = upper_bound c) /\
  (* No ranking costs less than the lower bound. *)
  (forall r, is_ranking c r -> lower_bound c <= cost c r) /\
  (* An audited ranking is a ranking, and costs what is stated. *)
  (forall r k, audited c = Some (r, k) -> is_ranking c r /\ cost c r = k) /\
  (strict c = true ->
    (* Deleting the feedback arcs leaves no cycle, and they weigh the upper bound. *)
    (meets_all_cycles c (feedback_arcs c) /\ weight c (among (feedback_arcs c)) = upper_bound c) /\
    (* With nothing required, no set of arcs that meets all cycles weighs less than the lower bound. *)
    (required c = [] -> forall F, meets_all_cycles c F -> lower_bound c <= weight c (among F))).

Definition sound (accepts : certificate -> bool) : Prop :=
  forall c, accepts c = true -> is_true c.
