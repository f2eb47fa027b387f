(** Finite maps from pairs to integers, as balanced trees. *)

From Coq Require Import ZArith Bool Lia FMapAVL FMapFacts OrderedTypeEx.
Require Import Statement.
Open Scope Z_scope.

Module Key := PairOrderedType Z_as_OT Z_as_OT.
Module Tree := FMapAVL.Make Key.
Module Facts := WFacts_fun Key Tree.

Definition table := Tree.t Z.
Definition empty : table := Tree.empty Z.
Definition find (t : table) (p : pair) : option Z := Tree.find p t.
Definition set (t : table) (p : pair) (x : Z) : table := Tree.add p x t.
Definition get (t : table) (p : pair) : Z := match find t p with Some x => x | None => 0 end.
Definition has (t : table) (p : pair) : bool := match find t p with Some _ => true | None => false end.

Definition pair_dec (p q : pair) : {p = q} + {p <> q}.
Proof. decide equality; apply Z.eq_dec. Defined.

Lemma find_empty p : find empty p = None.
Proof. apply Facts.empty_o. Qed.

Lemma find_set t p x q : find (set t p x) q = if pair_dec p q then Some x else find t q.
Proof.
  unfold find, set. destruct (pair_dec p q) as [->|differ].
  - apply Facts.add_eq_o. split; reflexivity.
  - apply Facts.add_neq_o. destruct p, q. intros [a b]. cbn in a, b. congruence.
Qed.

Lemma get_empty p : get empty p = 0.
Proof. unfold get. now rewrite find_empty. Qed.

Lemma has_empty p : has empty p = false.
Proof. unfold has. now rewrite find_empty. Qed.

Lemma get_set t p x q : get (set t p x) q = if pair_dec p q then x else get t q.
Proof. unfold get. rewrite find_set. now destruct (pair_dec p q). Qed.

Lemma has_set t p x q : has (set t p x) q = if pair_dec p q then true else has t q.
Proof. unfold has. rewrite find_set. now destruct (pair_dec p q). Qed.

Global Opaque empty find set.
