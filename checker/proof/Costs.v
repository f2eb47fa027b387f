(** The capacities that an order pays add up to its cost. *)

From Coq Require Import ZArith List Bool Lia.
Require Import Statement Table Checker Orders Bound.
Import ListNotations.
Open Scope Z_scope.

Definition due (pos : Z -> Z) (key : pair) : Z := if pays pos key then 1 else 0.

(** [cost], for any places. *)
Definition cost_at (c : certificate) (pos : Z -> Z) : Z :=
  total (fun p => if pos (fst p) <? pos (snd p) then 0 else if pos (fst p) =? pos (snd p) then tied_win c else upset c)
    (arcs c) +
  total (fun p => if pos (fst p) =? pos (snd p) then 0 else split_draw c) (draws c).

Lemma total_cons f a l : total f (a :: l) = f (fst a) * snd a + total f l.
Proof. reflexivity. Qed.

Lemma total_le f g l : (forall a, In a l -> 0 <= snd a /\ f (fst a) <= g (fst a)) -> total f l <= total g l.
Proof.
  induction l as [|a l IH]; cbn [In]; intros H; [reflexivity|]. rewrite !total_cons.
  specialize (IH (fun b later => H b (or_intror later))). destruct (H a); [auto | nia].
Qed.

Lemma total_same f g l : (forall a, In a l -> f (fst a) = g (fst a)) -> total f l = total g l.
Proof. induction l as [|a l IH]; cbn [In]; intros H; [reflexivity|]. now rewrite !total_cons, IH, H by auto. Qed.

Lemma total_by_loop pos l : forall start,
  fold_left (fun sum (a : pair * Z) => if pays pos (fst a) then sum + snd a else sum) l start
  = start + total (due pos) l.
Proof.
  induction l as [|a l IH]; cbn [fold_left]; intros start; [cbn; lia|].
  rewrite IH, total_cons. unfold due at 2. destruct (pays pos (fst a)); lia.
Qed.

Lemma total_doubled f g (one two : pair * Z -> pair * Z) l :
  (forall a, In a l -> f (fst (one a)) * snd (one a) + f (fst (two a)) * snd (two a) = g (fst a) * snd a) ->
  forall start, total f (fold_left (fun acc a => one a :: two a :: acc) l start) = total g l + total f start.
Proof.
  induction l as [|a l IH]; cbn [fold_left In]; intros H start; [reflexivity|].
  rewrite IH, !total_cons, <- H by auto. lia.
Qed.

Lemma all_doubled (P : pair * Z -> Prop) (one two : pair * Z -> pair * Z) l :
  (forall a, In a l -> P (one a) /\ P (two a)) ->
  forall start, Forall P start -> Forall P (fold_left (fun acc a => one a :: two a :: acc) l start).
Proof. induction l as [|a l IH]; cbn [fold_left In]; intros H start ?; [assumption|]. destruct (H a); auto. Qed.

Definition natural (a : pair * Z) : Prop := 0 <= fst (fst a) /\ 0 <= snd (fst a) /\ 0 <= snd a.

Lemma charges_total c pos : (forall a, In a (arcs c) \/ In a (draws c) -> natural a) ->
  total (due pos) (charges c) = cost_at c pos.
Proof.
  intros good. unfold charges, cost_at. rewrite <- (Z.add_0_r (total _ (draws c))).
  erewrite total_doubled; [f_equal; apply total_doubled|]; intros [[u v] w] H;
    destruct (good (u, v, w)) as (? & ? & _); auto; unfold due; cbn [fst snd] in *;
    rewrite ?pays_lead, !pays_pair by assumption;
    destruct (Z.ltb_spec (pos u) (pos v)), (Z.ltb_spec (pos v) (pos u)), (Z.eqb_spec (pos u) (pos v)); lia.
Qed.

Lemma charges_nonneg c : (forall a, In a (arcs c) \/ In a (draws c) -> natural a) ->
  0 <= upset c -> 0 <= tied_win c -> 0 <= split_draw c -> Forall (fun a => 0 <= snd a) (charges c).
Proof.
  intros good ? ? ?. apply all_doubled; [|apply all_doubled; [|constructor]];
    intros [p w] ?; destruct (good (p, w)) as (_ & _ & ?); auto; cbn [snd] in *; nia.
Qed.

Lemma paid_added pos t p x K : NoDup K ->
  paid pos K (get (set t p (get t p + x))) = paid pos K (get t) + (if in_dec pair_dec p K then due pos p * x else 0).
Proof.
  induction 1 as [|q K absent _ IH]; [reflexivity|]. cbn [paid]. rewrite IH, get_set. unfold due.
  destruct (in_dec pair_dec p (q :: K)) as [either|neither], (in_dec pair_dec p K), (pair_dec p q) as [->|];
    cbn [In] in *; try tauto; try (destruct (pays pos q); lia).
  destruct either; [congruence | tauto].
Qed.

Lemma capacities_spec pos K l : NoDup K -> (forall a, In a l -> 0 <= snd a /\ In (fst a) K) ->
  on_arcs K (get (capacities l)) /\ paid pos K (get (capacities l)) = total (due pos) l.
Proof.
  intros unique. unfold capacities.
  replace (total (due pos) l) with (paid pos K (get empty) + total (due pos) l) by now rewrite paid_zero by apply get_empty.
  assert (start : on_arcs K (get empty)) by (intros p; rewrite get_empty; lia). revert start. generalize empty.
  induction l as [|a l IH]; cbn [fold_left In]; intros t start good; [split; [assumption | cbn; lia]|].
  destruct (good a) as [? found]; [auto|]. destruct (IH (set t (fst a) (get t (fst a) + snd a))) as [? ->]; auto.
  - intros p. rewrite get_set. specialize (start p). destruct (pair_dec (fst a) p) as [<-|]; [|assumption].
    split; [lia | auto].
  - split; [assumption|]. rewrite paid_added, total_cons by assumption. destruct (in_dec _ _ _); [lia | tauto].
Qed.
