(** The parts of the claim, put together. *)

From Coq Require Import ZArith List Bool Lia.
Require Import Statement Table Checker Orders Lookups Bound Costs.
Import ListNotations.
Open Scope Z_scope.

Section WellFormed.
  Variable c : certificate.
  Let n := Zlength (names c).
  Hypothesis formed : well_formed c n = true.

  Definition on_vertices (p : pair) : Prop := is_vertex c (fst p) /\ is_vertex c (snd p).

  Lemma formed_spec :
    (forall a, In a (arcs c) \/ In a (draws c) -> on_vertices (fst a) /\ 0 <= snd a) /\
    (forall p, In p (required c) -> on_vertices p) /\
    (0 <= upset c /\ 0 <= tied_win c /\ 0 <= split_draw c) /\
    (strict c = true -> upset c = 1 /\ tied_win c = 1 /\ split_draw c = 0).
  Proof.
    pose proof formed as H. apply andb_true_iff in H as [H _]. rewrite !andb_true_iff, !forallb_forall in H.
    destruct H as [[[[[[good_arcs good_draws] good_pairs] ?%number_least] ?%number_least] ?%number_least] plain].
    split; [|split; [|split]]; [| |lia|].
    - intros a [G%good_arcs|G%good_draws]; unfold weighted, both in G; rewrite !andb_true_iff, !below_spec in G;
        (split; [apply G | apply number_least, G]).
    - intros p G%good_pairs. unfold both in G. rewrite !andb_true_iff, !below_spec in G. apply G.
    - intros is_strict. rewrite is_strict in plain. cbn [negb orb] in plain.
      rewrite !andb_true_iff, !Z.eqb_eq in plain. tauto.
  Qed.

  Lemma all_natural a : In a (arcs c) \/ In a (draws c) -> natural a.
  Proof. intros [[[? _] [? _]] ?]%formed_spec. now repeat split. Qed.

  Lemma strict_cost pos : strict c = true -> cost_at c pos = weight c (against pos).
  Proof.
    intros (a & b & d)%formed_spec. unfold cost_at, weight. rewrite a, b, d.
    replace (total _ (draws c)) with 0.
    - rewrite Z.add_0_r. apply total_same. intros [[u v] w] _. unfold against. cbn [fst snd].
      destruct (Z.ltb_spec (pos u) (pos v)), (Z.leb_spec (pos v) (pos u)), (pos u =? pos v); lia.
    - clear formed. induction (draws c); [reflexivity|]. rewrite total_cons. destruct (_ =? _); lia.
  Qed.

  Lemma ranking_spec r k places : check_ranking c n r k = Some places ->
    is_ranking c r /\ cost c r = k /\ forall v, is_vertex c v -> position places v = place r v.
  Proof.
    unfold check_ranking. destruct (index_tiers r 0 empty) as [t|] eqn:indexed; [|discriminate].
    destruct (_ && _) eqn:checks; [intros [= ->] | discriminate].
    rewrite !andb_true_iff, !forallb_forall, !Z.eqb_eq, count_tiers, total_by_loop in checks.
    destruct checks as [[[[good size] _] respected] sum], formed_spec as (good_arcs & good_pairs & _).
    apply index_tiers_spec in indexed as (unique & listed & _).
    assert (in_bounds : forall v, In v (concat r) -> 0 <= v < n).
    { intros v (tier & [H _]%good%andb_true_iff & ?)%in_concat. rewrite forallb_forall in H. now apply below_spec, H. }
    assert (everyone : forall v, In v (concat r) <-> is_vertex c v).
    { split; [apply in_bounds|]. intros H%in_range. revert v H.
      apply NoDup_length_incl; [assumption| |intros v ?; now apply in_range, in_bounds].
      unfold range. rewrite map_length, seq_length. fold n. lia. }
    assert (same : forall v, is_vertex c v -> position places v = place r v).
    { intros v [_ found]%everyone%listed. unfold position, get. now rewrite found. }
    split; [|split]; [| |assumption].
    - split; [|split; [|split]]; auto.
      + intros p H. destruct (good_pairs p H). apply respected, negb_true_iff, Z.leb_gt in H.
        rewrite !same in H by assumption. now apply Z.ltb_lt.
      + intros is_strict tier [_ H]%good%andb_true_iff. rewrite is_strict in H. now destruct tier as [|? [|]].
    - rewrite <- sum, charges_total by apply all_natural. unfold cost, cost_at, above, level. rewrite Z.add_0_l.
      f_equal; apply total_same; intros a H; destruct (good_arcs a) as [[? ?] _]; auto; now rewrite !same.
  Qed.

  Lemma feedback_spec weights places r : check_feedback c weights places = true ->
    (forall v, is_vertex c v -> position places v = place r v) ->
    meets_all_cycles c (feedback_arcs c) /\ weight c (among (feedback_arcs c)) = weight c (against (place r)).
  Proof.
    unfold check_feedback. destruct (tabulate _ _ _ _) as [listed|] eqn:table; [|discriminate].
    rewrite andb_true_iff, !forallb_forall. intros [_ exactly] same. destruct formed_spec as [good_arcs _].
    assert (iff : forall arc, In arc (arcs c) -> In (fst arc) (feedback_arcs c) <-> against (place r) (fst arc) = true).
    { intros arc H. destruct (good_arcs arc) as [[? ?] _]; [auto|]. unfold against. rewrite <- !same by assumption.
      fold (backward places (fst arc)). rewrite <- (eqb_prop _ _ (exactly arc H)).
      now rewrite (tabulate_has _ _ _ _ _ table), map_id. }
    split.
    - intros u rest [_ along]. destruct (walk_goes_back (place r) rest u u) as (p & on & back); [lia|].
      exists p. split; [assumption|]. apply along, in_map_iff in on as (arc & <- & H). now apply iff.
    - apply total_same. intros arc H%iff. rewrite <- among_spec in H. now apply eq_true_iff_eq in H as ->.
  Qed.

  Lemma lower_spec bound pos : proved_bound c n = Some bound ->
    (strict c = true -> forall u v, is_vertex c u -> is_vertex c v -> pos u = pos v -> u = v) ->
    (forall p, In p (required c) -> pos (fst p) < pos (snd p)) -> bound <= cost_at c pos.
  Proof.
    intros run no_ties respected. destruct formed_spec as (_ & good_pairs & (? & ? & ?) & _).
    set (K := nodup pair_dec (map fst (charges c))).
    destruct (capacities_spec pos K (charges c)) as [arcs_only sum]; [apply NoDup_nodup| |].
    - intros a found. split; [|now apply nodup_In, in_map].
      revert a found. apply Forall_forall, charges_nonneg; auto using all_natural.
    - rewrite <- charges_total, <- sum by apply all_natural. apply (bound_spec pos K n (strict c) no_ties); auto.
      intros p found. split; [apply (good_pairs p found) | auto].
  Qed.
End WellFormed.

Lemma accepted_is_true c : accepts c = true -> is_true c.
Proof.
  unfold accepts, broken_rule.
  destruct (well_formed _ _) eqn:formed; cbn [negb]; [|discriminate].
  destruct (tabulate _ _ _ _) as [weights|]; [|discriminate].
  destruct (check_ranking c _ (tiers c) _) as [places|] eqn:ranked; [|discriminate].
  destruct (strict c && _) eqn:feedback; [discriminate|].
  destruct (proved_bound _ _) as [bound|] eqn:proved; [|discriminate].
  destruct (Z.eqb_spec bound (lower_bound c)) as [->|]; cbn [negb]; [intros audit | discriminate].
  apply ranking_spec in ranked as (is_one & costs & same); [|assumption].
  pose proof (fun pos => lower_spec c formed _ pos proved) as lower.
  split; [auto|]. split; [|split].
  - intros r (_ & everyone & respected & single). apply (lower (place r)).
    + intros is_strict u v ? _. apply place_injective; [auto | now apply everyone].
    + intros p ?. now apply Z.ltb_lt, respected.
  - intros r k H. rewrite H in audit. destruct (check_ranking c _ r k) eqn:theirs; [|discriminate].
    apply ranking_spec in theirs; tauto.
  - intros is_strict. rewrite is_strict in feedback. apply negb_false_iff in feedback. split.
    + rewrite <- costs. change (cost c (tiers c)) with (cost_at c (place (tiers c))).
      rewrite strict_cost by assumption. now apply (feedback_spec c formed weights places).
    + intros nothing F (pos & no_ties & covered)%order_from_feedback.
      transitivity (cost_at c pos); [apply lower; [auto | now rewrite nothing]|].
      rewrite strict_cost by assumption. apply total_le. intros arc H.
      destruct (proj1 (formed_spec c formed) arc) as [[? ?] ?]; [auto|]. split; [assumption|].
      destruct (against pos (fst arc)) eqn:back; [rewrite covered by auto using in_map | destruct (among _ _)]; lia.
Qed.
