(** What the checker's tables hold. *)

From Coq Require Import ZArith List Bool Lia.
Require Import Statement Table Checker.
Import ListNotations.
Open Scope Z_scope.

Ltac open_checks :=
  repeat match goal with
  | H : None = Some _ |- _ => discriminate H
  | H : _ && _ = true |- _ => apply andb_true_iff in H; destruct H
  | H : negb _ = true |- _ => apply negb_true_iff in H
  | H : match ?e with _ => _ end = Some _ |- _ => destruct e eqn:?
  end.

Lemma below_spec n v : below n v = true <-> 0 <= v < n.
Proof. unfold below. rewrite andb_true_iff, Z.leb_le, Z.ltb_lt. tauto. Qed.

Lemma number_least least x : number least x = true -> least <= x.
Proof. now intros [?%Z.leb_le _]%andb_true_iff. Qed.

Lemma tabulate_spec {A} key value (items : list A) : forall t t', tabulate key value items t = Some t' ->
  NoDup (map key items) /\
  (forall a, In a items -> has t (key a) = false /\ find t' (key a) = Some (value a)) /\
  (forall p, ~ In p (map key items) -> find t' p = find t p).
Proof.
  induction items as [|x items IH]; cbn [tabulate In map]; intros t t' H.
  - injection H as <-. split; [constructor | tauto].
  - open_checks. apply IH in H as (unique & listed & others).
    assert (new : ~ In (key x) (map key items)).
    { intros (a & same & [old _]%listed)%in_map_iff. rewrite has_set, same in old.
      now destruct (pair_dec (key x) (key x)). }
    split; [now constructor|]. split.
    + intros a [<-|[old ->]%listed].
      * rewrite others, find_set by assumption. now destruct (pair_dec (key x) (key x)).
      * rewrite has_set in old. now destruct (pair_dec (key x) (key a)).
    + intros p Hp. rewrite others, find_set by tauto. destruct (pair_dec (key x) p); tauto.
Qed.

Lemma tabulate_has {A} key value (items : list A) t p :
  tabulate key value items empty = Some t -> has t p = true <-> In p (map key items).
Proof.
  intros (_ & listed & others)%tabulate_spec. unfold has at 1.
  destruct (in_dec pair_dec p (map key items)) as [H|H].
  - pose proof H as (a & <- & [_ ->]%listed)%in_map_iff. tauto.
  - rewrite others, find_empty by assumption. split; [discriminate | tauto].
Qed.

Lemma index_spec vs i t t' : index vs i t = Some t' ->
  NoDup vs /\
  (forall v, In v vs -> has t (v, v) = false /\ find t' (v, v) = Some i) /\
  (forall v, ~ In v vs -> find t' (v, v) = find t (v, v)).
Proof.
  intros (unique & listed & others)%tabulate_spec. split; [now apply NoDup_map_inv in unique|].
  split; [assumption|]. intros v absent. apply others. now intros (u & [= -> _] & ?)%in_map_iff.
Qed.

Lemma index_inside vs i t t' v : index vs i t = Some t' ->
  if in_dec Z.eq_dec v vs then inside t v = false /\ inside t' v = true else inside t' v = inside t v.
Proof.
  intros (_ & listed & others)%index_spec. unfold inside. destruct (in_dec Z.eq_dec v vs) as [H|H].
  - destruct (listed v H) as [-> found]. unfold has. now rewrite found.
  - unfold has. now rewrite others.
Qed.

Lemma index_tiers_spec r : forall i t t', index_tiers r i t = Some t' ->
  NoDup (concat r) /\
  (forall v, In v (concat r) -> has t (v, v) = false /\ find t' (v, v) = Some (i + place r v)) /\
  (forall v, ~ In v (concat r) -> find t' (v, v) = find t (v, v)).
Proof.
  induction r as [|tier r IH]; cbn [index_tiers concat place]; intros i t t' H.
  - injection H as <-. split; [constructor | cbn; tauto].
  - destruct (index tier i t) as [middle|] eqn:first; [|discriminate].
    apply index_spec in first as (once & here & elsewhere). apply IH in H as (unique & listed & others).
    assert (new : forall v, In v tier -> ~ In v (concat r)).
    { intros v [_ found]%here [old _]%listed. unfold has in old. now rewrite found in old. }
    split; [|split]; [|intros v Hv; rewrite in_app_iff in Hv..].
    + clear here elsewhere. induction once as [|x tier absent _ IHtier]; [assumption|]. cbn in *. constructor; auto.
      rewrite in_app_iff. specialize (new x). tauto.
    + destruct (in_dec Z.eq_dec v tier) as [H|H].
      * rewrite others, Z.add_0_r; auto.
      * destruct (listed v) as [old ->]; [tauto|]. unfold has in *. rewrite elsewhere in old by assumption.
        split; [assumption | f_equal; lia].
    + rewrite others, elsewhere; tauto.
Qed.

Lemma count_tiers (r : list (list Z)) : forall start,
  fold_left (fun sum tier => sum + Zlength tier) r start = start + Z.of_nat (length (concat r)).
Proof.
  induction r as [|tier r IH]; cbn [fold_left concat]; intros start; [cbn; lia|].
  rewrite IH, app_length, Zlength_correct. lia.
Qed.
