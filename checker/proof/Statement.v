(** What it means for a certificate to be true. This file is all that a reader has to trust:
    Theorem.v proves [sound], the last definition, of the checker in Checker.v. *)

From Coq Require Import ZArith List Bool.
Import ListNotations.
Open Scope Z_scope.

(** * A certificate: the JSON document, key by key. Z is the integers. *)

Definition pair : Type := Z * Z.

Record packing := { cycles : list (list Z); multiplicities : list Z }.
Inductive step := Split (p : pair) | Leaf (leaf : packing) (denominator : Z).
Record part := { part_vertices : list Z; steps : list step }.

Record certificate := {
  names : list Z;              (* each name's bytes and a final 1, read as one number *)
  arcs : list (pair * Z);      (* ((u, v), w): u beat v with weight w *)
  scale : Z;
  required : list pair;
  ranking : list Z;
  feedback_arcs : list pair;
  upper_bound : Z;
  lower_bound : Z;
  top_packing : packing;
  remainder : list part;
  audited : option (list Z * Z)
}.

(** * Rankings *)

Definition is_vertex (c : certificate) (v : Z) : Prop := 0 <= v < Zlength (names c).

(** How many vertices stand above v in the list r. *)
Fixpoint place (r : list Z) (v : Z) : Z :=
  match r with [] => 0 | u :: rest => if u =? v then 0 else 1 + place rest v end.

(** A pair (u, v) is backward unless u stands strictly above v. *)
Definition backward (r : list Z) (p : pair) : bool := place r (snd p) <=? place r (fst p).

(** r lists every vertex once, and no required pair is backward in it. *)
Definition is_ranking (c : certificate) (r : list Z) : Prop :=
  NoDup r /\ (forall v, In v r <-> is_vertex c v) /\
  (forall p, In p (required c) -> backward r p = false).

(** The total weight of the arcs that [chosen] picks. *)
Definition weight (c : certificate) (chosen : pair -> bool) : Z :=
  fold_right (fun arc sum => (if chosen (fst arc) then snd arc else 0) + sum) 0 (arcs c).

Definition cost (c : certificate) (r : list Z) : Z := weight c (backward r).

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
  (* The ranking is a permutation that respects [required], and costs the upper bound. *)
  (is_ranking c (ranking c) /\ cost c (ranking c) = upper_bound c) /\
  (* Deleting the feedback arcs leaves no cycle, and they weigh the upper bound. *)
  (meets_all_cycles c (feedback_arcs c) /\ weight c (among (feedback_arcs c)) = upper_bound c) /\
  (* No ranking costs less than the lower bound. *)
  (forall r, is_ranking c r -> lower_bound c <= cost c r) /\
  (* With nothing required, no set of arcs that meets all cycles weighs less either. *)
  (required c = [] -> forall F, meets_all_cycles c F -> lower_bound c <= weight c (among F)) /\
  (* An audited ranking is a ranking, and costs what is stated. *)
  (forall r k, audited c = Some (r, k) -> is_ranking c r /\ cost c r = k).

Definition sound (accepts : certificate -> bool) : Prop :=
  forall c, accepts c = true -> is_true c.
