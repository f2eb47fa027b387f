(** The parts of the claim, put together. *)

From Coq Require Import ZArith List Bool Lia.
Require Import Statement Table Checker Orders Lookups Bound.
Import ListNotations.
Open Scope Z_scope.

Lemma weight_le c f g : (forall arc, In arc (arcs c) -> 0 <= snd arc /\ (f (fst arc) = true -> g (fst arc) = true)) ->
  weight c f <= weight c g.
Proof.
  unfold weight. induction (arcs c) as [|arc rest IH]; cbn [fold_right In]; intros H; [lia|].
  specialize (IH (fun a later => H a (or_intror later))). destruct (H arc) as [? implied]; [auto|].
  destruct (f (fst arc)); [rewrite implied by reflexivity | destruct (g (fst arc))]; lia.
Qed.

Lemma weight_by_loop c (f g : pair -> bool) : (forall arc, In arc (arcs c) -> f (fst arc) = g (fst arc)) ->
  forall start, fold_left (fun sum (arc : pair * Z) => if f (fst arc) then sum + snd arc else sum) (arcs c) start
                = start + weight c g.
Proof.
  unfold weight. induction (arcs c) as [|arc rest IH]; cbn [fold_right fold_left In]; intros H start; [lia|].
  rewrite IH, H by auto. destruct (g (fst arc)); lia.
Qed.

Lemma weight_as_paid c pos f : (forall arc, In arc (arcs c) -> f (fst arc) = snd arc) ->
  paid pos (map fst (arcs c)) f = weight c (against pos).
Proof.
  unfold weight. induction (arcs c) as [|arc rest IH]; cbn [fold_right map paid In]; intros H; [reflexivity|].
  now rewrite IH, H by auto.
Qed.

Section WellFormed.
  Variable c : certificate.
  Let n := Zlength (names c).
  Hypothesis formed : well_formed c n = true.

  Definition on_vertices (p : pair) : Prop := is_vertex c (fst p) /\ is_vertex c (snd p).

  Lemma formed_spec : (forall arc, In arc (arcs c) -> on_vertices (fst arc) /\ 0 <= snd arc) /\
                      (forall p, In p (required c) -> on_vertices p).
  Proof.
    pose proof formed as H. unfold well_formed, both in H. rewrite !andb_true_iff, !forallb_forall in H.
    destruct H as [[[[[good_arcs good_pairs] _] _] _] _].
    split; [intros arc H%good_arcs | intros p H%good_pairs]; rewrite !andb_true_iff, !below_spec in H.
    - split; [apply H | apply number_least, H].
    - apply H.
  Qed.

  Lemma ranking_spec r k places : check_ranking c n r k = Some places ->
    is_ranking c r /\ cost c r = k /\ forall p, on_vertices p -> upset places p = backward r p.
  Proof.
    unfold check_ranking. destruct (index r 0 empty) as [t|] eqn:indexed; [|discriminate].
    destruct (_ && _) eqn:checks; [intros [= ->] | discriminate].
    rewrite !andb_true_iff, !forallb_forall, !Z.eqb_eq in checks.
    destruct checks as [[[[in_bounds size] _] respected] total], formed_spec as [good_arcs good_pairs].
    apply index_spec in indexed as (unique & listed & _).
    assert (everyone : forall v, In v r <-> is_vertex c v).
    { split; [intros; now apply below_spec, in_bounds|]. intros H%in_range. revert v H.
      apply NoDup_length_incl; [assumption| |intros v ?; now apply in_range, below_spec, in_bounds].
      unfold range. rewrite map_length, seq_length. rewrite Zlength_correct in size. fold n. lia. }
    assert (same : forall p, on_vertices p -> upset places p = backward r p).
    { intros p [[_ a]%everyone%listed [_ b]%everyone%listed]. unfold upset, get. now rewrite a, b. }
    split; [|split]; [| |assumption].
    - split; [|split]; auto. intros p H. rewrite <- same by auto. now apply negb_true_iff, respected.
    - rewrite (weight_by_loop c (upset places) (backward r)) in total; [assumption|].
      intros arc H. now apply same, good_arcs.
  Qed.

  Lemma feedback_spec weights places r : check_feedback c weights places = true ->
    (forall p, on_vertices p -> upset places p = backward r p) ->
    meets_all_cycles c (feedback_arcs c) /\ weight c (among (feedback_arcs c)) = cost c r.
  Proof.
    unfold check_feedback. destruct (tabulate _ _ _ _) as [listed|] eqn:table; [|discriminate].
    rewrite andb_true_iff, !forallb_forall. intros [_ exactly] same. destruct formed_spec as [good_arcs _].
    assert (iff : forall arc, In arc (arcs c) -> In (fst arc) (feedback_arcs c) <-> backward r (fst arc) = true).
    { intros arc H. rewrite <- same, <- (eqb_prop _ _ (exactly arc H)) by now apply good_arcs.
      now rewrite (tabulate_has _ _ _ _ _ table), map_id. }
    split.
    - intros u rest [_ along]. destruct (walk_goes_back (place r) rest u u) as (p & on & back); [lia|].
      exists p. split; [assumption|]. apply along, in_map_iff in on as (arc & <- & H). now apply iff.
    - apply Z.le_antisymm; apply weight_le; intros arc H; (split; [now apply good_arcs|]);
        rewrite among_spec; now apply iff.
  Qed.

  Lemma lower_spec weights bound pos : tabulate fst snd (arcs c) empty = Some weights ->
    proved_bound c n weights = Some bound ->
    (forall u v, is_vertex c u -> is_vertex c v -> pos u = pos v -> u = v) ->
    (forall p, In p (required c) -> against pos p = false) -> bound <= weight c (against pos).
  Proof.
    intros (_ & listed & others)%tabulate_spec run no_ties respected.
    assert (stored : forall arc, In arc (arcs c) -> get weights (fst arc) = snd arc).
    { intros arc [_ H]%listed. unfold get. now rewrite H. }
    rewrite <- (weight_as_paid c pos (get weights) stored). apply (bound_spec pos _ n no_ties c); auto.
    intros p. destruct (in_dec pair_dec p (map fst (arcs c))) as [H|H].
    - split; [|auto]. apply in_map_iff in H as (arc & <- & H). rewrite stored by assumption. now apply formed_spec.
    - unfold get. rewrite others, find_empty by assumption. lia.
  Qed.
End WellFormed.

Lemma accepted_is_true c : accepts c = true -> is_true c.
Proof.
  unfold accepts, broken_rule.
  destruct (well_formed _ _) eqn:formed; cbn [negb]; [|discriminate].
  destruct (tabulate _ _ _ _) as [weights|] eqn:table; [|discriminate].
  destruct (check_ranking c _ (ranking c) _) as [places|] eqn:ranked; [|discriminate].
  destruct (check_feedback _ _ _) eqn:feedback; cbn [negb]; [|discriminate].
  destruct (proved_bound _ _ _) as [bound|] eqn:proved; [|discriminate].
  destruct (Z.eqb_spec bound (lower_bound c)) as [->|]; cbn [negb]; [intros audit | discriminate].
  apply ranking_spec in ranked as (is_one & costs & same); [|assumption].
  pose proof (fun pos => lower_spec c formed _ _ pos table proved) as lower.
  split; [auto|]. split; [|split; [|split]].
  - rewrite <- costs. now apply (feedback_spec c formed weights places).
  - intros r (_ & everyone & respected). apply (lower (place r)); [|assumption].
    intros u v ? _. now apply place_injective, everyone.
  - intros nothing F (pos & no_ties & covered)%order_from_feedback.
    transitivity (weight c (against pos)); [apply lower; [assumption | now rewrite nothing]|].
    apply weight_le. intros arc H. destruct (proj1 (formed_spec c formed) arc H) as [[? ?] ?].
    split; [assumption|]. apply covered; auto using in_map.
  - intros r k H. rewrite H in audit. destruct (check_ranking c _ r k) eqn:theirs; [|discriminate].
    apply ranking_spec in theirs; tauto.
Qed.
